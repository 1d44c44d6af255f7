#include "autonomy/art2007/lane_driver.h"
#include "autonomy/planner/bends.h"

namespace fourway::autonomy::art2007 {
namespace {

constexpr double kGuideStepM = 1.0;
constexpr double kShortestGuideM = 45.0;
constexpr double kLongestGuideM = 110.0;
/// Curvature is taken over this many steps each way, which is about what the steering averages
/// over.
constexpr std::size_t kBendSteps = 2;
/// The timetable allows for the brake's letting go, and for the pilot, which meets a higher speed
/// gradually and a lower one early.
constexpr double kStartUpS = 0.65;
constexpr std::size_t kEarlySteps = 2;
constexpr double kSweptM = 60.0;
/// The car must be able to stop, with this much to spare, within the distance that it can see.
constexpr double kSightMarginM = 8.0;

/// The speed that the road allows at each step ahead of the front axle.
std::vector<double> find_ceilings_mps(const Situation& situation, const Guide& guide,
                                      std::size_t steps, SpeedGovernor& governor) {
  const DriverProfile::Speed& profile = situation.driver().speed;
  const RoutePlan& route = *situation.route;
  const CarBody& body = situation.body();
  constexpr std::size_t kPad = 2 * kBendSteps;
  std::vector<Vec2> points(steps + 2 * kPad);
  for (std::size_t i = 0; i < points.size(); ++i) {
    points[i] = guide.point_at(route.front_axle_m + (static_cast<double>(i) - kPad) * kGuideStepM);
  }
  std::vector<double> curvatures(steps + kPad);
  for (std::size_t i = 0; i < curvatures.size(); ++i) {
    curvatures[i] = curvature_through(points[i], points[i + kBendSteps], points[i + kPad]);
  }
  const auto limit_mps = [&](double station_m) {
    return situation.briefing->mission.speed_limit_mps(route.path.lane_at(station_m)) -
           profile.under_limit_mps;
  };
  governor.limit(limit_mps(route.bumper_m - body.length_m), Reason::kSpeedLimit);

  std::vector<double> ceilings_mps(steps);
  for (std::size_t i = 0; i < steps; ++i) {
    const double ahead_m = static_cast<double>(i) * kGuideStepM;
    const double bend_mps = bend_speed_mps(
        *situation.briefing, situation.odometry().handling, curvatures[i + kBendSteps],
        (curvatures[i + kPad] - curvatures[i]) / (kPad * kGuideStepM));
    const double legal_mps = limit_mps(route.bumper_m + ahead_m);
    ceilings_mps[i] = std::min({bend_mps, legal_mps, profile.top_mps});
    governor.slow_to(ceilings_mps[i], ahead_m - kGuideStepM,
                     bend_mps < legal_mps ? Reason::kBend : Reason::kSpeedLimit);
  }
  for (std::size_t i = steps - 1; i-- > 0;) {
    ceilings_mps[i] = std::min(
        ceilings_mps[i],
        std::sqrt(square(ceilings_mps[i + 1]) + 2.0 * profile.deceleration_mps2 * kGuideStepM));
  }
  return ceilings_mps;
}

/// Drives a model of the car, with its slow steering, under the same law as the real one.
std::vector<SweptPose> sweep(const Situation& situation, const Guide& guide,
                             const std::vector<double>& ceilings_mps) {
  const Briefing& briefing = *situation.briefing;
  const CarBody& body = situation.body();
  const Odometry& odometry = situation.odometry();
  const double tightest = briefing.vehicle.tightest_curvature_per_m();
  double curvature = body.curvature_per_m(odometry.actuators.steering_rad);
  double speed_mps = std::max(odometry.speed_mps, 0.0);
  SweptPose at{odometry.pose, situation.route->front_axle_m,
               odometry.actuators.brake > kBrakeOn ? kStartUpS / (1.0 + speed_mps) : 0.0};
  std::vector<SweptPose> swept{at};
  for (std::size_t i = 0; i < ceilings_mps.size() && static_cast<double>(i) * kGuideStepM < kSweptM;
       ++i) {
    const double ceiling_mps =
        std::min(ceilings_mps[i], ceilings_mps[std::min(i + kEarlySteps, ceilings_mps.size() - 1)]);
    const double push_mps2 = std::clamp((ceiling_mps - speed_mps) / kPilotLagS, 0.0,
                                        briefing.driver.speed.acceleration_mps2);
    const double next_mps =
        std::min(ceiling_mps, std::sqrt(square(speed_mps) + 2.0 * push_mps2 * kGuideStepM));
    const double step_s = 2.0 * kGuideStepM / (speed_mps + next_mps);
    const double wanted = std::clamp(steer_along(briefing, guide, at.pose, at.station_m, speed_mps),
                                     -tightest, tightest);
    curvature = approach(curvature, wanted,
                         briefing.vehicle.steering.rate_radps * step_s / body.wheelbase_m);
    at.pose = at.pose.along_arc(kGuideStepM, curvature);
    at.station_m += kGuideStepM;
    at.station_m += guide.path->pose_at(at.station_m).to_local(body.front_axle(at.pose)).x;
    at.time_s += step_s;
    speed_mps = next_mps;
    swept.push_back(at);
  }
  return swept;
}

void keep_within_sight(const Situation& situation, const std::vector<SweptPose>& swept,
                       SpeedGovernor& governor) {
  const Vec2 here = situation.odometry().pose.position;
  for (const SweptPose& at : swept) {
    const Vec2 ahead = situation.body().bumper(at.pose);
    if (distance(ahead, here) + kSightMarginM > situation.perception->visibility().reach_m(ahead)) {
      governor.stop_within(at.station_m - situation.route->front_axle_m - kGuideStepM,
                           Reason::kCannotSee);
      return;
    }
  }
}

}  // namespace

std::vector<SweptPose> drive_along(const Situation& situation, const OffsetLine& offsets,
                                   Controls& controls) {
  const Briefing& briefing = *situation.briefing;
  const Odometry& odometry = situation.odometry();
  const Guide guide{&situation.route->path, &offsets};
  const double speed_mps = std::max(odometry.speed_mps, 0.0);
  steer(situation,
        steer_along(briefing, guide, odometry.pose, situation.route->front_axle_m, speed_mps),
        controls);

  const double braking_m = square(speed_mps) / (2.0 * briefing.driver.speed.deceleration_mps2);
  const double horizon_m =
      std::clamp(braking_m + kShortestGuideM / 2.0, kShortestGuideM, kLongestGuideM);
  std::vector<SweptPose> swept =
      sweep(situation, guide,
            find_ceilings_mps(situation, guide, static_cast<std::size_t>(horizon_m / kGuideStepM),
                              controls.speed));
  keep_within_sight(situation, swept, controls.speed);
  return swept;
}

}  // namespace fourway::autonomy::art2007
