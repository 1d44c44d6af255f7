#pragma once

#include <vector>

#include "sim/traffic/walkways.h"

namespace fourway::sim {

/// A line that is painted on the road.
struct PaintStroke {
  /// Those after `kStopLine` show only in drawings of the map; the sensors do not see them.
  enum class Paint : std::uint8_t { kWhite, kYellow, kStopLine, kArrow, kGuide, kSidewalk };

  Paint paint = Paint::kWhite;
  std::vector<Vec2> points;
  double width_m = 0.0;
};

/// Lane markings, stop lines, arrows, guide lines through junctions, and parking spots.
std::vector<PaintStroke> road_paint(const RoadMap& map);

/// Sidewalks, and the stripes of crosswalks.
std::vector<PaintStroke> walkway_paint(const Walkways& walkways);

}  // namespace fourway::sim
