#pragma once

#include "autonomy/planner/situation.h"

namespace fourway::autonomy {

/// The last check before the pilot, which trusts no plan. It sweeps the body along the arc that the
/// wheels will really take, for as far as it takes to stop, and brakes hard if anything is in it.
void check_safety(const Situation& situation, Controls& controls);

/// How far the car can go on one curvature before it comes within `margin_m` of an occupied cell
/// that it is getting closer to. `distance_m` is the most that is tried, and negative in reverse.
double free_distance_m(const Situation& situation, double curvature_per_m, double distance_m,
                       double margin_m);

}  // namespace fourway::autonomy
