#pragma once

#include "autonomy/localization/localizer.h"

namespace fourway::autonomy {

/// A car's hardest stop: nothing happens for `delay_s`, and then it slows at `hardest_mps2`.
/// Braking that has begun counts from the first moment, and takes `release_s` to end.
struct Braking {
  /// With the brake that `own` has been found to have, on the slope that it is on.
  explicit Braking(const hal::VehicleProfile& vehicle, const Odometry& own = {}, double pedal = 0.0)
      : hardest_mps2(std::max(kUsableFraction * own.handling.brake_ratio * vehicle.brake.full_mps2 -
                                  kGravityMps2 * std::max(own.pitch_rad, 0.0),
                              kLeastMps2)),
        delay_s(vehicle.brake.lag_s + kUsableFraction / vehicle.brake.rate_per_s / 2.0),
        present_mps2(std::min(pedal / kUsableFraction, 1.0) * hardest_mps2),
        release_s(vehicle.brake.lag_s + pedal / vehicle.brake.rate_per_s) {}

  /// With gentler braking the pedal has less far to go, and the delay is shorter.
  [[nodiscard]] double distance_m(double speed_mps, double deceleration_mps2) const {
    const double missing = std::max(1.0 - present_mps2 / deceleration_mps2, 0.0);
    return missing * speed_mps * delay_s * (1.0 + deceleration_mps2 / hardest_mps2) / 2.0 +
           square(speed_mps) / (2.0 * deceleration_mps2);
  }
  [[nodiscard]] double shortest_m(double speed_mps) const {
    return distance_m(speed_mps, hardest_mps2);
  }
  [[nodiscard]] double shortest_s(double speed_mps) const {
    return delay_s + speed_mps / hardest_mps2;
  }
  /// The deceleration that stops the car in `distance_m`; infinite if none does.
  [[nodiscard]] double needed_mps2(double speed_mps, double distance_m) const {
    constexpr double kCrawlMps = 0.6;
    if (speed_mps < kCrawlMps) return 0.0;
    const double shed_m2ps2 = square(speed_mps) / 2.0;
    if (shed_m2ps2 <= present_mps2 * distance_m) return shed_m2ps2 / distance_m;
    const double late_m = kTypicalDelayFraction * delay_s * speed_mps;
    return distance_m > late_m ? (shed_m2ps2 - present_mps2 * late_m) / (distance_m - late_m)
                               : kInfinity;
  }
  /// The speed from which it stops in `distance_m`, if it needs `noticing_s` to see the need.
  [[nodiscard]] double speed_for_mps(double distance_m, double noticing_s) const {
    const double lost_mps = hardest_mps2 * (delay_s + noticing_s);
    return std::sqrt(square(lost_mps) + 2.0 * hardest_mps2 * std::max(distance_m, 0.0)) - lost_mps;
  }

  /// The rest of the pedal's travel comes too slowly, or asks too much of the tyres, to count on.
  static constexpr double kUsableFraction = 0.72;
  static constexpr double kTypicalDelayFraction = 0.8;
  /// A plan must have some way to stop, whatever the hill.
  static constexpr double kLeastMps2 = 0.3;
  double hardest_mps2;
  double delay_s;
  double present_mps2;
  double release_s;
};

}  // namespace fourway::autonomy
