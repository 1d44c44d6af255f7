#include "autonomy/pilot/steering_law.h"

namespace fourway::autonomy {
namespace {

/// The spring law divides by the speed twice, so each division has a floor.
constexpr double kSpringOffsetFloorMps = 3.8;
constexpr double kSpringSteeringFloorMps = 1.5;
constexpr double kSpringWidestM = 3.7;
/// The rest of pursuit's early turn is kept, because it eases the load on the slow steering.
constexpr double kCornerCorrection = 0.8;
constexpr double kBendPreviewM = 0.5;
constexpr double kBendPreviewS = 0.12;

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
/// over `aim`. With that axle on the centre line, the body sits evenly in a bend.
double arc_to(const CarBody& body, const Pose& pose, Vec2 aim) {
  const Vec2 local = pose.to_local(aim);
  if (local.x <= 0.0) return std::copysign(1.0, local.y);
  return 2.0 * local.y / std::max(norm_squared(local) - square(body.wheelbase_m), 1.0);
}

/// Pursuit alone turns in early and cuts corners. So what it would ask of a car that is exactly on
/// the guide is mostly taken away, and the guide's own curvature put in its place.
double pursuit_curvature(const Briefing& briefing, const Guide& guide, const Pose& pose,
                         double station_m, double speed_mps) {
  const DriverProfile::Pursuit& pursuit = briefing.driver.pursuit;
  const CarBody& body = briefing.vehicle.body;
  const Vec2 aim = guide.point_at(station_m + pursuit.aim_m + pursuit.aim_s * speed_mps);
  // A rear axle trails the front one as if along the chord of the last two wheelbases.
  const Vec2 front = guide.point_at(station_m);
  const Pose on_guide =
      Pose{front, unit(front - guide.point_at(station_m - 2.0 * body.wheelbase_m))}.advanced(
          -body.wheelbase_m);
  const double soon_m = station_m + kBendPreviewM + kBendPreviewS * speed_mps;
  const double bend =
      curvature_through(guide.point_at(soon_m - 2.0 * body.wheelbase_m),
                        guide.point_at(soon_m - body.wheelbase_m), guide.point_at(soon_m));
  return arc_to(body, pose, aim) + kCornerCorrection * (bend - arc_to(body, on_guide, aim));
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
