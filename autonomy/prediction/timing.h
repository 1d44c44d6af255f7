#pragma once

#include <span>
#include "autonomy/prediction/prediction.h"

namespace fourway::autonomy {

/// How a road user is moving along a path, and what lies ahead of it there.
struct Motion {
  double speed_mps = 0.0;
  double acceleration_mps2 = 0.0;
  /// What it may well speed up to, however slow it is now.
  double cruise_mps = 0.0;
  /// The most that it would speed up to.
  double limit_mps = kInfinity;
  /// The stretch of the path that is a turn.
  double turn_from_m = kInfinity;
  double turn_to_m = kInfinity;
};

/// Gives each sample its three times, by v'^2 = v^2 + 2 a ds with three guesses of a and of the
/// speed that is aimed for:
///   soonest: it goes 13% over its present or its likely speed for a while, or gets back to its
///            cruising speed if that is more;
///   likely:  it keeps its speed, but for a clear acceleration, which goes on for two seconds;
///   latest:  it loses a fifth, or stops if it is braking, and takes any turn slowly.
void time_samples(const Motion& motion, std::span<PathSample> samples);

/// Whether a driver could still slow down enough for a turn that is `distance_m` ahead.
bool can_make_turn(double speed_mps, double distance_m);
/// Whether a driver who means to stop `distance_m` ahead can do so without braking hard.
bool can_stop_within(double speed_mps, double distance_m);

/// A driver who finds something across the lane any nearer than this brakes hard for it.
double unalarmed_gap_m(double speed_mps);

}  // namespace fourway::autonomy
