#include "autonomy/art2007/navigator.h"
#include "autonomy/planner/safety.h"
#include "autonomy/planner/zone/tasks.h"

namespace fourway::autonomy {
namespace {

constexpr double kAtZoneM = 0.5;
constexpr double kAtUTurnM = 1.5;
/// A U-turn may start this far early if the car can get no nearer.
constexpr double kEarlyUTurnM = 14.0;
constexpr double kBackUpMarginM = 1.5;
constexpr double kShortestBackUpM = 0.5;
constexpr double kBackUpTimeoutS = 20.0;
constexpr double kEscapeBeyondM = 8.0;
constexpr double kRetryS = 3.0;

}  // namespace

bool Navigator::begin_manoeuvre(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const RoutePlan& route = *situation.route;
  if (!route.manoeuvre) return false;
  const double to_end_m = route.path.empty() ? 0.0 : route.path.end_m() - route.front_axle_m;
  if (route.manoeuvre->kind == LegKind::kZone) {
    const bool is_stuck_at_gate =
        to_end_m < kEarlyUTurnM && road_.is_blocked(situation) && !road_.is_queueing(situation);
    if (to_end_m > kAtZoneM && !is_stuck_at_gate) return false;
    go(State::kZone);
    return true;
  }
  if (!situation.odometry().is_at_rest() ||
      to_end_m > (road_.offsets().blocker ? kEarlyUTurnM : kAtUTurnM))
    return false;
  go(State::kUTurn);
  return true;
}

bool Navigator::begin_escape(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const std::optional<Blocker>& blocker = road_.offsets().blocker;
  // No escape runs a stop line or pulls out into traffic.
  const std::optional<HoldLine>& gate = road_.intent().gate;
  const double last_m = gate ? gate->hold_m - situation.body().length_m : kInfinity;
  std::optional<FreeTask> task = escape_task(
      situation, (blocker ? blocker->station_m : situation.route->bumper_m) + kEscapeBeyondM,
      last_m);
  timer_start_ = running_ticks_;
  if (!task) return false;
  go(State::kEscape);
  free_driver_.emplace(situation.driver(), *std::move(task));
  return true;
}

void Navigator::back_up(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const std::optional<Blocker>& blocker = road_.offsets().blocker;
  if (!backing_) {
    const double gap_m = blocker ? blocker->station_m - situation.route->bumper_m : kInfinity;
    const double wanted_m = std::max(situation.driver().spacing.stand_off_m - gap_m, 0.0);
    const double curvature_per_m =
        situation.route->path.lane_at(situation.route->front_axle_m)
            .centre.curvature_at(
                situation.route->path
                    .position_at(situation.route->front_axle_m - situation.body().length_m)
                    .along_m);
    const double free_m = free_distance_m(situation, curvature_per_m, -wanted_m, kBackUpMarginM);
    backing_.emplace(situation.odometry().pose,
                     free_m > kShortestBackUpM ? Arcs{{-free_m, curvature_per_m}} : Arcs{}, false);
  }
  const Observation& behind = situation.observations->nearest_backward;
  if (!behind.is_clear && behind.speed_mps > 1.0) cycle.controls.speed.halt(Reason::kTraffic);
  cycle.controls.signal = hal::Signal::kHazard;
  if (backing_->drive(situation, situation.driver().speed.reverse_mps, cycle.controls) ||
      has_lasted(kBackUpTimeoutS)) {
    has_backed_up_ = true;
    go(State::kWaitPass);
  }
}

void Navigator::u_turn(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const std::optional<Leg>& leg = situation.route->manoeuvre;
  cycle.controls.signal = hal::Signal::kLeft;
  if (!leg) return go(State::kInit);
  if (!free_driver_) {
    const bool is_clear = situation.observations->adjacent_left.is_clear;
    cycle.controls.speed.halt(is_clear ? Reason::kPlanning : Reason::kPassingLane);
    if (!is_clear || running_ticks_ < timer_start_) return;
    FreeTask task = u_turn_task(situation, {leg->span.lane, leg->span.from_m});
    // If the road would not do, the verge has to.
    if (timer_start_ > entered_) task.region = {widened_region(task.region)};
    free_driver_.emplace(situation.driver(), std::move(task));
  }
  const Progress progress = free_driver_->drive(situation, cycle.controls);
  if (progress == Progress::kDone) {
    cycle.commander.finish_manoeuvre(situation.odometry());
    resume_lanes(cycle);
  } else if (progress == Progress::kFailed) {
    cycle.controls.speed.halt(Reason::kNoRoute);
    free_driver_.reset();
    timer_start_ = running_ticks_ + to_ticks(kRetryS);
  }
}

void Navigator::zone(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const std::optional<Leg>& leg = situation.route->manoeuvre;
  if (!leg || !leg->reaches || leg->kind != LegKind::kZone) return go(State::kInit);
  const NodeId target = *leg->reaches;
  if (!visit_) visit_.emplace(target);
  const Progress progress = visit_->drive(situation, cycle.controls);
  if (progress == Progress::kUnderWay) return;
  if (progress == Progress::kFailed) skipped_.push_back(target);
  visit_.reset();
  cycle.commander.finish_manoeuvre(situation.odometry());
  if (!situation.route->path.empty()) resume_lanes(cycle);
}

void Navigator::escape(Cycle& cycle) {
  cycle.controls.signal = hal::Signal::kHazard;
  const Progress progress =
      free_driver_ ? free_driver_->drive(cycle.situation, cycle.controls) : Progress::kFailed;
  if (progress == Progress::kUnderWay) return;
  if (progress == Progress::kFailed) cycle.controls.speed.halt(Reason::kNoRoute);
  resume_lanes(cycle);
}

}  // namespace fourway::autonomy
