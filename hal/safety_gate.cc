#include "hal/safety_gate.h"

#include <algorithm>
#include <cmath>

namespace fourway::hal {
namespace {

bool is_finite(const Command& command) {
  return std::isfinite(command.throttle) && std::isfinite(command.brake) &&
         std::isfinite(command.steering_rad);
}

}  // namespace

SafetyGate::SafetyGate(const VehicleProfile& profile, DeviceSet optional)
    : throttle_limit_(profile.engine.throttle_limit),
      steering_limit_rad_(profile.steering.limit_rad),
      optional_(optional) {}

std::optional<std::string> SafetyGate::any_trouble(double now_s) const {
  if (device_trouble_) return device_trouble_;
  if (now_s - commanded_s_ > kDeadlineS) return "the stack missed its deadline";
  if (!is_finite(command_)) return "the stack's command is not a number";
  return std::nullopt;
}

void SafetyGate::disarm(const std::string& cause) {
  if (reason_.empty()) reason_ = cause;
}

/// Every call that brings news checks first, so that a lapse counts even if nobody asked during it.
void SafetyGate::check(double now_s) {
  if (const auto cause = any_trouble(now_s)) {
    disarm(*cause);
    has_seen_pause_ = false;
  }
}

void SafetyGate::see_devices(const DeviceWatches& devices, double now_s) {
  device_trouble_.reset();
  for (std::size_t i = 0; i < kDevices && !device_trouble_; ++i) {
    if (const auto cause = optional_[i] ? std::nullopt : devices[i].trouble(now_s))
      device_trouble_ = std::string(kDeviceNames[i]) + ": " + *cause;
  }
  check(now_s);
}

void SafetyGate::offer(const Command& command, double now_s) {
  check(now_s);
  command_ = command;
  commanded_s_ = now_s;
}

void SafetyGate::shut(const std::string& cause) {
  if (!is_shut_) reason_ = cause;
  is_shut_ = true;
}

void SafetyGate::see_switch(RunSwitch position, double now_s) {
  if (position == RunSwitch::kDisable) shut("disabled by the switch");
  if (position == RunSwitch::kPause) {
    disarm("paused by the switch");
    has_seen_pause_ = true;
  }
  check(now_s);
  if (position != RunSwitch::kRun || !has_seen_pause_ || is_shut_) return;
  has_seen_pause_ = false;
  has_been_armed_ = true;
  reason_.clear();
}

Permit SafetyGate::permit(double now_s) {
  check(now_s);
  Permit permit;
  // A car that is being stopped keeps to its lane for as long as the stack can steer.
  if (has_been_armed_ && is_finite(command_) && now_s - commanded_s_ <= kDeadlineS)
    permit.steering_rad =
        std::clamp(command_.steering_rad, -steering_limit_rad_, steering_limit_rad_);
  if (!reason_.empty()) return permit;
  permit.throttle = std::clamp(command_.throttle, 0.0, throttle_limit_);
  permit.brake = std::clamp(command_.brake, 0.0, 1.0);
  permit.gear = command_.gear;
  permit.signal = command_.signal;
  permit.is_armed = true;
  return permit;
}

}  // namespace fourway::hal
