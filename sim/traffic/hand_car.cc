#include "sim/traffic/hand_car.h"

#include <algorithm>
#include <cmath>

namespace fourway::sim {
namespace {

constexpr double kSteeringLimitRad = radians(33.0);
constexpr double kSteeringRateRadps = radians(45.0);
/// Full lock is reduced at speed to what the tyres would hold.
constexpr double kGripMps2 = 6.0;
constexpr double kFullThrottleMps2 = 3.0;
constexpr double kFullPedalMps2 = 7.0;
constexpr double kCoastingMps2 = 0.6;
constexpr double kFastestMps = 25.0;
constexpr double kFastestReverseMps = 5.0;

}  // namespace

hal::Command command_for(const HandControls& controls, const hal::VehicleProfile& profile,
                         const Car& car) {
  hal::Command command;
  command.steering_rad = controls.steering * profile.steering.limit_rad;
  command.gear = car.actuators.gear;
  if (controls.pedal == 0.0) {
    // An automatic creeps, so a car that has been stopped is held.
    command.brake = std::abs(car.forward_mps) < kAtRestMps ? 1.0 : 0.0;
    return command;
  }
  command.gear = controls.pedal > 0.0 ? hal::Gear::kDrive : hal::Gear::kReverse;
  const bool is_in_gear = command.gear == car.actuators.gear;
  command.throttle = is_in_gear ? std::abs(controls.pedal) * profile.engine.throttle_limit : 0.0;
  command.brake = is_in_gear ? 0.0 : std::abs(controls.pedal);
  return command;
}

HandCar::HandCar(const Body& body, const CarBody& shape, const CarPlan& plan)
    : id_(body.id),
      plan_(&plan),
      shape_(shape),
      pose_(body.footprint.centre.advanced(-shape.centre_m())),
      speed_mps_(body.speed_mps) {}

void HandCar::step(std::span<const Body> others) {
  const double lock_rad =
      std::min(kSteeringLimitRad, shape_.steering_rad(kGripMps2 / (square(speed_mps_) + 1.0)));
  steering_rad_ =
      approach(steering_rad_, controls_.steering * lock_rad, kSteeringRateRadps * kTickS);

  const double effort = std::abs(controls_.pedal);
  if (effort == 0.0 || is_braking()) {
    speed_mps_ = approach(speed_mps_, 0.0, (kCoastingMps2 + effort * kFullPedalMps2) * kTickS);
  } else {
    speed_mps_ = approach(speed_mps_, controls_.pedal > 0.0 ? kFastestMps : -kFastestReverseMps,
                          effort * kFullThrottleMps2 * kTickS);
  }

  const Pose next = pose_.along_arc(speed_mps_ * kTickS, shape_.curvature_per_m(steering_rad_));
  const bool is_stopped = std::any_of(others.begin(), others.end(), [&](const Body& other) {
    if (other.id == id_ || other.kind == BodyKind::kRobot || other.is_above(shape_.height_m))
      return false;
    const double gap_m = axis_gap_m(shape_.footprint(next), other.footprint);
    return gap_m < 0.0 && gap_m < axis_gap_m(shape_.footprint(pose_), other.footprint);
  });
  if (is_stopped) {
    speed_mps_ = 0.0;
  } else {
    pose_ = next;
  }
}

}  // namespace fourway::sim
