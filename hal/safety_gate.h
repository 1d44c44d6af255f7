#pragma once

#include <optional>
#include <string>

#include "hal/device_watch.h"
#include "hal/sensor_frame.h"
#include "hal/vehicle_profile.h"

namespace fourway::hal {

/// What the actuators may do. The default brakes fully, and leaves the wheel and the shifter alone.
struct Permit {
  double throttle = 0.0;
  double brake = 1.0;
  std::optional<double> steering_rad;
  std::optional<Gear> gear;
  Signal signal = Signal::kHazard;
  bool is_armed = false;
};

/// The one place between the stack and the actuators, on the car and in the simulator alike. The
/// actuators ask it what to do, so it acts even if the stack never calls again. It reads no clock:
/// every call gives the time.
class SafetyGate {
 public:
  /// The stack must command this often.
  static constexpr double kDeadlineS = 0.15;

  /// The loss of an `optional` device is left to the stack, which drives on more slowly.
  SafetyGate(const VehicleProfile& profile, DeviceSet optional);

  void see_devices(const DeviceWatches& devices, double now_s);
  /// It arms only as the switch goes from pause to run with nothing wrong.
  void see_switch(RunSwitch position, double now_s);
  void offer(const Command& command, double now_s);
  /// Disarms it for good.
  void shut(const std::string& cause);

  Permit permit(double now_s);

  /// Why it is not armed; empty while it is.
  [[nodiscard]] const std::string& reason() const { return reason_; }

 private:
  [[nodiscard]] std::optional<std::string> any_trouble(double now_s) const;
  void check(double now_s);
  void disarm(const std::string& cause);

  double throttle_limit_;
  double steering_limit_rad_;
  DeviceSet optional_;
  std::optional<std::string> device_trouble_ = "no device has been heard";
  Command command_;
  double commanded_s_ = -kInfinity;
  bool has_seen_pause_ = false;
  bool has_been_armed_ = false;
  bool is_shut_ = false;
  std::string reason_ = "waiting for the run signal";
};

}  // namespace fourway::hal
