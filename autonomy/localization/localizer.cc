#include "autonomy/localization/localizer.h"

namespace fourway::autonomy {
namespace {

/// A fix this far from where the last one led is a jump. The car cannot have moved so.
constexpr double kJumpM = 0.25;
/// Inertial navigation drifts a third of a metre in this time. After it the satellites are believed
/// again, and the pose glides over to them slowly enough for the tracks to follow.
constexpr Tick kDoubtTicks = to_ticks(60.0);
constexpr double kGlideMps = 0.1;
constexpr double kOldestLessonS = 0.16;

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
  odometry_.roll_rad = radians(fix.roll_deg);
  odometry_.pitch_rad = -radians(fix.pitch_deg);
}

/// It goes by the fixes as they were measured, since bringing one up to date is a guess.
void Localizer::note_slide(const hal::SensorFrame& frame, const Projection& projection) {
  const hal::NavigationFix& fix = frame.navigation.value;
  const Vec2 position = projection.to_plane(fix.place) - jump_m_;
  const Vec2 velocity_mps = rotate({fix.east_mps, fix.north_mps}, projection.east_at(fix.place));
  if (const double step_s = last_motion_age_s_ - frame.navigation.age_s; step_s < kOldestLessonS) {
    const Vec2 slide_m =
        position - last_position_ - mix(last_velocity_mps_, velocity_mps, 0.5) * step_s;
    if (norm(slide_m) < kJumpM) odometry_.slide_m += slide_m;
  }
  last_position_ = position;
  last_velocity_mps_ = velocity_mps;
}

void Localizer::learn(const hal::SensorFrame& frame, const hal::VehicleProfile& vehicle) {
  const HandlingEstimator::Motion now{odometry_.speed_mps, odometry_.yaw_rate_radps,
                                      odometry_.pitch_rad, frame.actuators.value};
  const double step_s = last_motion_age_s_ - frame.navigation.age_s;
  // A late fix is not of the moment at which the actuators were read.
  if (step_s > kTickS / 2.0 && std::max(last_motion_age_s_, frame.actuators.age_s) < kOldestLessonS)
    estimator_.update(vehicle, last_motion_, now, step_s);
  last_motion_ = now;
  last_motion_age_s_ = frame.navigation.age_s;
  odometry_.handling = estimator_.handling();
}

void Localizer::reckon(const hal::VehicleProfile& vehicle) {
  const hal::ActuatorFeedback& actuators = odometry_.actuators;
  const double curvature_per_m = vehicle.body.curvature_per_m(actuators.steering_rad);
  odometry_.speed_mps =
      approach(odometry_.speed_mps, 0.0,
               actuators.brake * odometry_.handling.brake_ratio * vehicle.brake.full_mps2 * kTickS);
  odometry_.yaw_rate_radps = odometry_.speed_mps * curvature_per_m;
  odometry_.pose = odometry_.pose.along_arc(odometry_.speed_mps * kTickS, curvature_per_m);
}

void Localizer::update(const hal::SensorFrame& frame, const Projection& projection,
                       const hal::VehicleProfile& vehicle) {
  odometry_.actuators = frame.actuators.value;
  odometry_.actuators.steering_rad =
      odometry_.handling.wheels_rad(frame.actuators.value.steering_rad, vehicle.steering.limit_rad);
  if (asked_steering_rad_)
    estimator_.watch_steering(vehicle, frame.actuators.value.steering_rad, *asked_steering_rad_);
  last_motion_age_s_ += kTickS;
  if (frame.navigation.is_new) {
    take_fix(frame, projection);
    note_slide(frame, projection);
    learn(frame, vehicle);
  } else if (has_fix()) {
    reckon(vehicle);
  } else {
    return;
  }
  last_age_s_ = frame.navigation.age_s;
  history_[updates_++ % history_.size()] = odometry_;
}

Odometry Localizer::before(double age_s) const {
  constexpr double kSameTickFraction = 1e-6;
  const auto oldest = static_cast<double>(std::min(updates_, history_.size()) - 1);
  const double ticks = std::clamp(age_s / kTickS, 0.0, oldest);
  const auto whole = static_cast<std::size_t>(ticks + kSameTickFraction);
  Odometry then = history_[(updates_ - 1 - whole) % history_.size()];
  const double fraction = ticks - static_cast<double>(whole);
  if (fraction < kSameTickFraction) return then;
  const Odometry& earlier = history_[(updates_ - 2 - whole) % history_.size()];
  then.pose = {mix(then.pose.position, earlier.pose.position, fraction),
               unit(mix(then.pose.direction, earlier.pose.direction, fraction))};
  then.roll_rad = mix(then.roll_rad, earlier.roll_rad, fraction);
  then.pitch_rad = mix(then.pitch_rad, earlier.pitch_rad, fraction);
  return then;
}

}  // namespace fourway::autonomy
