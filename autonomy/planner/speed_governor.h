#pragma once

#include "autonomy/briefing/driver_profile.h"
#include "autonomy/pilot/setpoint.h"
#include "autonomy/planner/reason.h"

namespace fourway::autonomy {

/// How firmly the car stops when it is told to, or has to.
inline constexpr double kHaltMps2 = 2.5;
/// More than tyres give, so that any car's pedal goes all the way.
inline constexpr double kFullBrakeMps2 = 12.0;

/// Collects one cycle's reasons to go slower. Each can only lower the speed, so their order does
/// not matter, and the lowest is remembered as the explanation.
class SpeedGovernor {
 public:
  SpeedGovernor(const DriverProfile::Speed& profile, double speed_mps)
      : profile_(&profile), speed_mps_(std::abs(speed_mps)), allowed_mps_(profile.top_mps) {}

  void limit(double speed_mps, Reason reason);
  /// Be no faster than `speed_mps` after `distance_m`.
  void slow_to(double speed_mps, double distance_m, Reason reason);
  void stop_within(double distance_m, Reason reason);
  /// Keep behind something that is `spare_m` further off than it should be.
  void follow(double spare_m, double its_mps, Reason reason);
  void halt(Reason reason) { limit(0.0, reason); }
  /// Halts with the braking that takes `distance_m`.
  void halt_within(double distance_m, Reason reason);
  /// Gives a better reason for the speed that is already set.
  void explain(Reason reason) { reason_ = reason; }
  void brake_hard(Reason reason);

  /// The speed from which the car can slow to `speed_mps` in `distance_m`, without hurry.
  [[nodiscard]] double approach_speed_mps(double speed_mps, double distance_m) const;

  [[nodiscard]] double allowed_mps() const { return allowed_mps_; }
  [[nodiscard]] Reason reason() const { return reason_; }
  void apply_to(Setpoint& setpoint) const;

 private:
  /// `closing_mps` is how fast the distance shrinks, and `shed_m2ps2` what must go of the square of
  /// that speed.
  void approach(double allowed_mps, double closing_mps, double shed_m2ps2, double distance_m,
                Reason reason);

  const DriverProfile::Speed* profile_;
  double speed_mps_;
  double allowed_mps_;
  double acceleration_mps2_ = 0.0;
  Reason reason_ = Reason::kSpeedLimit;
};

}  // namespace fourway::autonomy
