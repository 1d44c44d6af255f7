#include "autonomy/perception/tracking/motion_filter.h"

#include <Eigen/Core>

namespace fourway::autonomy {
namespace {

constexpr double kFirstPositionSigmaM = 0.3;
constexpr double kFirstVelocitySigmaMps = 6.0;
constexpr double kRoughVelocitySigmaMps = 1.5;

using State = Eigen::Map<Eigen::Vector4d>;
using Covariance = Eigen::Map<Eigen::Matrix4d>;

}  // namespace

MotionFilter::MotionFilter(Vec2 position) : state_{position.x, position.y, 0.0, 0.0} {
  Covariance(covariance_.data()).diagonal() << square(kFirstPositionSigmaM),
      square(kFirstPositionSigmaM), square(kFirstVelocitySigmaMps), square(kFirstVelocitySigmaMps);
}

MotionFilter::MotionFilter(Vec2 position, Vec2 velocity_mps)
    : state_{position.x, position.y, velocity_mps.x, velocity_mps.y} {
  Covariance(covariance_.data()).diagonal() << square(kFirstPositionSigmaM),
      square(kFirstPositionSigmaM), square(kRoughVelocitySigmaMps), square(kRoughVelocitySigmaMps);
}

void MotionFilter::predict(double step_s, double acceleration_sigma_mps2) {
  Eigen::Matrix4d step = Eigen::Matrix4d::Identity();
  step(0, 2) = step(1, 3) = step_s;
  Eigen::Matrix<double, 4, 2> push = Eigen::Matrix<double, 4, 2>::Zero();
  push(0, 0) = push(1, 1) = acceleration_sigma_mps2 * square(step_s) / 2.0;
  push(2, 0) = push(3, 1) = acceleration_sigma_mps2 * step_s;
  State state(state_.data());
  Covariance covariance(covariance_.data());
  state = (step * state).eval();
  covariance = (step * covariance * step.transpose() + push * push.transpose()).eval();
}

void MotionFilter::correct(Vec2 position, Vec2 axis, double along_sigma_m, double across_sigma_m) {
  State state(state_.data());
  Covariance covariance(covariance_.data());
  // Independent measurements can be taken one at a time, which needs no matrix inverse.
  const auto measure = [&](Vec2 direction, double sigma_m) {
    const Eigen::Vector4d sensed(direction.x, direction.y, 0.0, 0.0);
    const Eigen::Vector4d spread = covariance * sensed;
    const Eigen::Vector4d gain = spread / (sensed.dot(spread) + square(sigma_m));
    state += gain * (dot(direction, position) - sensed.dot(state));
    covariance -= gain * spread.transpose();
  };
  measure(axis, along_sigma_m);
  measure(left_of(axis), across_sigma_m);
}

void MotionFilter::slow_by(double share) {
  state_[2] *= 1.0 - share;
  state_[3] *= 1.0 - share;
}

void MotionFilter::shift(Vec2 by_m) {
  state_[0] += by_m.x;
  state_[1] += by_m.y;
}

}  // namespace fourway::autonomy
