#pragma once

#include "autonomy/perception/vision/lane_boundaries.h"
#include "autonomy/perception/vision/stereo.h"

namespace fourway::tools {

/// A boundary's pixels from near to far.
std::vector<Vec2> pixels_of(const autonomy::LaneBoundary& boundary, const hal::Camera& camera);

/// The picture, with the paint and the boundaries that were found in it.
ColourImage draw_lane(ColourImage picture, const hal::Camera& camera,
                      std::span<const autonomy::PaintMark> paint, const autonomy::OwnLane& lane);

/// From blue for the furthest to red for the nearest, and black where there is none.
ColourImage draw_disparities(const autonomy::Disparities& disparities);

}  // namespace fourway::tools
