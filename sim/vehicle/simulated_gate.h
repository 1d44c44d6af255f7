#pragma once

#include "hal/safety_gate.h"

namespace fourway::sim {

/// The real car's safety gate, fitted to a simulated one whose SICKs are optional. It comes with an
/// operator, who gives the new run signal that it needs as soon as every device is well again.
class SimulatedGate {
 public:
  explicit SimulatedGate(const hal::VehicleProfile& profile, bool needs_velodyne = true);

  /// Tells it what the devices have delivered, and where the officials' switch is. Call it once a
  /// tick. Returns what the stack is told of the switch: to run only while the gate is armed.
  hal::RunSwitch see(const hal::SensorFrame& frame, hal::RunSwitch position, Tick now);

  /// What reaches the actuators of a command. What the gate leaves alone stays as in `before`.
  hal::Command pass(const hal::Command& command, const hal::Command& before, Tick now);

 private:
  hal::SafetyGate gate_;
  hal::DeviceWatches devices_;
};

}  // namespace fourway::sim
