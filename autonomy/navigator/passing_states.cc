#include "autonomy/navigator/road_navigator.h"
#include "autonomy/navigator/road_rules.h"
#include "autonomy/planner/safety.h"

namespace fourway::autonomy {
// The states in which the car leaves its lane for a while, or finds that it cannot.
namespace {

/// A pass is under way from this far before the car leaves its lane.
constexpr double kPullingOutM = 10.0;
constexpr double kOutOfLaneM = 0.2;
/// What was seen to drive here will most likely drive on, so it is given this long. Any vehicle or
/// person gets the next before the road counts as closed.
constexpr double kMayDriveOnS = 12.0;
constexpr double kMayClearS = 22.0;
/// The rules want a length between the cars when pulling out, which begins a little way on.
constexpr double kPullOutLengths = 1.6;
constexpr double kCorneredS = 1.0;
/// A way past that has led nowhere this often is none.
constexpr int kMostDeadEnds = 2;
constexpr double kFollowedWithinM = 20.0;
constexpr double kNoseToNoseM = 2.0;
constexpr double kUsefulRetreatM = 1.0;
constexpr double kTightMarginM = 0.45;
constexpr double kPullingInSine = 0.1;

bool is_out_of_lane(const Cycle& cycle) {
  const RoutePlan& route = cycle.route();
  const LaneEdge& edge = route.path.section_at(route.front_axle_m)
                             .edge(route.left_m > 0.0 ? Side::kLeft : Side::kRight);
  return std::abs(route.left_m) + cycle.situation.body().width_m / 2.0 >
         edge.half_width_m + kOutOfLaneM;
}

bool is_leaving_lane(const Cycle& cycle, const RoadPlan& plan) {
  const std::optional<GiveWay>& excursion = plan.chosen().excursion;
  return excursion && excursion->from_m < cycle.route().front_axle_m + kPullingOutM;
}

bool is_met_head_on(const RoadPlan& plan) {
  const Cause& cause = plan.chosen().policy.stop.cause;
  return plan.chosen().use == RoadUse::kVerge ||
         (cause.reason == Reason::kOncoming && cause.kind != ObjectClass::kPerson);
}

/// Whether the plan is to drop back, or to stop out of lane for a road user.
bool is_giving_up(const Cycle& cycle, const RoadPlan& plan) {
  if (cycle.controls.speed.reason() == Reason::kAborting) return true;
  const Trajectory& chosen = plan.chosen();
  const bool is_for_other =
      chosen.policy.stop.cause.time_s < kInfinity ||
      (chosen.blocker && chosen.blocker->point.has_moved && chosen.use != RoadUse::kOwnLane);
  return is_out_of_lane(cycle) && is_for_other && chosen.excursion &&
         chosen.policy.stop.station_m < chosen.excursion->to_m + kPullingOutM;
}

bool is_lane_open(const RoadPlan& plan) {
  const Trajectory& chosen = plan.chosen();
  return chosen.risk == 0.0 && !chosen.blocker && chosen.policy.stop.cause.time_s == kInfinity;
}

/// Its own tracks would then take it further out.
bool is_pulling_in(const Cycle& cycle) {
  const RoutePlan& route = cycle.route();
  const double leftward = cross(route.path.pose_at(route.front_axle_m).direction,
                                cycle.situation.odometry().pose.direction);
  return std::copysign(1.0, route.left_m) * leftward < -kPullingInSine;
}

bool is_followed_closely(const Cycle& cycle) {
  const Pose& ours = cycle.situation.odometry().pose;
  return std::any_of(cycle.model.objects.begin(), cycle.model.objects.end(),
                     [&](const Object& object) {
                       const Vec2 local = ours.to_local(object.box.centre.position);
                       return local.x < 0.0 && local.x > -kFollowedWithinM &&
                              std::abs(local.y) < cycle.situation.body().width_m &&
                              dot(object.velocity_mps, ours.direction) > 0.0;
                     });
}

double wait_behind_s(const Situation& situation, const Blocker& blocker) {
  return std::max(situation.driver().timers.passing_s,
                  blocker.point.has_moved ? kMayDriveOnS : 0.0);
}

/// The count starts anew behind another thing, and once it has run out.
bool has_run_out_of_tries(bool is_same_blocker, int& dead_ends) {
  const bool has_run_out = is_same_blocker && dead_ends >= kMostDeadEnds;
  if (has_run_out || !is_same_blocker) dead_ends = 0;
  return has_run_out;
}

}  // namespace

Goal RoadNavigator::passing_goal(const Cycle& cycle, bool has_waited) const {
  Goal goal = lane_goal(cycle);
  goal.may_leave_lane = true;
  goal.may_pass_standing = has_waited || is_out_of_lane(cycle);
  goal.is_queueing = goal.is_queueing && !has_waited;
  return goal;
}

RoadNavigator::Step RoadNavigator::leave_lane(const Cycle& cycle, const RoadPlan& plan) const {
  if (is_met_head_on(plan) && !lines_.is_in_junction(cycle.route()))
    return Evade{cycle.situation.now};
  if (!is_passing(plan.chosen().use) || !is_leaving_lane(cycle, plan)) return {};
  return plan.obstruction ? Step(Pass{false, false, cycle.situation.now}) : Step(Overtake{});
}

/// A long vehicle that turns into our road may need the ground that the car is waiting on. If
/// waiting has not helped, all are locked until the car backs up close to the one behind.
RoadNavigator::Step RoadNavigator::make_room(const Cycle& cycle, const RoadPlan& plan,
                                             bool has_waited) {
  const double margin_m = has_waited ? kTightMarginM : Reversing::kUsualMarginM;
  const std::optional<Blocker>& blocker = plan.obstruction;
  if (!cycle.is_at_rest() || !blocker || blocker->point.kind != ObjectClass::kVehicle ||
      !blocker->point.has_moved || blocker->station_m > cycle.route().bumper_m + kNoseToNoseM ||
      free_distance_m(cycle.situation, 0.0, -kUsefulRetreatM, margin_m) < kUsefulRetreatM ||
      is_followed_closely(cycle))
    return {};
  // The stop has to be made again.
  lines_ = HoldLines(cycle.route());
  return Retreat{Reversing::to_stand_off(cycle.situation, blocker->station_m, margin_m)};
}

/// Algorithm IV.3.
RoadNavigator::Step RoadNavigator::drive(WaitPass& state, Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const bool is_new = !plan_ || plan_->tick != cycle.model.tick;
  cycle.controls.speed.halt(Reason::kObstacle);
  const RoadPlan& plan = pursue(cycle, [&] {
    Goal goal = state.may_pass ? passing_goal(cycle, true) : route_goal(cycle);
    goal.may_squeeze = state.may_squeeze;
    return goal;
  });
  cycle.controls.signal = hal::signal_for(turn_to(opposite(situation.map().drive_on)));
  if (is_met_head_on(plan)) return Evade{situation.now};
  if (!plan.obstruction) return following();
  // Having backed away from it is no reason to drive up to it again.
  const bool is_same = was_waited_for(plan.obstruction->station_m);
  if (!obstruction(cycle).is_blocked && !(state.has_backed_up && is_same)) return following();
  if (Step step = make_room(cycle, plan, state.may_pass); step.index() != 0) return step;
  if (plan.way_round == WayRound::kBusy) cycle.controls.speed.explain(Reason::kPassingLane);
  if (!is_new) return {};

  const Blocker& blocker = *plan.obstruction;
  if (has_run_out_of_tries(is_same, dead_ends_)) return Block{blocker.station_m, situation.now};
  const double gap_m = blocker.station_m - cycle.route().bumper_m;
  const bool may_back_up = !state.has_backed_up && gap_m < kSwingRoomM;
  if (is_passing(plan.chosen().use)) {
    if (may_back_up && blocker.is_central && gap_m < kPullOutLengths * situation.body().length_m)
      return BackUp{Reversing::to_stand_off(situation, blocker.station_m), state.since};
    return Pass{state.may_pass, state.may_squeeze, situation.now};
  }
  if (!state.may_pass) {
    state.may_pass = cycle.has_lasted(state.since, wait_behind_s(situation, blocker)) || is_same;
    if (state.may_pass) waited_for_m_ = blocker.station_m;
    return {};
  }
  if (plan.way_round != WayRound::kNone) return {};
  if (may_back_up)
    return BackUp{Reversing::to_stand_off(situation, blocker.station_m), state.since};
  if (!std::exchange(state.may_squeeze, true)) return {};
  return blocker.point.kind == ObjectClass::kLow || cycle.has_lasted(state.since, kMayClearS)
             ? Step(Block{blocker.station_m, situation.now})
             : Step();
}

RoadNavigator::Step RoadNavigator::drive(BackUp& state, Cycle& cycle) {
  if (is_followed_closely(cycle)) cycle.controls.speed.halt(Reason::kTraffic);
  if (!state.way.drive(cycle)) return {};
  plan_.reset();
  return WaitPass{state.waiting_since, true, true};
}

/// Algorithm IV.4.
RoadNavigator::Step RoadNavigator::drive(Pass& state, Cycle& cycle) {
  const Situation& situation = cycle.situation;
  extend_trail(situation, state.trail);
  const RoadPlan& plan = pursue(cycle, [&] {
    Goal goal = passing_goal(cycle, state.has_waited);
    goal.may_squeeze = state.may_squeeze;
    return goal;
  });
  if (!cycle.is_at_rest()) state.moved_at = situation.now;
  if (is_giving_up(cycle, plan)) return Abort{situation.now, std::move(state.trail)};
  const bool is_passing_on =
      is_passing(plan.chosen().use) &&
      (is_leaving_lane(cycle, plan) || plan.chosen().use == RoadUse::kSqueeze ||
       (plan.obstruction && plan.obstruction->station_m < waited_for_m_ + kSamePlaceM));
  if ((!is_passing_on && !is_out_of_lane(cycle)) ||
      (lines_.next() && is_at(situation, *lines_.next())))
    return following();
  if (!cycle.has_lasted(state.moved_at, kRoadblockS)) return {};
  const std::optional<Blocker>& blocker = plan.chosen().blocker;
  return blocker && plan.way_round == WayRound::kNone
             ? Step(Block{blocker->station_m, situation.now})
             : Step(following());
}

RoadNavigator::Step RoadNavigator::drive(Overtake& state, Cycle& cycle) {
  extend_trail(cycle.situation, state.trail);
  const RoadPlan& plan = pursue(cycle, [&] {
    Goal goal = passing_goal(cycle, false);
    goal.may_overtake = true;
    return goal;
  });
  if (lines_.next() && is_at(cycle.situation, *lines_.next())) return following();
  if (is_giving_up(cycle, plan) || (cycle.is_at_rest() && is_out_of_lane(cycle)))
    return Abort{cycle.situation.now, std::move(state.trail)};
  return is_out_of_lane(cycle) || (is_passing(plan.chosen().use) && is_leaving_lane(cycle, plan))
             ? Step()
             : Step(following());
}

/// The planner drops back behind whatever is alongside, and returns to the lane if it can.
RoadNavigator::Step RoadNavigator::drive(Abort& state, Cycle& cycle) {
  const Situation& situation = cycle.situation;
  extend_trail(situation, state.trail);
  const RoadPlan& plan = pursue(cycle, [&] { return passing_goal(cycle, true); });
  if (!is_out_of_lane(cycle) || (lines_.next() && is_at(situation, *lines_.next())))
    return following();
  const Trajectory& chosen = plan.chosen();
  const Cause& cause = chosen.policy.stop.cause;
  if (is_giving_up(cycle, plan)) {
    cycle.controls.speed.explain(Reason::kAborting);
  } else if (is_passing(chosen.use) && !chosen.blocker) {
    return Pass{true, false, situation.now, std::move(state.trail)};
  }
  const bool is_cornered =
      cause.reason == Reason::kObstacle ||
      (dot(cause.direction, situation.odometry().pose.direction) < 0.0 && !is_pulling_in(cycle));
  if (!cycle.is_at_rest() || !is_cornered) state.moved_at = situation.now;
  if (!cycle.has_lasted(state.moved_at, kCorneredS)) return {};
  if (cause.reason == Reason::kObstacle) ++dead_ends_;
  return Retreat{Reversing::along(situation, state.trail)};
}

/// It goes back only for as long as there is no way forward into the lane.
RoadNavigator::Step RoadNavigator::drive(Retreat& state, Cycle& cycle) {
  const RoadPlan& plan = fresh_plan(cycle, [&] { return lane_goal(cycle); });
  const bool is_needless = is_lane_open(plan);
  if (is_needless || is_followed_closely(cycle)) cycle.controls.speed.halt(Reason::kTraffic);
  if (!state.way.drive(cycle) && !(is_needless && cycle.is_at_rest())) return {};
  plan_.reset();
  return following();
}

/// Algorithm IV.5: out of the way, and back once nothing is coming.
RoadNavigator::Step RoadNavigator::drive(Evade& state, Cycle& cycle) {
  const RoadPlan& plan = pursue(cycle, [&] { return passing_goal(cycle, false); });
  if (is_met_head_on(plan)) {
    state.threatened_at = cycle.situation.now;
    if (plan.chosen().use == RoadUse::kVerge) cycle.controls.speed.explain(Reason::kOncoming);
  } else if (cycle.is_at_rest()) {
    cycle.controls.speed.halt(Reason::kOncoming);
  }
  return cycle.has_lasted(state.threatened_at, cycle.situation.driver().timers.evade_s)
             ? Step(following())
             : Step();
}

RoadNavigator::Step RoadNavigator::drive(Block& state, Cycle& cycle) {
  cycle.controls.speed.halt(Reason::kNoRoute);
  const RoadPlan& plan = pursue(cycle, [&] { return lane_goal(cycle); });
  if (!plan.obstruction ||
      (cycle.situation.now == state.since + 1 && route_round(cycle, state.station_m)))
    return following();
  if (!cycle.has_lasted(state.since, kEscapeAfterS)) return {};
  std::optional<Departure> escape = departure_for_escape(cycle.situation, obstruction(cycle));
  return escape ? Step(*std::move(escape)) : Step(following());
}

}  // namespace fourway::autonomy
