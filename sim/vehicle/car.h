#pragma once

#include "sim/vehicle/actuators.h"

namespace fourway::sim {

/// A single-track car with tyre slip.
struct Car {
  Pose pose;
  /// Velocity at the centre of mass, in the car's frame.
  double forward_mps = 0.0;
  double leftward_mps = 0.0;
  double yaw_rate_radps = 0.0;
  double odometer_m = 0.0;
  Actuators actuators;

  /// Advances by one tick.
  void step(const hal::VehicleProfile& profile, const hal::Command& command);

  /// The velocity of the rear axle, in the map frame.
  [[nodiscard]] Vec2 velocity_mps(const hal::VehicleProfile& profile) const {
    return rotate({forward_mps, leftward_mps - profile.chassis.mass_centre_m * yaw_rate_radps},
                  pose.direction);
  }

  void hash_into(Hasher& hasher) const {
    hasher.add(pose, forward_mps, leftward_mps, yaw_rate_radps, actuators);
  }
};

}  // namespace fourway::sim
