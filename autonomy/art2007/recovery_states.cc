#include "autonomy/art2007/navigator.h"
#include "autonomy/planner/zone/tasks.h"

namespace fourway::autonomy {

// What happens when a state's own ways out have got the car nowhere.
namespace {

/// Getting this far from where it was counts as progress, and this far as having left the trouble
/// behind.
constexpr double kProgressM = 12.0;
constexpr double kRecoveredM = 60.0;
/// Further than this from its path, the car is no longer on it.
constexpr double kOffTrackM = 7.5;
constexpr double kLostAfterS = 3.0;
constexpr double kAvoidAheadM = 8.0;
constexpr Tick kQuietTicks = to_ticks(20.0);
/// A jam clears sooner than a barrier is lifted.
constexpr Tick kJamTicks = to_ticks(120.0);

}  // namespace

void Navigator::watch_progress(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const Vec2 here = situation.odometry().pose.position;
  const std::vector<Track>& tracks = situation.perception->tracks();
  if (std::any_of(tracks.begin(), tracks.end(), std::mem_fn(&Track::is_moving)))
    traffic_seen_at_ = running_ticks_;
  if (distance(here, progress_.place) > kProgressM ||
      cycle.commander.checkpoints_behind() != progress_.checkpoints) {
    progress_.place = here;
    progress_.since = running_ticks_;
    progress_.checkpoints = cycle.commander.checkpoints_behind();
    if (distance(here, progress_.setback_place) > kRecoveredM) progress_.setbacks = 0;
  }
  const bool is_off_track =
      info_of(state_).is_on_route && std::abs(situation.route->left_m) > kOffTrackM;
  if (is_off_track) {
    cycle.commander.replan(situation.odometry());
    go(State::kInit);
  } else if (to_seconds(running_ticks_ - progress_.since) > info_of(state_).patience_s) {
    go(State::kReplan);
  }
}

bool Navigator::has_seen_traffic_lately() const {
  return traffic_seen_at_ && running_ticks_ - *traffic_seen_at_ < kQuietTicks;
}

/// First another route. If that has been tried here already, any way forward that there is.
void Navigator::replan(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const RoutePlan& route = *situation.route;
  cycle.controls.speed.halt(Reason::kPlanning);
  const bool has_tried_here = progress_.setbacks++ > 0;
  progress_.setback_place = situation.odometry().pose.position;
  progress_.since = running_ticks_;

  const std::optional<HoldLine>& gate = road_.intent().gate;
  const bool waits_for_junction =
      !route.path.empty() && gate && gate->hold_m - route.bumper_m < kProgressM;

  if (has_tried_here && !has_seen_traffic_lately() && !route.path.empty()) {
    if (std::optional<FreeTask> task = global_recovery_task(situation)) {
      go(State::kGlobalRecovery);
      free_driver_.emplace(situation.driver(), *std::move(task));
      return;
    }
  }
  // Only a turn can be swapped for another without turning round in the junction.
  const double avoided_m =
      waits_for_junction ? mix(gate->hold_m, gate->clear_m, 0.5) : route.bumper_m + kAvoidAheadM;
  const bool may_avoid =
      !route.path.empty() &&
      (waits_for_junction ? route.path.lane_at(avoided_m).kind != LaneKind::kRoad
                          : road_.offsets().blocker && !road_.is_queueing(situation));
  if (!may_avoid || !cycle.commander.avoid_blockage(
                        waits_for_junction ? avoided_m : road_.offsets().blocker->station_m,
                        situation.odometry(), cycle.world_tick + kJamTicks))
    cycle.commander.replan(situation.odometry());
  go(State::kInit);
}

void Navigator::find_track(Cycle& cycle) {
  if (!has_lasted(kLostAfterS) || !cycle.situation.odometry().is_at_rest()) return;
  const Mission& mission = cycle.situation.briefing->mission;
  std::optional<FreeTask> task = back_on_track_task(
      cycle.situation, mission.checkpoints[cycle.commander.checkpoints_behind()]);
  if (!task) throw std::runtime_error("no lane near the car leads to the next checkpoint");
  go(State::kBackOnTrack);
  free_driver_.emplace(cycle.situation.driver(), *std::move(task));
}

void Navigator::back_on_track(Cycle& cycle) {
  cycle.controls.signal = hal::Signal::kHazard;
  if (free_driver_->drive(cycle.situation, cycle.controls) == Progress::kUnderWay) return;
  cycle.commander.replan(cycle.situation.odometry());
  go(State::kInit);
}

}  // namespace fourway::autonomy
