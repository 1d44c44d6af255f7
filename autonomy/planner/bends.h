#pragma once

#include "autonomy/planner/situation.h"

namespace fourway::autonomy {

/// The fastest that a bend may be taken, by the driver's comfort and by how fast the steering can
/// follow. `curvature_per_m2` is how quickly the curvature changes along the way.
double bend_speed_mps(const Briefing& briefing, const Handling& handling, double curvature_per_m,
                      double curvature_per_m2);

/// The most that the car may do while its wheels have `late_s` to go to where they should be.
double catching_up_mps(double late_s);

/// Steers `curvature_per_m`, as far as the lock allows, and slows while the wheels are catching up.
void steer(const Situation& situation, double curvature_per_m, Controls& controls);

}  // namespace fourway::autonomy
