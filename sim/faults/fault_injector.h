#pragma once

#include <deque>
#include <vector>

#include "common/math/rng.h"
#include "hal/sensor_frame.h"
#include "sim/scenario/fault.h"

namespace fourway::sim {

/// Stands between a healthy car and the HAL, and injects faults into frames and commands.
class FaultInjector {
 public:
  explicit FaultInjector(std::uint64_t seed) : seed_(seed) {}

  void start(FaultId id, const Fault& fault);
  void stop(FaultId id);
  [[nodiscard]] bool is_active(FaultId id) const;

  /// Call once a tick, with what healthy devices would deliver.
  const hal::SensorFrame& inject(const hal::SensorFrame& healthy, const Projection& projection);
  /// `steering_rad` is where the wheels are now.
  [[nodiscard]] hal::Command inject(hal::Command command, double steering_rad) const;
  /// A camera that has been knocked sees other things, so this fault is the sensor's to apply.
  [[nodiscard]] double camera_yaw_rad() const;

 private:
  struct Active {
    FaultId id;
    Fault fault;
    Rng rng;
    /// Of an error in position.
    Vec2 direction;
    Tick ticks = 0;
    /// What a late device has measured and not yet delivered.
    std::deque<hal::SensorFrame> under_way;
  };

  void apply(Active& active, const Projection& projection, hal::SensorFrame& frame) const;
  void delay(Active& active, hal::SensorFrame& frame) const;

  std::uint64_t seed_;
  std::vector<Active> active_;
  /// What was last delivered.
  hal::SensorFrame frame_;
};

}  // namespace fourway::sim
