#include "autonomy/navigator/navigator.h"
#include "autonomy/planner/zone/tasks.h"

namespace fourway::autonomy {
// What happens when a state's own ways out have got the car nowhere.
namespace {

/// Further than this from its path, the car is no longer on it.
constexpr double kOffTrackM = 7.5;
/// A jam clears sooner than a barrier is lifted.
constexpr Tick kJamTicks = to_ticks(120.0);

/// The station that another route should keep away from, if one could.
std::optional<double> station_to_avoid(const RoutePlan& route, const Obstruction& ahead) {
  const std::optional<HoldLine>& line = ahead.hold_line;
  if (!line || line->hold_m - route.bumper_m >= ProgressWatchdog::kProgressM)
    return ahead.is_queueing ? std::nullopt : ahead.blocker_m;
  // Only a turn can be swapped for another without turning round in the junction.
  const double middle_m = mix(line->hold_m, line->clear_m, 0.5);
  return route.path.lane_at(middle_m).kind != LaneKind::kRoad ? std::optional(middle_m)
                                                              : std::nullopt;
}

}  // namespace

Navigator::Step Navigator::watch_progress(Cycle& cycle) {
  const Odometry& odometry = cycle.situation.odometry();
  progress_.update(odometry.pose.position, cycle.commander.checkpoints_behind(), name_,
                   clock_.now());
  if (info_of(name_).is_on_route && std::abs(cycle.route().left_m) > kOffTrackM) {
    cycle.commander.replan(odometry);
    return start_over();
  }
  // A car that has got going at last is not stopped for having waited.
  if (!cycle.is_at_rest() || progress_.stalled_s(name_) <= info_of(name_).patience_s)
    return std::nullopt;
  return Next{State::kReplan, Replan{}};
}

/// First another route. If that has been tried here already, any way forward that there is. Traffic
/// may yet clear by itself, so among that it is tried twice.
Navigator::Step Navigator::drive(Replan& /*replan*/, Cycle& cycle, RoadMachine& road) {
  const Situation& situation = cycle.situation;
  const RoutePlan& route = cycle.route();
  cycle.controls.speed.halt(Reason::kPlanning);
  const int tries = progress_.note_setback(situation.odometry().pose.position);
  if (tries >= (cycle.has_seen_traffic_lately ? 2 : 1) && !route.path.empty()) {
    if (std::optional<FreeTask> task = global_recovery_task(situation))
      return depart(cycle, {State::kGlobalRecovery, std::move(task)});
  }
  const std::optional<double> avoided_m =
      route.path.empty() ? std::nullopt : station_to_avoid(route, road.obstruction(cycle));
  if (!avoided_m || !cycle.commander.avoid_blockage(*avoided_m, situation.odometry(),
                                                    cycle.world_tick + kJamTicks))
    cycle.commander.replan(situation.odometry());
  return start_over();
}

}  // namespace fourway::autonomy
