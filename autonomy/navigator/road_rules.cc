#include "autonomy/navigator/road_rules.h"

#include "autonomy/planner/zone/tasks.h"

namespace fourway::autonomy {
namespace {

/// The rules allow a metre, and the car's idea of where it is takes up a little of that.
constexpr double kAtHoldLineM = 0.88;
constexpr double kStopToleranceM = 0.15;

constexpr double kSignalBeforeM = 30.0;
constexpr double kApproachM = 30.0;
constexpr double kQueueWithinM = 15.0;

constexpr double kQueuedCarM = 9.0;
constexpr double kQueueSlackM = 8.0;
constexpr double kQueueReachM = 90.0;
constexpr double kInLaneM = 1.5;
/// A bus or a truck that stands this far askew is not waiting its turn.
constexpr double kAskewCosine = 0.87;
/// In traffic, the car at the head of a queue may have good reason to wait much longer.
constexpr double kBusyQueuePatienceS = 170.0;
/// A driver waits for traffic that is this near to the junction, or will be within this time.
constexpr double kInJunctionM = 15.0;
constexpr double kGivenWayToS = 8.0;

constexpr Tick kThinkEveryTicks = to_ticks(0.5);
/// Putting a change off may add this much to the route.
constexpr double kPuttingOffS = 3.0;
constexpr double kPutOffWithinM = 30.0;
/// At the last chance to change, the car waits this long before it takes another way.
constexpr double kLastChanceS = 15.0;
constexpr double kLastChanceTakenS = 4.0;
/// A change is not tried again for so long, if traffic or if something standing was in its way.
constexpr Tick kBusyTicks = to_ticks(30.0);
constexpr Tick kTakenTicks = to_ticks(400.0);

constexpr double kAtZoneM = 0.5;
constexpr double kAtUTurnM = 1.5;
/// A manoeuvre may start this far early if the car can get no nearer.
constexpr double kEarlyStartM = 14.0;
constexpr double kEscapeBeyondM = 8.0;
/// Barriers get lifted, so a road is tried again after this long.
constexpr Tick kBlockageTicks = to_ticks(900.0);

/// Whether a vehicle stands on the route, in the `within_m` beyond a station.
bool is_in_line(const RoutePlan& route, const Box& vehicle, double from_m, double within_m) {
  const double away_m = vehicle.distance_m(route.path.point_at(from_m));
  if (away_m > within_m) return false;
  const CurvePosition at = route.path.project(vehicle.centre.position, from_m + away_m);
  const double cosine =
      std::abs(dot(route.path.pose_at(at.along_m).direction, vehicle.centre.direction));
  const bool is_askew = vehicle.half_length_m > kLongHalfM && cosine < kAskewCosine;
  return at.distance_m < kInLaneM && at.along_m > from_m && !is_askew;
}

bool sees_room_before_junction(const Cycle& cycle, double blocker_m) {
  const LanePath& path = cycle.route().path;
  const double reach_m = std::min(next_junction_m(path, blocker_m) - blocker_m, kQueueReachM);
  int open_m = 0;
  for (int ahead_m = 0; ahead_m < reach_m && open_m < kQueuedCarM; ++ahead_m) {
    const Vec2 place = path.point_at(blocker_m + ahead_m);
    const bool is_taken = std::any_of(
        cycle.model.objects.begin(), cycle.model.objects.end(),
        [&](const Object& object) { return object.box.distance_m(place) < kInLaneM / 2.0; });
    open_m = !is_taken && cycle.situation.perception->visibility().could_see_car_at(place)
                 ? open_m + 1
                 : 0;
  }
  return open_m >= kQueuedCarM;
}

}  // namespace

bool is_at(const Situation& situation, const HoldLine& line) {
  return situation.odometry().is_at_rest() &&
         line.hold_m - situation.route->bumper_m <
             std::max(kAtHoldLineM, situation.driver().spacing.stop_line_short_m + kStopToleranceM);
}

hal::Signal turn_signal(const RoutePlan& route, const std::optional<HoldLine>& next) {
  double reach_m = route.bumper_m + kSignalBeforeM;
  if (next && next->stop)
    reach_m = std::min(
        reach_m, std::max(next->light ? next->clear_m : 0.0, next->hold_m + kHoldLineBehindM));
  return hal::signal_for(route.path.turn_within(route.bumper_m, reach_m));
}

std::optional<LaneId> change_at(const RoadMap& map, const std::optional<HoldLine>& line) {
  if (!line || line->stop || line->crossings.empty()) return std::nullopt;
  const LaneId lane = line->crossings.front().crossing.ours.lane;
  return map.lanes[lane].kind == LaneKind::kChange ? std::optional(lane) : std::nullopt;
}

State state_on_route(const Situation& situation, const Obstruction& ahead, bool is_in_junction,
                     double gap_ahead_m) {
  const RoutePlan& route = *situation.route;
  const double to_line_m = ahead.hold_line ? ahead.hold_line->hold_m - route.bumper_m : kInfinity;
  if (change_at(situation.map(), ahead.hold_line) && to_line_m < 2.0 * kPutOffWithinM)
    return State::kPrepareChange;
  if (route.path.lane_at(route.front_axle_m).kind == LaneKind::kChange) return State::kChange;
  if (is_in_junction) return State::kCross;
  const bool is_near = to_line_m < kApproachM;
  if (ahead.is_blocked ? ahead.is_queueing : is_near && gap_ahead_m < kQueueWithinM)
    return State::kQueue;
  return is_near ? State::kApproach : State::kFollow;
}

bool is_queue(const RoutePlan& route, double blocker_m, std::span<const Box> vehicles) {
  const double to_junction_m = next_junction_m(route.path, blocker_m) - blocker_m;
  if (to_junction_m > kQueueReachM) return false;
  double queue_m = 0.0;
  for (const Box& vehicle : vehicles) {
    if (is_in_line(route, vehicle, blocker_m, to_junction_m + 1.0))
      queue_m += std::max(kQueuedCarM, 2.0 * vehicle.half_length_m + kQueuedCarM / 2.0);
  }
  return queue_m > 0.0 && to_junction_m < kApproachM + kQueueSlackM + queue_m - kQueuedCarM;
}

bool is_long_queue(const RoutePlan& route, double blocker_m, std::span<const Object> objects) {
  const bool is_junction_near = next_junction_m(route.path, blocker_m) - blocker_m < kQueueReachM;
  int in_line = 0;
  for (const Object& object : objects) {
    if (!is_in_line(route, object.box, blocker_m, 2.0 * kQueuedCarM)) continue;
    if (++in_line > 1 || (object.is_tall && is_junction_near)) return true;
  }
  return false;
}

bool may_wait_for_traffic(const Cycle& cycle, double blocker_m) {
  const LanePath& path = cycle.route().path;
  const Vec2 junction =
      path.point_at(std::min(next_junction_m(path, blocker_m), blocker_m + kQueueReachM));
  const auto is_passing_by = [&](const Object& object) {
    const Vec2 way_m = junction - object.box.centre.position;
    const double nearing_mps = positive_part(dot(object.velocity_mps, unit(way_m)));
    return object.is_moving() && norm(way_m) < kInJunctionM + kGivenWayToS * nearing_mps;
  };
  return std::any_of(cycle.model.objects.begin(), cycle.model.objects.end(), is_passing_by) &&
         !sees_room_before_junction(cycle, blocker_m);
}

bool has_run_out_of_patience(const Cycle& cycle, const Obstruction& ahead, Tick held_since) {
  const double patience_s = cycle.has_seen_traffic_lately ? kBusyQueuePatienceS : kQueuePatienceS;
  // A blocker that flickers does not start the wait anew.
  return !ahead.is_queueing || cycle.has_lasted(held_since, patience_s) ||
         cycle.queued_s > kBusyQueuePatienceS;
}

bool put_off_change(Cycle& cycle, const Obstruction& ahead, const ChangeProspect& prospect) {
  const std::optional<LaneId> change = change_at(cycle.situation.map(), ahead.hold_line);
  if (!change || !ahead.hold_line || cycle.situation.now % kThinkEveryTicks != 0 ||
      ahead.hold_line->hold_m - cycle.route().bumper_m > kPutOffWithinM)
    return false;
  const bool is_taken = prospect.is_taken || ahead.blocker_m;
  const bool has_waited =
      prospect.waiting_since &&
      cycle.has_lasted(*prospect.waiting_since, is_taken ? kLastChanceTakenS : kLastChanceS);
  const bool is_held = has_waited || (cycle.is_at_rest() && ahead.blocker_m);
  if (prospect.is_clear && !is_taken && !is_held) return false;
  return cycle.commander.skip_change(
      {*change, is_held ? kInfinity : kPuttingOffS,
       cycle.world_tick + (is_taken ? kTakenTicks : kBusyTicks), is_taken && is_held},
      cycle.situation.odometry());
}

std::optional<Departure> departure_for_manoeuvre(const Situation& situation,
                                                 const Obstruction& ahead) {
  const RoutePlan& route = *situation.route;
  if (!route.manoeuvre || ahead.hold_line) return std::nullopt;
  const double to_end_m = route.path.empty() ? 0.0 : route.path.end_m() - route.front_axle_m;
  if (route.manoeuvre->kind == LegKind::kZone) {
    const bool is_stuck_at_gate = to_end_m < kEarlyStartM && ahead.is_blocked && !ahead.is_queueing;
    return to_end_m > kAtZoneM && !is_stuck_at_gate ? std::nullopt
                                                    : std::optional(Departure{State::kZone});
  }
  if (!situation.odometry().is_at_rest() || to_end_m > (ahead.blocker_m ? kEarlyStartM : kAtUTurnM))
    return std::nullopt;
  return Departure{State::kUTurn};
}

std::optional<Departure> departure_for_escape(const Situation& situation,
                                              const Obstruction& ahead) {
  const std::optional<HoldLine>& line = ahead.hold_line;
  const double from_m = ahead.blocker_m.value_or(situation.route->bumper_m) + kEscapeBeyondM;
  std::optional<FreeTask> task =
      escape_task(situation, from_m, line ? line->hold_m - situation.body().length_m : kInfinity);
  // An escape goes over a hold line only if what stands before it leaves no room to stop there.
  if (!task && line && ahead.blocker_m.value_or(kInfinity) < line->hold_m &&
      situation.order_at(*line) != LineOrder::kWaitForGreen)
    task = escape_task(situation, from_m, kInfinity);
  return task ? std::optional(Departure{State::kEscape, std::move(task)}) : std::nullopt;
}

bool route_round(Cycle& cycle, double blocked_at_m) {
  return cycle.commander.avoid_blockage(blocked_at_m, cycle.situation.odometry(),
                                        cycle.world_tick + kBlockageTicks);
}

}  // namespace fourway::autonomy
