#pragma once

#include <functional>

#include "common/math/image.h"
#include "hal/camera.h"

namespace fourway::test {

/// For pictures of 640 x 360, from 1.6 m up.
hal::Camera road_camera(double pitch_deg = 8.0);

/// What that camera sees of level ground, given its brightness at each place.
ColourImage picture_of(const hal::Camera& camera, const std::function<double(Vec2)>& brightness);

/// The brightness of a lane with a solid line 1.5 m to the left and a broken one 2 m to the right.
double painted_lane(Vec2 place);

}  // namespace fourway::test
