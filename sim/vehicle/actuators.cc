#include "sim/vehicle/actuators.h"

namespace fourway::sim {
namespace {

constexpr double kFastestShiftMps = 0.1;

/// `value` within its range, or `fallback` if it is not a number.
double within(double value, double low, double high, double fallback) {
  return std::isnan(value) ? fallback : std::clamp(value, low, high);
}

/// One step of a first-order lag. It arrives in the end, rather than decaying into subnormals.
double lag(double value, double target, double lag_s, double step_s) {
  constexpr double kArrived = 1e-6;
  return std::abs(target - value) < kArrived ? target : mix(value, target, step_s / lag_s);
}

}  // namespace

void Actuators::step(const hal::VehicleProfile& profile, const hal::Command& command,
                     double speed_mps, double step_s) {
  const double limit_rad = profile.steering.limit_rad;
  steering_rad =
      approach(steering_rad, within(command.steering_rad, -limit_rad, limit_rad, steering_rad),
               profile.steering.rate_radps * step_s);

  throttle = lag(throttle, within(command.throttle, 0.0, profile.engine.throttle_limit, 0.0),
                 profile.engine.throttle_lag_s, step_s);

  brake_demand =
      lag(brake_demand, within(command.brake, 0.0, 1.0, 1.0), profile.brake.lag_s, step_s);
  const bool is_hard = brake > profile.brake.hard_from && brake_demand > brake;
  brake = approach(brake, lag(brake, brake_demand, profile.brake.lag_s, step_s),
                   (is_hard ? profile.brake.hard_rate_per_s : profile.brake.rate_per_s) * step_s);

  const bool is_shifting = command.gear != gear && std::abs(speed_mps) < kFastestShiftMps;
  shifting_s = is_shifting ? shifting_s + step_s : 0.0;
  if (is_shifting && shifting_s >= profile.engine.shift_s) gear = command.gear;
}

}  // namespace fourway::sim
