#pragma once

#include <array>

#include "autonomy/stack.h"

namespace fourway::tools {

/// The last twenty seconds of speed, steering and pedals, for plots. Speeds are negative in
/// reverse.
class History {
 public:
  struct Sample {
    float speed_mps;
    float wanted_mps;
    float steering_deg;
    float wanted_deg;
    float throttle;
    float brake;
  };
  static constexpr std::size_t kSamples = 20 * kTicksPerSecond;

  /// `command` is what the car was told, which is not the stack's while a person drives.
  void add(const autonomy::Stack& stack, const hal::Command& command) {
    const autonomy::Odometry& odometry = stack.perception().odometry();
    const auto single = [](double value) { return static_cast<float>(value); };
    const double sign = stack.setpoint().gear == hal::Gear::kReverse ? -1.0 : 1.0;
    samples_[count_++ % kSamples] = {single(odometry.speed_mps),
                                     single(sign * std::abs(stack.setpoint().speed_mps)),
                                     single(degrees(odometry.actuators.steering_rad)),
                                     single(degrees(command.steering_rad)),
                                     single(odometry.actuators.throttle),
                                     single(odometry.actuators.brake)};
  }

  [[nodiscard]] std::size_t size() const { return std::min(count_, kSamples); }
  /// The latest is 0 ticks old.
  [[nodiscard]] const Sample& before(std::size_t ticks) const {
    return samples_[(count_ - 1 - ticks) % kSamples];
  }

 private:
  std::array<Sample, kSamples> samples_{};
  std::size_t count_ = 0;
};

}  // namespace fourway::tools
