#include "autonomy/navigator/reversing.h"

#include "autonomy/planner/gaps.h"
#include "autonomy/planner/safety.h"

namespace fourway::autonomy {
namespace {

constexpr double kShortestBackUpM = 0.5;
constexpr double kBackUpTimeoutS = 20.0;
constexpr double kTrailStepM = 0.5;

}  // namespace

Reversing Reversing::to_stand_off(const Situation& situation, double blocker_m, double margin_m) {
  const RoutePlan& route = *situation.route;
  const double wanted_m =
      std::max(usual_stand_off_m(*situation.briefing) - (blocker_m - route.bumper_m), 0.0);
  const LanePosition behind =
      route.path.position_at(route.front_axle_m - situation.body().length_m);
  const double curvature_per_m =
      situation.map().lanes[behind.lane].centre.curvature_at(behind.along_m);
  const double free_m = free_distance_m(situation, curvature_per_m, -wanted_m, margin_m);
  return {situation, free_m > kShortestBackUpM ? Arcs{{-free_m, curvature_per_m}} : Arcs{},
          kBackUpTimeoutS};
}

Reversing Reversing::along(const Situation& situation, const Arcs& trail) {
  Arcs back(trail.rbegin(), trail.rend());
  std::erase_if(back, [](const Arc& arc) { return arc.length_m == 0.0; });
  for (Arc& arc : back) arc.length_m = -arc.length_m;
  return {situation, back, info_of(State::kRetreat).patience_s};
}

bool Reversing::drive(Cycle& cycle) {
  cycle.controls.signal = hal::Signal::kHazard;
  return follower_.drive(cycle.situation, cycle.situation.driver().speed.reverse_mps,
                         cycle.controls) ||
         cycle.was_overruled || cycle.has_lasted(since_, timeout_s_);
}

void extend_trail(const Situation& situation, Arcs& trail) {
  const Odometry& odometry = situation.odometry();
  if (trail.empty() || trail.back().length_m > kTrailStepM)
    trail.push_back({0.0, situation.body().curvature_per_m(odometry.actuators.steering_rad)});
  trail.back().length_m += std::max(odometry.speed_mps, 0.0) * kTickS;
}

}  // namespace fourway::autonomy
