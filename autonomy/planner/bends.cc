#include "autonomy/planner/bends.h"

namespace fourway::autonomy {
namespace {

/// Bends are planned to need only this fraction of the steering's rate, to leave some for
/// corrections.
constexpr double kSteeringRateFraction = 0.85;
constexpr double kSlowestBendMps = 1.4;
constexpr double kStraight = 1e-6;
/// When the wheels are this long behind where they should be, the car covers at most this much
/// ground while they catch up.
constexpr double kSteeringLateS = 0.4;
constexpr double kSteeringLateM = 1.5;

}  // namespace

double bend_speed_mps(const Briefing& briefing, const Handling& handling, double curvature_per_m,
                      double curvature_per_m2) {
  const DriverProfile::Speed& profile = briefing.driver.speed;
  const double curvature = std::abs(curvature_per_m) + kStraight;
  const double steering_rad_per_m =
      briefing.vehicle.body.wheelbase_m * std::abs(curvature_per_m2) + kStraight;
  return std::max(kSlowestBendMps,
                  std::min({std::sqrt(profile.lateral_mps2 / curvature),
                            std::max(profile.yaw_rate_radps / curvature, profile.bend_floor_mps),
                            kSteeringRateFraction * handling.steering_rate_radps(briefing.vehicle) /
                                steering_rad_per_m}));
}

double catching_up_mps(double late_s) {
  return late_s > kSteeringLateS ? kSteeringLateM / late_s : kInfinity;
}

Pose pose_without_slip(const hal::VehicleProfile& vehicle, const Odometry& odometry) {
  const hal::VehicleProfile::Chassis& chassis = vehicle.chassis;
  const double wheelbase_m = vehicle.body.wheelbase_m;
  const double slip_rad = chassis.mass_kg * (1.0 - chassis.mass_centre_m / wheelbase_m) *
                          std::abs(odometry.speed_mps) * odometry.yaw_rate_radps /
                          chassis.rear_stiffness_n_per_rad;
  return Pose{vehicle.body.front_axle(odometry.pose),
              rotate(odometry.pose.direction, direction_of(-slip_rad))}
      .advanced(-wheelbase_m);
}

double clamp_to_lock(const Situation& situation, double curvature_per_m) {
  const double tightest = situation.briefing->vehicle.tightest_curvature_per_m();
  return std::clamp(curvature_per_m, -tightest, tightest);
}

double steering_lag_rad(const Situation& situation, double curvature_per_m) {
  return std::abs(situation.body().steering_rad(curvature_per_m) -
                  situation.odometry().actuators.steering_rad);
}

void steer(const Situation& situation, double curvature_per_m, Controls& controls) {
  controls.curvature_per_m = clamp_to_lock(situation, curvature_per_m);
  const double late_s =
      steering_lag_rad(situation, controls.curvature_per_m) /
      situation.odometry().handling.steering_rate_radps(situation.briefing->vehicle);
  controls.speed.limit(catching_up_mps(late_s), Reason::kSteering);
}

}  // namespace fourway::autonomy
