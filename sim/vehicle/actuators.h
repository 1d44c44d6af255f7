#pragma once

#include "hal/command.h"
#include "hal/vehicle_profile.h"

namespace fourway::sim {

/// Where the steering, pedals and shifter are, which is never quite where they were told to be.
struct Actuators {
  double steering_rad = 0.0;
  double throttle = 0.0;
  double brake = 0.0;
  /// The brake has two lags in series; this is the output of the first.
  double brake_demand = 0.0;
  hal::Gear gear = hal::Gear::kPark;
  /// For how long another gear has been asked for with the car halted.
  double shifting_s = 0.0;

  void step(const hal::VehicleProfile& profile, const hal::Command& command, double speed_mps,
            double step_s);

  void hash_into(Hasher& hasher) const {
    hasher.add(steering_rad, throttle, brake, brake_demand, gear, shifting_s);
  }
};

}  // namespace fourway::sim
