#include "autonomy/localization/handling.h"

namespace fourway::autonomy {
namespace {

constexpr double kSlowestMps = 1.0;
constexpr double kPedalUp = 0.01;
constexpr double kAccelerationSigmaMps2 = 0.5;
constexpr double kSteeringSigmaRad = radians(1.5);
/// How far an error wanders between two measurements of it.
constexpr double kWanderSigma = 0.003;
constexpr double kLargestError = 0.6;
constexpr double kNegligibleError = 0.03;
/// Beyond this the tyres are no longer linear, and slip in ways that the profile does not say.
constexpr double kMostLateralMps2 = 2.5;
/// The yaw rate lags the wheels, so it says nothing while they turn faster than this.
constexpr double kSteadyRadps = radians(6.0);
/// Steering that has been this far behind for this long turns as fast as it can.
constexpr double kFarBehindRad = radians(1.5);
constexpr Tick kUpToSpeedTicks = to_ticks(0.2);
constexpr double kSteeringRateSigmaRadps = radians(2.0);
/// Any slower is a fault, which the health monitor deals with.
constexpr double kLeastRateRatio = 0.4;

/// The angle of the wheels beyond the geometric one, for each m/s² sideways.
double understeer_rad_per_mps2(const hal::VehicleProfile& vehicle) {
  const hal::VehicleProfile::Chassis& chassis = vehicle.chassis;
  const double front_share = chassis.mass_centre_m / vehicle.body.wheelbase_m;
  return chassis.mass_kg * (front_share / chassis.front_stiffness_n_per_rad -
                            (1.0 - front_share) / chassis.rear_stiffness_n_per_rad);
}

double idling_mps2(const hal::VehicleProfile::Engine& engine, double speed_mps) {
  return std::max(engine.creep_mps2 * (1.0 - speed_mps / engine.idle_speed_mps),
                  -engine.engine_braking_mps2);
}

/// Beyond idling.
double pull_mps2(const hal::VehicleProfile& vehicle, double throttle, double speed_mps) {
  const hal::VehicleProfile::Engine& engine = vehicle.engine;
  const double most_mps2 =
      std::min(engine.launch_mps2, engine.wheel_power_w / (vehicle.chassis.mass_kg * speed_mps));
  return throttle * (2.0 - throttle) * (most_mps2 - idling_mps2(engine, speed_mps));
}

}  // namespace

double Handling::reported_rad(double wanted_rad, double limit_rad) const {
  if (steering_error == 0.0) return wanted_rad;
  const double gain = 1.0 + steering_error;
  const double fraction = std::min(std::abs(wanted_rad) / limit_rad, 1.0);
  return 2.0 * wanted_rad / (gain + std::sqrt(square(gain) - 4.0 * steering_error * fraction));
}

double coasting_mps2(const hal::VehicleProfile& vehicle, double speed_mps) {
  return idling_mps2(vehicle.engine, speed_mps) - vehicle.chassis.rolling_mps2 -
         vehicle.chassis.drag_per_m * square(speed_mps);
}

double most_acceleration_mps2(const hal::VehicleProfile& vehicle, const Handling& handling,
                              double speed_mps, double pitch_rad) {
  return coasting_mps2(vehicle, speed_mps) + kGravityMps2 * pitch_rad +
         handling.engine_ratio *
             pull_mps2(vehicle, vehicle.engine.throttle_limit, std::max(speed_mps, kSlowestMps));
}

void HandlingEstimator::Error::measure(double expected, double beyond, double sigma) {
  variance_ += square(kWanderSigma);
  const double gain = variance_ * expected / (variance_ * square(expected) + square(sigma));
  // A bump, or a glitch in the speed, counts for no more than this many sigmas.
  constexpr double kMostSigmas = 4.0;
  const double most = kMostSigmas * sigma;
  mean_ = std::clamp(mean_ + gain * std::clamp(beyond - mean_ * expected, -most, most),
                     -kLargestError, kLargestError);
  variance_ *= 1.0 - gain * expected;
}

double HandlingEstimator::Error::value() const {
  return mean_ * std::clamp(std::abs(mean_) / kNegligibleError - 1.0, 0.0, 1.0);
}

void HandlingEstimator::judge_pedals(const hal::VehicleProfile& vehicle, const Motion& before,
                                     const Motion& now, double step_s) {
  const double speed_mps = (before.speed_mps + now.speed_mps) / 2.0;
  const double throttle = (before.actuators.throttle + now.actuators.throttle) / 2.0;
  const double brake = (before.actuators.brake + now.actuators.brake) / 2.0;
  const double pedals_mps2 = (now.speed_mps - before.speed_mps) / step_s -
                             coasting_mps2(vehicle, speed_mps) -
                             kGravityMps2 * portable::sin(now.pitch_rad);
  if (brake > kPedalUp && throttle < kPedalUp) {
    const double expected_mps2 = -brake * vehicle.brake.full_mps2;
    brake_.measure(expected_mps2, pedals_mps2 - expected_mps2, kAccelerationSigmaMps2);
  } else if (throttle > kPedalUp && brake < kPedalUp) {
    const double expected_mps2 = pull_mps2(vehicle, throttle, speed_mps);
    engine_.measure(expected_mps2, pedals_mps2 - expected_mps2, kAccelerationSigmaMps2);
  }
}

void HandlingEstimator::judge_steering(const hal::VehicleProfile& vehicle, const Motion& before,
                                       const Motion& now, double step_s) {
  const double reported_rad = now.actuators.steering_rad;
  const double lateral_mps2 = now.speed_mps * now.yaw_rate_radps;
  if (std::abs(reported_rad - before.actuators.steering_rad) > kSteadyRadps * step_s ||
      std::abs(lateral_mps2) > kMostLateralMps2)
    return;
  const double wheels_rad = vehicle.body.steering_rad(now.yaw_rate_radps / now.speed_mps) +
                            understeer_rad_per_mps2(vehicle) * lateral_mps2;
  steering_.measure(reported_rad * (1.0 - std::abs(reported_rad) / vehicle.steering.limit_rad),
                    wheels_rad - reported_rad, kSteeringSigmaRad);
}

void HandlingEstimator::update(const hal::VehicleProfile& vehicle, const Motion& before,
                               const Motion& now, double step_s) {
  if (std::min(before.speed_mps, now.speed_mps) < kSlowestMps ||
      now.actuators.gear != hal::Gear::kDrive)
    return;
  judge_pedals(vehicle, before, now, step_s);
  judge_steering(vehicle, before, now, step_s);
}

void HandlingEstimator::watch_steering(const hal::VehicleProfile& vehicle, double reported_rad,
                                       double asked_rad) {
  const double behind_rad = asked_rad - reported_rad;
  const Tick way = behind_rad > 0.0 ? 1 : -1;
  const double rate_radps = static_cast<double>(way) * (reported_rad - last_reported_rad_) / kTickS;
  last_reported_rad_ = reported_rad;
  behind_ticks_ =
      std::abs(behind_rad) < kFarBehindRad ? 0 : way * (std::max<Tick>(way * behind_ticks_, 0) + 1);
  const double expected_radps = vehicle.steering.rate_radps;
  if (way * behind_ticks_ >= kUpToSpeedTicks && rate_radps > kLeastRateRatio * expected_radps)
    steering_rate_.measure(expected_radps, rate_radps - expected_radps, kSteeringRateSigmaRadps);
}

Handling HandlingEstimator::handling() const {
  return {1.0 + brake_.value(), 1.0 + engine_.value(), steering_.value(),
          1.0 + std::min(steering_rate_.value(), 0.0)};
}

}  // namespace fourway::autonomy
