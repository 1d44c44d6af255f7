#pragma once

#include "autonomy/perception/vision/stereo.h"

namespace fourway::autonomy {

/// The vector part of `match_stereo`: all but the removal of islands.
Disparities match_along_paths(const GreyImage& left, const GreyImage& right, int range_px);

}  // namespace fourway::autonomy
