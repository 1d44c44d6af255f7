#pragma once

#include <array>

#include "hal/sensor_frame.h"

namespace fourway::autonomy {

/// The car's own state, in the map frame.
struct Odometry {
  Pose pose;
  /// Negative in reverse.
  double speed_mps = 0.0;
  double yaw_rate_radps = 0.0;
  hal::ActuatorFeedback actuators;

  [[nodiscard]] bool is_at_rest() const {
    constexpr double kAtRestMps = 0.025;
    return std::abs(speed_mps) < kAtRestMps;
  }
};

/// Turns the Applanix solution into a pose on the map, and remembers the recent ones.
class Localizer {
 public:
  void update(const hal::SensorFrame& frame, const Projection& projection);

  [[nodiscard]] bool has_fix() const { return updates_ > 0; }
  [[nodiscard]] const Odometry& odometry() const { return odometry_; }
  /// Where the car was when a reading of this age was taken.
  [[nodiscard]] const Pose& pose_before(double age_s) const;

 private:
  Odometry odometry_;
  std::array<Pose, kTicksPerSecond> history_{};
  std::size_t updates_ = 0;
};

}  // namespace fourway::autonomy
