#pragma once

#include <span>

#include "common/math/curve.h"

namespace fourway {

/// No centre line is left tighter than this. A front axle on it needs 25 degrees of the 29 that the
/// VehiCross can steer.
inline constexpr double kTightestLaneRadiusM = 5.5;

/// Guesses the shape of a lane from its waypoints, after MapLanes: a C1 Hermite spline whose
/// tangents favour the straight stretches, evaluated in Bezier form.
Curve lane_centre_line(std::span<const Vec2> waypoints);

/// The way through a junction from one pose to another.
Curve transition_centre_line(const Pose& from, const Pose& to);

}  // namespace fourway
