#pragma once

#include <optional>
#include <string>

#include "hal/device.h"
#include "hal/sensor_frame.h"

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

/// The one place between the stack and the actuators. Each actuator's own thread asks it what to
/// do, so it acts even if the stack never calls again. It reads no clock: every call gives the
/// time.
class SafetyGate {
 public:
  /// A device must be heard this often, and the stack must command this often.
  static constexpr double kStaleDataS = 0.3;
  static constexpr double kDeadlineS = 0.15;

  SafetyGate(double throttle_limit, double steering_limit_rad);

  /// A device has delivered good data, or has failed.
  void hear(DeviceId device, double now_s);
  void lose(DeviceId device, const std::string& cause);
  /// It arms only as the switch goes from pause to run with nothing wrong.
  void see_switch(RunSwitch position, double now_s);
  void offer(const Command& command, double now_s);
  /// Disarms it for good.
  void shut(const std::string& cause);

  Permit permit(double now_s);

  /// What is wrong with one device, if anything.
  [[nodiscard]] std::optional<std::string> trouble(DeviceId device, double now_s) const;
  /// Why it is not armed; empty while it is.
  [[nodiscard]] const std::string& reason() const { return reason_; }

 private:
  struct Watch {
    double heard_s = -kInfinity;
    std::string failure = "has not been heard";
  };

  [[nodiscard]] std::optional<std::string> any_trouble(double now_s) const;
  void check(double now_s);
  void disarm(const std::string& cause);

  double throttle_limit_;
  double steering_limit_rad_;
  std::array<Watch, kDevices> watches_;
  Command command_;
  double commanded_s_ = -kInfinity;
  bool has_seen_pause_ = false;
  bool has_been_armed_ = false;
  bool is_shut_ = false;
  std::string reason_ = "waiting for the run signal";
};

}  // namespace fourway::hal
