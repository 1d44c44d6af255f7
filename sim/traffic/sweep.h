#pragma once

#include <optional>
#include <vector>

#include "sim/traffic/human.h"

namespace fourway::sim {

inline constexpr double kSweepStepM = 1.0;

/// Where a vehicle will be after each step, until its front axle is at `to_m`.
std::vector<Pose> sweep_of(const Human& human, const Detour* by, double to_m);

/// Adds the lanes off its path that a vehicle brushes at one of those poses. Returns whether there
/// are any.
bool add_needed_lanes(const Human& human, const Pose& pose, double station_m, Detour& detour);

/// How far the vehicle can go along a sweep before it closes to within `margin_m` of a box.
std::optional<double> distance_to_hit_m(const Human& human, const std::vector<Pose>& sweep,
                                        const Box& box, double margin_m);

}  // namespace fourway::sim
