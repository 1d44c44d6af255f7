#pragma once

#include <optional>

#include "autonomy/planner/zone/free_space.h"

namespace fourway::autonomy {

/// A multi-point turn as a driving school teaches it, and as ART's controller made it: forwards on
/// full left lock until there is no more room, back on full right lock, and so on until the car
/// faces along `goal`. None if the car runs out of room both ways.
std::optional<Arcs> plan_shuffle_turn(const FreeSpace& space, const Pose& start, const Pose& goal,
                                      double curvature_per_m, double clearance_m);

}  // namespace fourway::autonomy
