#pragma once

#include <string>

#include "common/math/image.h"

namespace fourway::tools {

/// Reads a PNG of any depth, colour or grey. What is transparent comes out black. Throws InputError
/// if it is something else, is damaged, or is over 8,192 pixels a side or 16 million in all.
ColourImage read_picture(const std::string& path);

}  // namespace fourway::tools
