#include "autonomy/navigator/navigator.h"
#include "autonomy/navigator/road_rules.h"
#include "autonomy/planner/zone/tasks.h"

namespace fourway::autonomy {
namespace {

/// The first sweeps fill the fusion grid and settle the tracks.
constexpr double kLookFirstS = 0.5;
constexpr double kLostAfterS = 3.0;
constexpr double kRetryS = 3.0;

}  // namespace

Navigator::Step Navigator::drive(Init& init, Cycle& cycle, RoadMachine& road) const {
  const Situation& situation = cycle.situation;
  // A car that is handed over under way cannot stop to look first.
  if (init.since == 0 && situation.odometry().speed_mps > 0.0 && !cycle.is_at_rest() &&
      cycle.commander.has_route() && !cycle.route().path.empty()) {
    road.start(cycle);
    OnLanes on_lanes;
    Step next = drive(on_lanes, cycle, road);
    // The lanes' states are entered by way of Follow, and take their own name in the next cycle.
    if (next && std::holds_alternative<OnLanes>(next->state) &&
        !is_transition(State::kInit, next->name))
      next->name = State::kFollow;
    return next;
  }
  cycle.controls.speed.halt(cycle.commander.has_route() ? Reason::kPlanning : Reason::kNoRoute);
  if (!cycle.commander.has_route()) {
    if (!cycle.has_lasted(init.since, kLostAfterS) || !cycle.is_at_rest()) return std::nullopt;
    std::optional<FreeTask> task = back_on_track_task(
        situation, situation.briefing->mission.checkpoints[cycle.commander.checkpoints_behind()]);
    if (!task) throw std::runtime_error("no lane near the car leads to the next checkpoint");
    return depart(cycle, {State::kBackOnTrack, std::move(task)});
  }
  if (!cycle.has_lasted(init.since, kLookFirstS)) return std::nullopt;
  if (!cycle.route().path.empty()) return resume_lanes(cycle, road);
  std::optional<Departure> departure = departure_for_manoeuvre(situation, {});
  return departure ? Step(depart(cycle, *std::move(departure))) : std::nullopt;
}

Navigator::Step Navigator::drive(UTurn& turn, Cycle& cycle, RoadMachine& road) const {
  const Situation& situation = cycle.situation;
  const std::optional<Leg>& leg = cycle.route().manoeuvre;
  cycle.controls.signal = hal::signal_for(turn_to(opposite(situation.map().drive_on)));
  if (!leg) return start_over();
  if (!turn.driver) {
    const bool is_clear = road.is_clear_to_turn(cycle);
    cycle.controls.speed.halt(is_clear ? Reason::kPlanning : Reason::kPassingLane);
    if (!is_clear || (turn.failed_at && !cycle.has_lasted(*turn.failed_at, kRetryS)))
      return std::nullopt;
    FreeTask task = u_turn_task(situation, {leg->span.lane, leg->span.from_m});
    // If the road would not do, the verge has to.
    if (turn.failed_at) task.region = {widened_region(task.region)};
    turn.driver.emplace(situation.driver(), std::move(task));
  }
  const Progress progress = turn.driver->drive(situation, cycle.controls);
  if (progress == Progress::kDone) {
    cycle.commander.finish_manoeuvre(situation.odometry());
    return resume_lanes(cycle, road);
  }
  if (progress == Progress::kFailed) {
    cycle.controls.speed.halt(Reason::kNoRoute);
    turn = {std::nullopt, situation.now};
  }
  return std::nullopt;
}

Navigator::Step Navigator::drive(InZone& zone, Cycle& cycle, RoadMachine& road) {
  const std::optional<Leg>& leg = cycle.route().manoeuvre;
  if (!leg || !leg->reaches || leg->kind != LegKind::kZone) return start_over();
  const NodeId target = *leg->reaches;
  if (!zone.visit) zone.visit.emplace(target);
  const Progress progress = zone.visit->drive(cycle.situation, cycle.controls);
  if (progress == Progress::kUnderWay) return std::nullopt;
  if (progress == Progress::kFailed) skipped_.push_back(target);
  zone.visit.reset();
  cycle.commander.finish_manoeuvre(cycle.situation.odometry());
  return cycle.route().path.empty() ? std::nullopt : Step(resume_lanes(cycle, road));
}

Navigator::Step Navigator::drive(CrossCountry& way, Cycle& cycle, RoadMachine& road) const {
  cycle.controls.signal = hal::Signal::kHazard;
  const Progress progress = way.driver.drive(cycle.situation, cycle.controls);
  if (progress == Progress::kUnderWay) return std::nullopt;
  if (progress == Progress::kFailed) cycle.controls.speed.halt(Reason::kNoRoute);
  if (name_ != State::kBackOnTrack) return resume_lanes(cycle, road);
  cycle.commander.replan(cycle.situation.odometry());
  return start_over();
}

}  // namespace fourway::autonomy
