#pragma once

#include <span>

#include "autonomy/briefing/briefing.h"
#include "autonomy/localization/localizer.h"
#include "autonomy/pilot/setpoint.h"

namespace fourway::autonomy {

/// A place for the rear axle to pass going forwards, in the map frame, and its speed there.
struct TrajectoryPoint {
  Vec2 position;
  double speed_mps = 0.0;
};

/// What keeps the car on a trajectory of two points or more, by pure pursuit. It halts past the
/// end.
Setpoint follow_trajectory(const Briefing& briefing, const Odometry& odometry,
                           std::span<const TrajectoryPoint> points);

}  // namespace fourway::autonomy
