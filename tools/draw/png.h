#pragma once

#include <string>

#include "common/math/image.h"

namespace fourway::tools {

/// The bytes of a PNG file. `rgba` holds four bytes for each pixel, row by row from the top; the
/// picture is opaque, whatever the fourth says.
std::string to_png(std::span<const std::uint8_t> rgba, std::uint32_t width);
std::string to_png(const ColourImage& picture);
/// As 16-bit grey.
std::string to_png(const Image<std::uint16_t>& levels);

}  // namespace fourway::tools
