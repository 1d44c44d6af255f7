#include "autonomy/navigator/road_navigator.h"

#include "autonomy/navigator/lane_choice.h"
#include "autonomy/navigator/road_rules.h"

namespace fourway::autonomy {
namespace {

constexpr Tick kLaneChoiceEveryTicks = to_ticks(0.5);
constexpr double kWatchStopsWithinM = 45.0;
/// Turning round takes the road this near to the car, for this long.
constexpr double kTurningRoomM = 9.0;
constexpr double kTurningS = 10.0;
constexpr double kSettledM = 0.6;
/// A blocking point this near to an object's box is part of that object.
constexpr double kPartOfObjectM = 0.6;

double gap_to_lead_m(const RoadPlan& plan, const RoutePlan& route) {
  double gap_m = kInfinity;
  for (const Lead& lead : plan.chosen().policy.leads)
    gap_m = std::min(gap_m, lead.station_m - route.front_axle_m);
  return gap_m;
}

bool waits_for_traffic(const RoadPlan& plan) {
  return plan.chosen().policy.stop.cause.reason == Reason::kTraffic;
}

/// A wait for traffic with nobody coming is one for a queue in or beyond the junction.
bool waits_for_jam(const RoadPlan& plan) {
  return waits_for_traffic(plan) && plan.chosen().policy.stop.cause.time_s == kInfinity;
}

bool shows_hazard_lights(const WorldModel& model, Vec2 part) {
  return std::any_of(model.objects.begin(), model.objects.end(), [&](const Object& object) {
    return object.signal == hal::Signal::kHazard && object.box.distance_m(part) < kPartOfObjectM;
  });
}

}  // namespace

State RoadNavigator::state() const {
  // In the order of `AnyState`.
  constexpr std::array kNames{State::kFollow,   State::kWaitStop, State::kWaitCross,
                              State::kWaitPass, State::kBackUp,   State::kPass,
                              State::kOvertake, State::kAbort,    State::kRetreat,
                              State::kEvade,    State::kBlock};
  static_assert(kNames.size() == std::variant_size_v<AnyState>);
  const auto* on_route = std::get_if<OnRoute>(&state_);
  return on_route != nullptr ? on_route->name : kNames[state_.index()];
}

int RoadNavigator::cars_before() const {
  const auto* waiting = std::get_if<WaitStop>(&state_);
  return waiting != nullptr ? waiting->cars_before : 0;
}

void RoadNavigator::start(Cycle& cycle) {
  *this = {};
  keep_up_with_route(cycle);
}

void RoadNavigator::keep_up_with_route(Cycle& cycle) {
  if (std::exchange(route_version_, cycle.route().version) == cycle.route().version) return;
  lines_ = HoldLines(cycle.route());
  plan_.reset();
  lanes_ = {};
  waited_for_m_ = -kInfinity;
  dead_ends_ = 0;
  idling_ = {};
}

bool RoadNavigator::is_queueing(const Cycle& cycle) const {
  if (!plan_ || !plan_->obstruction) return false;
  const Blocker& blocker = *plan_->obstruction;
  // Riders wait at the side of the lane, where a car would be parked.
  const bool is_traffic = blocker.is_central || blocker.point.has_moved ||
                          blocker.point.kind == ObjectClass::kTwoWheeler;
  if (!is_traffic || blocker.point.kind == ObjectClass::kLow || was_waited_for(blocker.station_m))
    return false;
  if (shows_hazard_lights(cycle.model, blocker.point.point)) return false;
  std::vector<Box> vehicles;
  vehicles.reserve(cycle.model.objects.size());
  for (const Object& object : cycle.model.objects) vehicles.push_back(object.box);
  return is_queue(cycle.route(), blocker.station_m, vehicles) ||
         (blocker.point.has_moved &&
          is_long_queue(cycle.route(), blocker.station_m, cycle.model.objects));
}

Obstruction RoadNavigator::obstruction(const Cycle& cycle) const {
  if (route_version_ != cycle.route().version) return {};
  Obstruction ahead{lines_.next(), std::nullopt};
  if (!plan_ || !plan_->obstruction) return ahead;
  ahead.blocker_m = plan_->obstruction->station_m;
  ahead.is_blocked =
      cycle.is_at_rest() && !is_change(plan_->chosen().use) &&
      *ahead.blocker_m - cycle.route().bumper_m < plan_->stand_off_m + kBlockedSlackM;
  ahead.is_queueing = is_queueing(cycle);
  return ahead;
}

bool RoadNavigator::is_clear_to_turn(const Cycle& cycle) const {
  const Pose& ours = cycle.situation.odometry().pose;
  for (const Prediction& other : cycle.predictions) {
    // What may not exist is no reason to wait for ever. The turn itself yields to what then shows.
    const bool is_known =
        other.evidence != Evidence::kHidden && other.evidence != Evidence::kGlimpsed;
    for (const PathSample& sample : other.paths.front().samples) {
      if (is_known && sample.soonest_s < kTurningS &&
          dot(sample.pose.direction, ours.direction) < 0.0 &&
          distance(sample.pose.position, ours.position) < kTurningRoomM)
        return false;
    }
  }
  return true;
}

Goal RoadNavigator::lane_goal(const Cycle& cycle) const {
  Goal goal;
  lines_.fill(cycle.situation, goal);
  goal.is_queueing = is_queueing(cycle);
  return goal;
}

Goal RoadNavigator::route_goal(const Cycle& cycle) {
  Goal goal = lane_goal(cycle);
  if (!plan_ || lines_.is_in_junction(cycle.route())) return goal;
  const bool is_moving_over =
      is_change(plan_->chosen().use) && std::abs(cycle.route().left_m) > kSettledM;
  if (!is_moving_over && cycle.model.tick % kLaneChoiceEveryTicks < hal::kTicksPerSweep)
    lanes_ = {lane_use(cycle, *plan_, Side::kLeft), lane_use(cycle, *plan_, Side::kRight)};
  goal.lanes = lanes_;
  goal.may_leave_lane = state() != State::kPrepareChange && !goal.is_queueing &&
                        !cycle.situation.driver().strategies.always_stops_to_pass;
  goal.may_overtake = may_overtake(cycle, *plan_);
  return goal;
}

void RoadNavigator::replan(Cycle& cycle, const Goal& goal) {
  const std::optional<HoldLine>& line = lines_.next();
  if (line && line->stop && line->hold_m - cycle.route().bumper_m < kWatchStopsWithinM)
    precedence_.watch(cycle.situation.map(), *line->stop, cycle.model);
  plan_ =
      plan_road({cycle.situation.briefing, &cycle.route(), &cycle.model, &cycle.predictions, &goal},
                plan_ ? &*plan_ : nullptr);
}

const RoadPlan& RoadNavigator::follow_plan(Cycle& cycle) {
  const RoadPlan& plan = plan_.value();
  follow(plan, cycle.situation, cycle.world_tick, cycle.controls);
  const RoutePlan& route = cycle.route();
  const bool is_turning =
      route.path.turn_within(route.front_axle_m, route.bumper_m + kSettledM) != Turn::kStraight;
  if (cycle.controls.signal == hal::Signal::kNone || is_turning)
    cycle.controls.signal = turn_signal(cycle.route(), lines_.next());
  return plan;
}

void RoadNavigator::keep_lane(Cycle& cycle) {
  keep_up_with_route(cycle);
  const bool is_out =
      std::holds_alternative<Pass>(state_) || std::holds_alternative<Overtake>(state_);
  pursue(cycle, [&] { return is_out ? passing_goal(cycle, true) : lane_goal(cycle); });
}

std::optional<Departure> RoadNavigator::drive(Cycle& cycle) {
  keep_up_with_route(cycle);
  lines_.update(cycle.situation);
  Step step = std::visit([&](auto& state) { return drive(state, cycle); }, state_);
  if (auto* departure = std::get_if<Departure>(&step)) return std::move(*departure);
  if (auto* next = std::get_if<AnyState>(&step)) state_ = std::move(*next);
  return std::nullopt;
}

bool RoadNavigator::was_waited_for(std::optional<double> blocker_m) const {
  return blocker_m && std::abs(*blocker_m - waited_for_m_) < kSamePlaceM;
}

bool RoadNavigator::has_queue_broken_down(const Cycle& cycle, double blocker_m) {
  const Tick now = cycle.situation.now;
  if (std::abs(blocker_m - idling_.blocker_m) > kSamePlaceM) idling_ = {blocker_m, now};
  const Tick step = now - std::exchange(idling_.counted_to, now);
  if (!may_wait_for_traffic(cycle, blocker_m)) idling_.ticks += step;
  return to_seconds(idling_.ticks) > kQueuePatienceS;
}

RoadNavigator::Step RoadNavigator::handle_obstruction(OnRoute& state, Cycle& cycle,
                                                      const Obstruction& ahead) {
  const Tick now = cycle.situation.now;
  if (!ahead.is_blocked && !(cycle.is_at_rest() && cycle.was_overruled)) {
    state.held_since.reset();
    return {};
  }
  const Tick since = *(state.held_since = state.held_since.value_or(now));
  if (ahead.is_blocked && ahead.blocker_m && !lines_.is_in_junction(cycle.route())) {
    return has_queue_broken_down(cycle, *ahead.blocker_m) ||
                   has_run_out_of_patience(cycle, ahead, since) || was_waited_for(ahead.blocker_m)
               ? Step(WaitPass{ahead.is_queueing ? since : now})
               : Step();
  }
  // A vehicle that has driven into the junction will most likely drive out of it.
  const bool may_drive_on = plan_ && plan_->obstruction && plan_->obstruction->point.has_moved;
  const double jam_s = cycle.has_seen_traffic_lately ? kQueuePatienceS : 2.0 * kJamS;
  if (!cycle.has_lasted(since, may_drive_on ? jam_s : kStalledS)) return {};
  state.held_since.reset();
  std::optional<Departure> escape = departure_for_escape(cycle.situation, ahead);
  return escape ? Step(*std::move(escape)) : Step();
}

RoadNavigator::Step RoadNavigator::arrive_at(const HoldLine& line, Cycle& cycle) {
  const Tick now = cycle.situation.now;
  const LineOrder order = cycle.situation.order_at(line);
  cycle.controls.speed.halt(line.light ? Reason::kLight : Reason::kStopLine);
  if (order == LineOrder::kWaitForGreen) return {};
  if (order == LineOrder::kStopFirst) return WaitStop{now, cycle.world_tick, 0, now};
  lines_.release();
  return WaitCross{line.hold_m, now};
}

RoadNavigator::Step RoadNavigator::drive(OnRoute& state, Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const RoadPlan& plan = pursue(cycle, [&] { return route_goal(cycle); });
  const Obstruction ahead = obstruction(cycle);
  const bool was_changing = state.name == State::kChange;
  state.name = state_on_route(situation, ahead, lines_.is_in_junction(cycle.route()),
                              gap_to_lead_m(plan, cycle.route()));
  if ((is_change(plan.chosen().use) || was_changing) && std::abs(cycle.route().left_m) > kSettledM)
    state.name = State::kChange;

  if (has_changed_lane(cycle.route(), plan)) {
    cycle.commander.replan(situation.odometry());
    return {};
  }
  if (!is_change(plan.chosen().use) &&
      put_off_change(cycle, ahead, {!waits_for_traffic(plan), waits_for_jam(plan), std::nullopt}))
    return {};
  if (ahead.hold_line && is_at(situation, *ahead.hold_line))
    return arrive_at(*ahead.hold_line, cycle);
  if (Step step = leave_lane(cycle, plan); step.index() != 0) return step;
  if (std::optional<Departure> departure = departure_for_manoeuvre(situation, ahead))
    return *std::move(departure);
  return handle_obstruction(state, cycle, ahead);
}

/// Algorithm IV.2.
RoadNavigator::Step RoadNavigator::drive(WaitStop& state, Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const DriverProfile::Timers& timers = situation.driver().timers;
  const std::optional<HoldLine>& line = lines_.next();
  cycle.controls.speed.halt(state.cars_before > 0 ? Reason::kPrecedence : Reason::kStopLine);
  pursue(cycle, [&] { return lane_goal(cycle); });
  if (!line || !line->stop) return Departure{};
  if (situation.order_at(*line) != LineOrder::kStopFirst)
    return WaitCross{line->hold_m, situation.now};
  const int cars_before = precedence_.count_before(situation.map(), *line->stop, state.stopped_at);
  if (std::exchange(state.cars_before, cars_before) != cars_before)
    state.count_since = situation.now;
  if (!(cars_before == 0 ? cycle.has_lasted(state.since, timers.stop_line_s)
                         : cycle.has_lasted(state.count_since, timers.precedence_s)))
    return {};
  lines_.release();
  return WaitCross{line->hold_m, situation.now};
}

RoadNavigator::Step RoadNavigator::drive(WaitCross& state, Cycle& cycle) {
  const RoadPlan& plan = pursue(cycle, [&] {
    Goal goal = lane_goal(cycle);
    goal.keeps_junction_clear = !state.has_given_up_on_jam;
    // What stands right at the line has to be got round before the junction can be tried.
    if (std::abs(cycle.route().left_m) > kSettledM)
      goal.may_leave_lane = goal.may_pass_standing = true;
    return goal;
  });
  const Obstruction ahead = obstruction(cycle);
  if (!ahead.hold_line || ahead.hold_line->hold_m != state.hold_m ||
      lines_.owes_stop(cycle.situation) ||
      put_off_change(cycle, ahead, {!waits_for_traffic(plan), waits_for_jam(plan), state.since}))
    return following();
  if (Step step = make_room(cycle, plan, state.has_given_up_on_jam); step.index() != 0) return step;
  state.jammed_since = waits_for_jam(plan) || ahead.is_blocked
                           ? std::optional(state.jammed_since.value_or(cycle.situation.now))
                           : std::nullopt;
  const bool is_inside = ahead.blocker_m.value_or(kInfinity) < ahead.hold_line->clear_m;
  if (!state.jammed_since ||
      !cycle.has_lasted(*state.jammed_since, is_inside ? kJamS : kQueuePatienceS))
    return {};
  state.has_given_up_on_jam = true;
  if (!ahead.is_blocked || waits_for_traffic(plan)) return {};
  lines_.enter(cycle.situation);
  return following();
}

}  // namespace fourway::autonomy
