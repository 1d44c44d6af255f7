#pragma once

#include "hal/command.h"

namespace fourway::autonomy {

/// The pilot meets a higher speed gradually, and a lower one this much early.
inline constexpr double kPilotLagS = 0.6;
/// A brake pedal that is down by more than this fraction is on.
inline constexpr double kBrakeOn = 0.05;

/// What the navigator asks of the pilot. The default is a gentle halt.
struct Setpoint {
  /// Never negative: `gear` gives the direction. Zero means halt.
  double speed_mps = 0.0;
  /// How fast `speed_mps` is expected to change; negative when slowing.
  double acceleration_mps2 = 0.0;
  /// Of the rear axle's path; positive when the wheels point left.
  double curvature_per_m = 0.0;
  hal::Gear gear = hal::Gear::kDrive;
  hal::Signal signal = hal::Signal::kNone;

  void hash_into(Hasher& hasher) const {
    hasher.add(speed_mps, acceleration_mps2, curvature_per_m, gear, signal);
  }
};

}  // namespace fourway::autonomy
