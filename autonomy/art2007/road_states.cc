#include "autonomy/art2007/navigator.h"

#include <functional>
#include <utility>

namespace fourway::autonomy {
namespace {

constexpr double kComingMps = 1.0;
constexpr double kEvadeMps = 3.0;
constexpr double kOffLaneM = 1.3;

/// A queue that has not moved for this long is a breakdown, and one in a junction a jam.
constexpr double kQueuePatienceS = 45.0;
constexpr double kJamS = 10.0;
/// In traffic, the car at the head of a queue may have good reason to wait much longer.
constexpr double kBusyQueuePatienceS = 170.0;
/// The car escapes after this long held inside a junction, or by the safety check.
constexpr double kStalledS = 6.0;
constexpr double kRoadblockS = 5.0;
constexpr double kEscapeAfterS = 10.0;
/// What has stood in the next lane for this long is parked, and the plan of the pass allows for it.
constexpr double kParkedBesideS = 15.0;

constexpr double kEdgeRoundWithinM = 28.0;
/// A pass is worth starting if it gets this much further than staying in lane would.
constexpr double kPassGainM = 12.0;
constexpr double kPassAheadM = 22.0;
/// With less than this before the obstacle, the car has to back up to swing out.
constexpr double kSwingRoomM = 10.0;
constexpr double kApproachM = 30.0;
constexpr double kQueueWithinM = 15.0;
/// Barriers get lifted, so a road is tried again after this long.
constexpr Tick kBlockageTicks = to_ticks(900.0);

/// A way past the blocker, and the side that it goes out on.
struct Passing {
  Corridor corridor;
  Side side;
};

std::optional<Passing> find_passing(const Situation& situation, const OffsetPlan& present,
                                    Corridor corridor) {
  if (!present.blocker) return std::nullopt;
  const double blocker_m = present.blocker->station_m;
  const OffsetPlan wide = plan_offsets(situation, present.line, corridor);
  if (wide.blocker && wide.blocker->station_m < blocker_m + kPassGainM) return std::nullopt;
  const double widest_m = wide.line.widest_m(situation.route->front_axle_m, blocker_m + kPassGainM);
  return Passing{corridor, widest_m >= 0.0 ? Side::kLeft : Side::kRight};
}

bool is_free_to_pass(const Situation& situation, Side side, bool has_waited_long) {
  const Observation& lane = situation.observations->adjacent(side);
  const std::vector<Track>& tracks = situation.perception->tracks();
  return lane.is_clear ||
         (has_waited_long && !lane.is_blind &&
          std::none_of(tracks.begin(), tracks.end(), std::mem_fn(&Track::is_moving)));
}

/// A car that pulls away leaves scraps of itself in the grid for a moment.
bool is_by_a_moving_car(const Situation& situation, const Blocker& blocker) {
  const auto& tracks = situation.perception->tracks();
  return std::any_of(tracks.begin(), tracks.end(), [&](const Track& track) {
    return track.is_moving() && track.box().distance_m(blocker.point) < situation.body().length_m;
  });
}

}  // namespace

/// Something that only sticks in from the side is driven round without stopping, if the next lane
/// is clear.
void Navigator::try_edging_round(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const std::optional<Blocker>& blocker = road_.offsets().blocker;
  if (!blocker || blocker->is_central || situation.driver().strategies.always_stops_to_pass ||
      !situation.perception->has_new_sweep() ||
      blocker->station_m - situation.route->bumper_m > kEdgeRoundWithinM ||
      road_.is_in_junction(situation) || state_ == State::kPrepareChange ||
      situation.observations->nearest_forward.distance_m < kEdgeRoundWithinM ||
      is_by_a_moving_car(situation, *blocker)) {
    return;
  }
  std::optional<Passing> way = find_passing(situation, road_.offsets(), Corridor::kWholeRoad);
  if (!way) way = find_passing(situation, road_.offsets(), Corridor::kSqueeze);
  if (way && situation.observations->adjacent(way->side).is_clear) {
    begin_pass(way->corridor);
  }
}

void Navigator::handle_obstruction(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const bool is_blocked = road_.is_blocked(situation);
  const bool is_held = is_blocked || (situation.odometry().is_at_rest() && is_overruled_);
  const bool was_blocked = std::exchange(was_blocked_, is_blocked);
  if (!is_held || is_blocked != was_blocked) timer_start_ = running_ticks_;
  const double held_s = to_seconds(running_ticks_ - timer_start_);
  if (!is_held) {
    try_edging_round(cycle);
  } else if (!is_blocked || road_.is_in_junction(situation)) {
    if (held_s > kStalledS) begin_escape(cycle);
  } else if (!road_.is_queueing(situation) ||
             held_s > (has_seen_traffic_lately() ? kBusyQueuePatienceS : kQueuePatienceS)) {
    go(State::kWaitPass);
  }
}

void Navigator::begin_pass(Corridor corridor) {
  passing_corridor_ = corridor;
  passed_at_m_ = road_.offsets().blocker ? road_.offsets().blocker->station_m : -kInfinity;
  trail_.clear();
  go(State::kPass);
}

State Navigator::state_on_route(const Situation& situation) const {
  const RoutePlan& route = *situation.route;
  if (is_preparing_change(situation)) return State::kPrepareChange;
  if (route.path.lane_at(route.front_axle_m).kind == LaneKind::kChange) return State::kChange;
  if (road_.is_in_junction(situation)) return State::kCross;
  const std::optional<HoldLine>& gate = road_.intent().gate;
  const bool is_near = gate && gate->hold_m - route.bumper_m < kApproachM;
  if (road_.is_blocked(situation)
          ? road_.is_queueing(situation)
          : is_near && situation.observations->nearest_forward.distance_m < kQueueWithinM)
    return State::kQueue;
  return is_near ? State::kApproach : State::kFollow;
}

void Navigator::follow(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  road_.drive(situation, Corridor::kOwnLane, cycle.controls);
  state_ = state_on_route(situation);
  if (try_putting_off_change(cycle) || try_aborting_change(cycle) || try_getting_by(cycle)) return;
  const std::optional<HoldLine>& gate = road_.intent().gate;
  if (gate && road_.is_at_gate(situation)) {
    cycle.controls.speed.halt(Reason::kStopLine);
    if (gate->stop) road_.note_stop(cycle.world_tick);
    cars_ahead_ = 0;
    go(gate->stop ? State::kWaitStop : State::kWaitCross);
  } else if (road_.is_head_on(situation)) {
    go(State::kEvade);
  } else if (gate || !begin_manoeuvre(cycle)) {
    handle_obstruction(cycle);
  }
}

/// Algorithm IV.2.
void Navigator::wait_stop(Cycle& cycle) {
  const DriverProfile::Timers& timers = cycle.situation.driver().timers;
  const Observation& intersection = cycle.situation.observations->intersection;
  cycle.controls.speed.halt(intersection.count > 0 ? Reason::kPrecedence : Reason::kStopLine);
  road_.drive(cycle.situation, Corridor::kOwnLane, cycle.controls);
  if (intersection.is_applicable && intersection.count != cars_ahead_) {
    cars_ahead_ = intersection.count;
    timer_start_ = running_ticks_;
  }
  if ((has_lasted(timers.stop_line_s) && intersection.is_clear) ||
      running_ticks_ - timer_start_ >= to_ticks(timers.precedence_s)) {
    go(State::kWaitCross);
  }
}

void Navigator::wait_cross(Cycle& cycle) {
  const Observation& merging = cycle.situation.observations->merging;
  cycle.controls.speed.halt(merging.is_blind ? Reason::kCannotSee : Reason::kTraffic);
  const std::optional<HoldLine> before = road_.intent().gate;
  road_.drive(cycle.situation, Corridor::kOwnLane, cycle.controls);
  const std::optional<HoldLine>& gate = road_.intent().gate;
  if (try_putting_off_change(cycle)) return;
  if (merging.jam == Jam::kNone) timer_start_ = running_ticks_;
  const bool was_let_through = !gate || !before || gate->hold_m != before->hold_m;
  if (was_let_through || (merging.is_applicable && merging.is_clear) ||
      (merging.jam != Jam::kNone && merging.time_s == kInfinity &&
       running_ticks_ - timer_start_ >
           to_ticks(merging.jam == Jam::kInside ? kJamS : kQueuePatienceS))) {
    if (!was_let_through) road_.pass_gate(cycle.situation);
    go(State::kFollow);
  }
}

/// Algorithm IV.3.
void Navigator::wait_pass(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  cycle.controls.speed.halt(Reason::kObstacle);
  road_.drive(situation, Corridor::kOwnLane, cycle.controls);
  const std::optional<Blocker>& blocker = road_.offsets().blocker;
  if (road_.is_head_on(situation)) return go(State::kEvade);
  if (!blocker || !road_.is_blocked(situation)) return go(State::kFollow);
  cycle.controls.signal = hal::Signal::kLeft;
  if (!situation.perception->has_new_sweep() ||
      !(has_backed_up_ || has_lasted(situation.driver().timers.passing_s)))
    return;

  const double gap_m = blocker->station_m - situation.route->bumper_m;
  if (gap_m < kSwingRoomM && blocker->is_central && !has_backed_up_) return go(State::kBackUp);
  std::optional<Passing> way = find_passing(situation, road_.offsets(), Corridor::kWholeRoad);
  if (!way && gap_m < kSwingRoomM && !has_backed_up_) return go(State::kBackUp);
  if (!way) way = find_passing(situation, road_.offsets(), Corridor::kSqueeze);
  if (!way) {
    blocked_at_m_ = blocker->station_m;
    go(State::kBlock);
  } else if (is_free_to_pass(situation, way->side, has_lasted(kParkedBesideS))) {
    begin_pass(way->corridor);
  } else {
    cycle.controls.speed.explain(Reason::kPassingLane);
  }
}

/// Algorithm IV.4.
void Navigator::pass(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const Corridor corridor = watch_pass(cycle);
  road_.drive(situation, corridor, cycle.controls);
  cycle.controls.speed.slow_to(situation.driver().speed.passing_mps, 0.0, Reason::kManoeuvre);
  if (state_ != State::kPass) return;
  const OffsetPlan& offsets = road_.offsets();
  const double here_m = situation.route->front_axle_m;
  const double widest_m = offsets.line.widest_m(here_m, here_m + kPassAheadM);
  const bool is_back =
      std::abs(widest_m) <=
      room_in_lane_m(situation, here_m, widest_m > 0.0 ? Side::kLeft : Side::kRight);
  const bool is_squeezing = passing_corridor_ == Corridor::kSqueeze && offsets.narrow_m &&
                            *offsets.narrow_m < here_m + kPassAheadM;
  if (road_.is_at_gate(situation) ||
      (is_back && !is_squeezing &&
       (offsets.blocker || !plan_offsets(situation, offsets.line, Corridor::kOwnLane).blocker))) {
    return go(State::kFollow);
  }
  if (!situation.odometry().is_at_rest()) timer_start_ = running_ticks_;
  if (running_ticks_ - timer_start_ < to_ticks(kRoadblockS)) return;
  if (offsets.blocker && road_.is_blocked(situation)) {
    blocked_at_m_ = offsets.blocker->station_m;
    go(State::kBlock);
  } else {
    go(State::kFollow);
  }
}

/// Algorithm IV.5: leave the lane to the right, wait, and return once nothing is coming.
void Navigator::evade(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const RoutePlan& route = *situation.route;
  const Observation& ahead = situation.observations->nearest_forward;
  const bool is_coming = !ahead.is_clear && ahead.speed_mps < -kComingMps;
  const bool is_out =
      -route.left_m > route.path.section_at(route.front_axle_m).right.half_width_m + kOffLaneM &&
      dot(route.path.pose_at(route.front_axle_m).direction, situation.odometry().pose.direction) >
          portable::cos(radians(6.0));
  const bool may_leave = is_coming && situation.observations->adjacent_right.is_clear;
  cycle.controls.speed.slow_to(kEvadeMps, 0.0, Reason::kOncoming);
  if (is_out || !may_leave) cycle.controls.speed.halt(Reason::kOncoming);
  road_.drive(situation, Corridor::kShoulder, cycle.controls);
  cycle.controls.signal = is_out ? hal::Signal::kHazard : hal::Signal::kRight;

  // The timer runs from when the other car has gone by, which includes its being alongside.
  const Observation& behind = situation.observations->nearest_backward;
  if (is_coming || (!behind.is_clear && behind.distance_m < situation.body().length_m))
    timer_start_ = running_ticks_;
  if (running_ticks_ - timer_start_ >= to_ticks(situation.driver().timers.evade_s)) {
    road_.keep_up_with(situation, true);
    go(State::kFollow);
  }
}

void Navigator::block(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  cycle.controls.speed.halt(Reason::kNoRoute);
  road_.drive(situation, Corridor::kOwnLane, cycle.controls);
  if (!road_.offsets().blocker) return go(State::kFollow);
  if (running_ticks_ == entered_ + 1 &&
      cycle.commander.avoid_blockage(blocked_at_m_, situation.odometry(),
                                     cycle.world_tick + kBlockageTicks)) {
    resume_lanes(cycle);
  } else if (has_lasted(kEscapeAfterS) && !begin_escape(cycle)) {
    go(State::kFollow);
  }
}

}  // namespace fourway::autonomy
