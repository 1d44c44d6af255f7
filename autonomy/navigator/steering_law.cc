#include "autonomy/navigator/steering_law.h"

namespace fourway::autonomy {
namespace {

/// The spring law divides by the speed twice, so each division has a floor.
constexpr double kSpringOffsetFloorMps = 3.8;
constexpr double kSpringSteeringFloorMps = 1.5;
constexpr double kSpringWidestM = 3.7;

/// The paper's law: yaw rate = -k_theta * heading error - k_l / v * offset, both measured against
/// the lane a little ahead.
double spring_curvature(const Briefing& briefing, const Guide& guide, const Pose& pose,
                        double station_m, double speed_mps) {
  const DriverProfile::Spring& spring = briefing.driver.spring;
  const CarBody& body = briefing.vehicle.body;
  const double aim_m = station_m + spring.aim_m + spring.aim_s * speed_mps;
  const Vec2 aim = guide.point_at(aim_m);
  const Pose lane{aim, unit(guide.point_at(aim_m + 1.0) - guide.point_at(aim_m - 1.0))};
  const double offset_m =
      std::clamp(lane.to_local(body.front_axle(pose)).y, -kSpringWidestM, kSpringWidestM);
  const double yaw_rate_radps =
      -spring.heading_gain_per_s * angle_between(lane.direction, pose.direction) -
      spring.offset_gain_per_s2 / std::max(speed_mps, kSpringOffsetFloorMps) * offset_m;
  return yaw_rate_radps / std::max(speed_mps, kSpringSteeringFloorMps);
}

/// Pure pursuit, for the front axle instead of the rear: the one arc that carries the front axle
/// over a point ahead. With that axle on the centre line, the body sits evenly in a bend.
double pursuit_curvature(const Briefing& briefing, const Guide& guide, const Pose& pose,
                         double station_m, double speed_mps) {
  const DriverProfile::Pursuit& pursuit = briefing.driver.pursuit;
  const Vec2 aim =
      pose.to_local(guide.point_at(station_m + pursuit.aim_m + pursuit.aim_s * speed_mps));
  if (aim.x <= 0.0) return std::copysign(1.0, aim.y);
  return 2.0 * aim.y / std::max(norm_squared(aim) - square(briefing.vehicle.body.wheelbase_m), 1.0);
}

}  // namespace

Vec2 Guide::point_at(double station_m) const {
  const double left_m = offsets->at(station_m);
  return left_m == 0.0 ? path->point_at(station_m)
                       : path->pose_at(station_m).to_world(Vec2{0.0, left_m});
}

double steer_along(const Briefing& briefing, const Guide& guide, const Pose& pose, double station_m,
                   double speed_mps) {
  return briefing.driver.strategies.steering == DriverProfile::Steering::kSpring
             ? spring_curvature(briefing, guide, pose, station_m, speed_mps)
             : pursuit_curvature(briefing, guide, pose, station_m, speed_mps);
}

}  // namespace fourway::autonomy
