#pragma once

#include <vector>

#include "common/math/polygon.h"
#include "common/road/route_search.h"
#include "sim/body/body.h"
#include "sim/traffic/walkways.h"

namespace fourway::tools {

/// A line that is painted on the road.
struct PaintStroke {
  enum class Paint : std::uint8_t { kWhite, kYellow, kStopLine, kArrow, kGuide, kSidewalk };

  Paint paint = Paint::kWhite;
  std::vector<Vec2> points;
  double width_m = 0.0;
};

/// Lane markings, stop lines, arrows, guide lines through junctions, and parking spots.
std::vector<PaintStroke> road_paint(const RoadMap& map);

/// Sidewalks, and the stripes of crosswalks.
std::vector<PaintStroke> walkway_paint(const sim::Walkways& walkways);

std::vector<Vec2> route_points(const RoadMap& map, const Route& route);

/// The part of a map that a mission can take the car to, with all the bodies.
Bounds course_bounds(const RoadMap& map, const Mission& mission, std::span<const sim::Body> bodies);

/// The shortest of 1, 2, 5, 10, 20, ... that is at least `least`.
double round_up_nicely(double least);

}  // namespace fourway::tools
