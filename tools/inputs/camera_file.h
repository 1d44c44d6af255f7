#pragma once

#include <string>

#include "common/math/image.h"
#include "hal/camera.h"

namespace fourway::tools {

/// The camera that took `picture`, mounted above the origin and facing along x. Throws InputError
/// if the file is wrong, or cannot be of that picture.
hal::Camera read_camera(const std::string& path, const ColourImage& picture);

}  // namespace fourway::tools
