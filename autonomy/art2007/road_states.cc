#include "autonomy/art2007/road_states.h"

#include <functional>
#include <utility>
#include "autonomy/art2007/intruders.h"
#include "autonomy/navigator/road_rules.h"

namespace fourway::autonomy::art2007 {
namespace {

constexpr double kComingMps = 1.0;
constexpr double kEvadeMps = 3.0;
/// An evading car is out of the way once it is this far off its lane, and this nearly parallel.
constexpr double kOffLaneM = 1.3;
constexpr double kParallelRad = radians(6.0);

/// What has stood in the next lane for this long is parked, and the plan of the pass allows for it.
constexpr double kParkedBesideS = 15.0;

constexpr double kEdgeRoundWithinM = 28.0;
/// A pass is worth starting if it gets this much further than staying in lane would.
constexpr double kPassGainM = 12.0;
constexpr double kPassAheadM = 22.0;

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

void RoadStates::observe(const Briefing& briefing, const Perception& perception,
                         const RoutePlan& route, Tick now) {
  const ObserverContext context{&briefing, &perception, &route, &intent(), now};
  observations_ = observers_.observe(context);
  if (!route.path.empty()) observations_.intruder_m = find_intruder_m(context);
}

void RoadStates::go(State next) {
  if (next != State::kWaitPass && next != State::kBackUp) has_backed_up_ = false;
  state_ = next;
  entered_ = timer_start_ = running_ticks_;
  backing_.reset();
}

void RoadStates::start(autonomy::Cycle& outer) {
  running_ticks_ = outer.situation.now;
  road_.keep_up_with(situation_of(outer), true);
  go(State::kFollow);
}

void RoadStates::keep_lane(autonomy::Cycle& outer) {
  const bool is_out = state_ == State::kPass || state_ == State::kAbort;
  road_.drive(situation_of(outer), is_out ? Corridor::kHold : Corridor::kOwnLane, outer.controls);
}

Obstruction RoadStates::obstruction(const autonomy::Cycle& outer) const {
  const std::optional<Blocker>& blocker = road_.offsets().blocker;
  return {intent().gate, blocker ? std::optional(blocker->station_m) : std::nullopt,
          road_.is_blocked(situation_of(outer)), road_.is_queueing(situation_of(outer))};
}

void RoadStates::run(Cycle& cycle) {
  switch (state_) {
    case State::kWaitStop:
      return wait_stop(cycle);
    case State::kWaitCross:
      return wait_cross(cycle);
    case State::kWaitPass:
      return wait_pass(cycle);
    case State::kBackUp:
      return back_up(cycle);
    case State::kPass:
      return pass(cycle);
    case State::kAbort:
      return abort(cycle);
    case State::kRetreat:
      return retreat(cycle);
    case State::kEvade:
      return evade(cycle);
    case State::kBlock:
      return block(cycle);
    default:
      return follow(cycle);
  }
}

std::optional<Departure> RoadStates::drive(autonomy::Cycle& outer) {
  running_ticks_ = outer.situation.now;
  Cycle cycle{outer, situation_of(outer), outer.controls};
  road_.keep_up_with(cycle.situation);
  run(cycle);
  return std::move(cycle.departure);
}

bool RoadStates::begin_escape(Cycle& cycle) {
  timer_start_ = running_ticks_;
  cycle.departure = departure_for_escape(cycle.situation, obstruction(cycle.outer));
  return cycle.departure.has_value();
}

void RoadStates::back_up(Cycle& cycle) {
  const Observation& behind = observations_.nearest_backward;
  if (!backing_)
    backing_ = Reversing::to_stand_off(cycle.situation,
                                       obstruction(cycle.outer).blocker_m.value_or(kInfinity));
  if (!behind.is_clear && behind.speed_mps > kComingMps)
    cycle.controls.speed.halt(Reason::kTraffic);
  if (!backing_->drive(cycle.outer)) return;
  has_backed_up_ = true;
  go(State::kWaitPass);
}

/// Something that only sticks in from the side is driven round without stopping, if the next lane
/// is clear.
void RoadStates::try_edging_round(Cycle& cycle) {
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

void RoadStates::handle_obstruction(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const bool is_blocked = road_.is_blocked(situation);
  const bool is_held =
      is_blocked || (situation.odometry().is_at_rest() && cycle.outer.was_overruled);
  const bool was_blocked = std::exchange(was_blocked_, is_blocked);
  if (!is_held || is_blocked != was_blocked) timer_start_ = running_ticks_;
  const double held_s = to_seconds(running_ticks_ - timer_start_);
  if (!is_held) {
    try_edging_round(cycle);
  } else if (!is_blocked || road_.is_in_junction(situation)) {
    if (held_s > kStalledS) begin_escape(cycle);
  } else if (has_run_out_of_patience(cycle.outer, obstruction(cycle.outer), timer_start_)) {
    go(State::kWaitPass);
  }
}

void RoadStates::begin_pass(Corridor corridor) {
  passing_corridor_ = corridor;
  passed_at_m_ = road_.offsets().blocker ? road_.offsets().blocker->station_m : -kInfinity;
  trail_.clear();
  go(State::kPass);
}

void RoadStates::follow(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  road_.drive(situation, Corridor::kOwnLane, cycle.controls);
  const Obstruction ahead = obstruction(cycle.outer);
  state_ = state_on_route(situation, ahead, road_.is_in_junction(situation),
                          observations_.nearest_forward.distance_m);
  if (try_putting_off_change(cycle) || try_aborting_change(cycle)) return;
  const std::optional<HoldLine>& gate = road_.intent().gate;
  if (gate && road_.is_at_gate(situation)) {
    const LineOrder order = situation.order_at(*gate);
    cycle.controls.speed.halt(gate->light ? Reason::kLight : Reason::kStopLine);
    if (order == LineOrder::kWaitForGreen) return;
    if (order == LineOrder::kStopFirst) road_.note_stop(cycle.outer.world_tick);
    cars_ahead_ = 0;
    go(order == LineOrder::kStopFirst ? State::kWaitStop : State::kWaitCross);
  } else if (road_.is_head_on(situation)) {
    go(State::kEvade);
  } else {
    cycle.departure = departure_for_manoeuvre(situation, ahead);
    if (!cycle.departure) handle_obstruction(cycle);
  }
}

/// Algorithm IV.2.
void RoadStates::wait_stop(Cycle& cycle) {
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

void RoadStates::wait_cross(Cycle& cycle) {
  const Observation& merging = cycle.situation.observations->merging;
  cycle.controls.speed.halt(merging.is_blind ? Reason::kCannotSee : Reason::kTraffic);
  const std::optional<HoldLine> before = road_.intent().gate;
  road_.drive(cycle.situation, Corridor::kOwnLane, cycle.controls);
  const std::optional<HoldLine>& gate = road_.intent().gate;
  if (try_putting_off_change(cycle)) return;

  const bool was_let_through = !gate || !before || gate->hold_m != before->hold_m;
  if (gate && cycle.situation.order_at(*gate) == LineOrder::kWaitForGreen) {
    go(State::kFollow);
  } else if (was_let_through || (merging.is_applicable && merging.is_clear)) {
    if (!was_let_through) road_.pass_gate(cycle.situation);
    go(State::kFollow);
  }
}

/// Algorithm IV.3.
void RoadStates::wait_pass(Cycle& cycle) {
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
void RoadStates::pass(Cycle& cycle) {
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
void RoadStates::evade(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const RoutePlan& route = *situation.route;
  const Observation& ahead = situation.observations->nearest_forward;
  const bool is_coming = !ahead.is_clear && ahead.speed_mps < -kComingMps;
  const bool is_out =
      -route.left_m > route.path.section_at(route.front_axle_m).right.half_width_m + kOffLaneM &&
      dot(route.path.pose_at(route.front_axle_m).direction, situation.odometry().pose.direction) >
          portable::cos(kParallelRad);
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

void RoadStates::block(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  cycle.controls.speed.halt(Reason::kNoRoute);
  road_.drive(situation, Corridor::kOwnLane, cycle.controls);
  if (!road_.offsets().blocker) return go(State::kFollow);
  const bool has_way_round =
      running_ticks_ == entered_ + 1 && route_round(cycle.outer, blocked_at_m_);
  if (has_way_round || (has_lasted(kEscapeAfterS) && !begin_escape(cycle))) go(State::kFollow);
}

}  // namespace fourway::autonomy::art2007
