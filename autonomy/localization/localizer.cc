#include "autonomy/localization/localizer.h"

namespace fourway::autonomy {
namespace {

/// A fix this far from where the last one led is a jump. The car cannot have moved so.
constexpr double kJumpM = 0.25;
/// Inertial navigation drifts a third of a metre in this time. After it the satellites are believed
/// again, and the pose glides over to them slowly enough for the tracks to follow.
constexpr Tick kDoubtTicks = to_ticks(60.0);
constexpr double kGlideMps = 0.1;

}  // namespace

void Localizer::absorb_jump(const hal::SensorFrame& frame, Vec2 measured) {
  const double sigma_m = frame.navigation.value.position_sigma_m;
  const Vec2 jump_m = measured - jump_m_ - odometry_.pose.ahead(odometry_.speed_mps * kTickS);
  // A paused car may be carried off, and after a gap or a delay nobody knows where the car got to.
  const bool is_comparable =
      has_fix() && std::abs(frame.navigation.age_s - last_age_s_) < kTickS / 2.0 &&
      (frame.run_switch.value == hal::RunSwitch::kRun || !odometry_.is_at_rest());
  if (is_comparable && norm(jump_m) > kJumpM) {
    jump_m_ += jump_m;
    // A device that has just become surer of itself has corrected an error.
    const bool is_correction = sigma_m < last_sigma_m_ - kJumpM / 2.0;
    doubt_ticks_ = is_correction || norm(jump_m_) < kJumpM ? 0 : kDoubtTicks;
  }
  last_sigma_m_ = sigma_m;
  if (doubt_ticks_ > 0) {
    --doubt_ticks_;
  } else if (const double size_m = norm(jump_m_); size_m > 0.0) {
    jump_m_ = jump_m_ * std::max(1.0 - kGlideMps * kTickS / size_m, 0.0);
  }
}

void Localizer::take_fix(const hal::SensorFrame& frame, const Projection& projection) {
  const hal::NavigationFix& fix = frame.navigation.value;
  const Vec2 heading = direction_of(radians(90.0 - fix.heading_deg));
  const double speed_mps = dot({fix.east_mps, fix.north_mps}, heading);
  const double yaw_rate_radps = -radians(fix.yaw_rate_dps);
  Pose pose{projection.to_plane(fix.place), rotate(heading, projection.east_at(fix.place))};
  if (frame.navigation.age_s > 0.0 && speed_mps != 0.0)
    pose = pose.along_arc(speed_mps * frame.navigation.age_s, yaw_rate_radps / speed_mps);
  absorb_jump(frame, pose.position);
  odometry_.pose = {pose.position - jump_m_, pose.direction};
  odometry_.speed_mps = speed_mps;
  odometry_.yaw_rate_radps = yaw_rate_radps;
}

void Localizer::reckon(const hal::VehicleProfile& vehicle) {
  const hal::ActuatorFeedback& actuators = odometry_.actuators;
  const double curvature_per_m = vehicle.body.curvature_per_m(actuators.steering_rad);
  odometry_.speed_mps =
      approach(odometry_.speed_mps, 0.0, actuators.brake * vehicle.brake.full_mps2 * kTickS);
  odometry_.yaw_rate_radps = odometry_.speed_mps * curvature_per_m;
  odometry_.pose = odometry_.pose.along_arc(odometry_.speed_mps * kTickS, curvature_per_m);
}

void Localizer::update(const hal::SensorFrame& frame, const Projection& projection,
                       const hal::VehicleProfile& vehicle) {
  odometry_.actuators = frame.actuators.value;
  if (frame.navigation.is_new) {
    take_fix(frame, projection);
  } else if (has_fix()) {
    reckon(vehicle);
  } else {
    return;
  }
  last_age_s_ = frame.navigation.age_s;
  history_[updates_++ % history_.size()] = odometry_.pose;
}

const Pose& Localizer::pose_before(double age_s) const {
  const auto oldest = static_cast<double>(std::min(updates_, history_.size()) - 1);
  const auto ticks = static_cast<std::size_t>(std::clamp(age_s / kTickS + 0.5, 0.0, oldest));
  return history_[(updates_ - 1 - ticks) % history_.size()];
}

}  // namespace fourway::autonomy
