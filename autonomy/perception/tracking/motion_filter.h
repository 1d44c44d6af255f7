#pragma once

#include <array>

#include "common/math/vec2.h"

namespace fourway::autonomy {

/// A Kalman filter for something that moves in the plane at a nearly constant velocity.
class MotionFilter {
 public:
  explicit MotionFilter(Vec2 position);
  /// For something whose velocity has been roughly measured.
  MotionFilter(Vec2 position, Vec2 velocity_mps);

  void predict(double step_s, double acceleration_sigma_mps2);
  /// Takes in a position whose errors along and across the unit vector `axis` are independent.
  void correct(Vec2 position, Vec2 axis, double along_sigma_m, double across_sigma_m);
  /// Moves the estimate without taking that for motion.
  void shift(Vec2 by_m);
  /// Takes a fraction off the velocity.
  void slow_by(double share);

  [[nodiscard]] Vec2 position() const { return {state_[0], state_[1]}; }
  [[nodiscard]] Vec2 velocity_mps() const { return {state_[2], state_[3]}; }

 private:
  std::array<double, 4> state_;
  std::array<double, 16> covariance_{};
};

}  // namespace fourway::autonomy
