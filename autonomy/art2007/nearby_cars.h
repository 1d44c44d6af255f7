#pragma once

#include <vector>

#include "autonomy/art2007/situation.h"

namespace fourway::autonomy::art2007 {

/// A tracked car, measured along and across the path.
struct NearbyCar {
  /// From our front bumper to its two ends, so both are negative once we are past it.
  double near_m = 0.0;
  double far_m = 0.0;
  double left_m = 0.0;
  /// Along the path; 0 unless it is known to be moving.
  double speed_mps = 0.0;

  [[nodiscard]] bool is_moving() const { return speed_mps != 0.0; }
};

/// The cars whose middles are in a lane `left_m` from the path, and some part of which lies between
/// two distances from our bumper. The nearest to `from_m` comes first.
std::vector<NearbyCar> cars_in_lane(const Situation& situation, double left_m, double from_m,
                                    double to_m);

}  // namespace fourway::autonomy::art2007
