#include "sim/vehicle/simulated_gate.h"

#include "common/math/id_vector.h"

namespace fourway::sim {

using hal::DeviceId;
using hal::RunSwitch;

SimulatedGate::SimulatedGate(const hal::VehicleProfile& profile, bool needs_velodyne)
    : gate_(profile, hal::DeviceSet()
                         .set(index_of(DeviceId::kFrontSick))
                         .set(index_of(DeviceId::kRearSick))
                         .set(index_of(DeviceId::kVelodyne), !needs_velodyne)) {
  gate_.offer({}, 0.0);
}

RunSwitch SimulatedGate::see(const hal::SensorFrame& frame, RunSwitch position, Tick now) {
  const double now_s = to_seconds(now);
  const auto hear = [&](const auto& reading, std::initializer_list<DeviceId> devices) {
    for (const DeviceId device : devices) {
      if (reading.is_new) devices_[index_of(device)].hear(now_s);
    }
  };
  hear(frame.velodyne, {DeviceId::kVelodyne});
  // A stereo pair stands in for it.
  if (frame.camera().is_new)
    hear(frame.cameras[index_of(hal::CameraId::kRight)], {DeviceId::kVelodyne});
  hear(frame.navigation, {DeviceId::kApplanix});
  hear(frame.run_switch, {DeviceId::kMainBoard});
  hear(frame.actuators,
       {DeviceId::kSteering, DeviceId::kBrake, DeviceId::kThrottle, DeviceId::kShifterBoard});
  gate_.see_devices(devices_, now_s);

  if (position == RunSwitch::kRun && !gate_.reason().empty())
    gate_.see_switch(RunSwitch::kPause, now_s);
  gate_.see_switch(position, now_s);
  return position == RunSwitch::kRun && !gate_.reason().empty() ? RunSwitch::kPause : position;
}

hal::Command SimulatedGate::pass(const hal::Command& command, const hal::Command& before,
                                 Tick now) {
  gate_.offer(command, to_seconds(now));
  const hal::Permit permit = gate_.permit(to_seconds(now));
  return {permit.throttle, permit.brake, permit.steering_rad.value_or(before.steering_rad),
          permit.gear.value_or(before.gear), permit.signal};
}

}  // namespace fourway::sim
