#pragma once

#include <vector>

#include "autonomy/art2007/situation.h"

namespace fourway::autonomy::art2007 {

/// An obstacle cell, measured along and across the path.
struct Roadside {
  double station_m;
  double left_m;
  Vec2 point;
};

/// The standing cells between two stations and within `reach_m` of the path. In a bend each offset
/// is reduced by how far the body swings towards that side, so the road can be treated as straight.
std::vector<Roadside> gather_roadside(const Situation& situation, double from_m, double to_m,
                                      double reach_m);

}  // namespace fourway::autonomy::art2007
