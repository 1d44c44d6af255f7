#pragma once

#include "hal/command.h"
#include "hal/sensor_frame.h"

namespace fourway::hal {

/// The car, as far as the stack can tell. Each cycle is one `read` and then one `write`.
class Vehicle {
 public:
  Vehicle() = default;
  Vehicle(const Vehicle&) = delete;
  Vehicle(Vehicle&&) = delete;
  Vehicle& operator=(const Vehicle&) = delete;
  Vehicle& operator=(Vehicle&&) = delete;
  virtual ~Vehicle() = default;

  /// The frame stays valid until the next `read`.
  virtual const SensorFrame& read() = 0;
  virtual void write(const Command& command) = 0;
};

}  // namespace fourway::hal
