#include "autonomy/perception/localizer.h"

namespace fourway::autonomy {

void Localizer::update(const hal::SensorFrame& frame, const Projection& projection) {
  odometry_.actuators = frame.actuators.value;
  // How long the pose has to be carried forward by dead reckoning.
  double behind_s = kTickS;
  if (frame.navigation.is_new) {
    const hal::NavigationFix& fix = frame.navigation.value;
    const Vec2 east = projection.east_at(fix.place);
    const Vec2 heading = direction_of(radians(90.0 - fix.heading_deg));
    odometry_.pose = {projection.to_plane(fix.place), rotate(heading, east)};
    odometry_.speed_mps = dot({fix.east_mps, fix.north_mps}, heading);
    odometry_.yaw_rate_radps = -radians(fix.yaw_rate_dps);
    behind_s = frame.navigation.age_s;
  } else if (!has_fix()) {
    return;
  }
  if (behind_s > 0.0 && !odometry_.is_at_rest()) {
    odometry_.pose = odometry_.pose.along_arc(odometry_.speed_mps * behind_s,
                                              odometry_.yaw_rate_radps / odometry_.speed_mps);
  }
  history_[updates_++ % history_.size()] = odometry_.pose;
}

const Pose& Localizer::pose_before(double age_s) const {
  const auto oldest = static_cast<double>(std::min(updates_, history_.size()) - 1);
  const auto ticks = static_cast<std::size_t>(std::clamp(age_s / kTickS + 0.5, 0.0, oldest));
  return history_[(updates_ - 1 - ticks) % history_.size()];
}

}  // namespace fourway::autonomy
