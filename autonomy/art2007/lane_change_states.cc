#include "autonomy/art2007/navigator.h"
#include "autonomy/art2007/nearby_cars.h"

namespace fourway::autonomy {

// Changing lanes and overtaking on the move, and giving either up.
namespace {

constexpr Tick kThinkEveryTicks = to_ticks(0.5);
/// A car ahead is worth getting by if it is this near and does under this fraction of the limit.
constexpr double kSlowWithinM = 55.0;
constexpr double kSlowFraction = 0.6;
constexpr double kStandingWithinM = 75.0;
/// What is this near to a junction is waiting for it, or slowing for it.
constexpr double kJunctionRoomM = 45.0;
/// Getting by may add this much to the route, and putting a change off this much.
constexpr double kWorthDetourS = 14.0;
constexpr double kPuttingOffS = 3.0;
constexpr double kPutOffWithinM = 30.0;
/// At the last chance to change, the car waits this long before it takes another way.
constexpr double kLastChanceS = 15.0;
constexpr double kLastChanceTakenS = 4.0;
/// A change is not tried again for so long, if traffic or if something standing was in its way.
constexpr Tick kBusyTicks = to_ticks(30.0);
constexpr Tick kTakenTicks = to_ticks(400.0);
/// A change can be given up until the car is this far through it.
constexpr double kAbortableFraction = 0.4;
constexpr double kTailgatingS = 2.0;

/// The rules want a length between the cars before pulling in, and estimates need some more.
constexpr double kPullInLengths = 1.4;
constexpr double kPullInS = 1.5;
constexpr double kOvertakeWithinM = 16.0;
constexpr double kLeastGainMps = 3.0;
constexpr double kFastestGainMps = 5.0;
constexpr double kSureSightM = Visibility::kFarthestM - 10.0;
constexpr double kMeetingWithinS = 10.0;
constexpr double kAlongsideM = 3.0;
constexpr double kAbortWaitS = 1.0;
constexpr double kTrailStepM = 0.5;

/// The change of lane that the next gate guards, if it guards one.
std::optional<LaneId> change_at_gate(const Situation& situation,
                                     const std::optional<HoldLine>& gate) {
  if (!gate || gate->stop || gate->crossings.empty()) return std::nullopt;
  const LaneId lane = gate->crossings.front().crossing->ours.lane;
  return situation.map().lanes[lane].kind == LaneKind::kChange ? std::optional(lane) : std::nullopt;
}

double limit_mps(const Situation& situation) {
  return std::min(situation.briefing->mission.speed_limit_mps(
                      situation.route->path.lane_at(situation.route->front_axle_m)),
                  situation.driver().speed.top_mps);
}

const std::optional<Neighbour>& neighbour(const Situation& situation, Side side) {
  return situation.route->path.section_at(situation.route->front_axle_m).edge(side).neighbour;
}

/// What holds the car back on the open road: a slow car, or something that stands in the lane.
std::optional<NearbyCar> find_hindrance(const Situation& situation,
                                        const std::optional<Blocker>& blocker) {
  std::optional<NearbyCar> found;
  if (const auto ahead = cars_in_lane(situation, 0.0, 0.0, kStandingWithinM); !ahead.empty())
    found = ahead.front();
  if (const double blocker_m = blocker ? blocker->station_m - situation.route->bumper_m : kInfinity;
      blocker && (!found || blocker_m < found->near_m - 1.0))
    found = NearbyCar{blocker_m, blocker_m + situation.body().length_m};
  if (!found || found->speed_mps < 0.0 || found->speed_mps > kSlowFraction * limit_mps(situation) ||
      (found->is_moving() && found->near_m > kSlowWithinM))
    return std::nullopt;
  const double station_m = situation.route->bumper_m + found->near_m;
  return next_junction_m(situation.route->path, situation.route->bumper_m) >
                 station_m + kJunctionRoomM
             ? found
             : std::nullopt;
}

/// How far the car goes from here until it is back in lane ahead of `lead`.
double overtaking_m(const Situation& situation, const NearbyCar& lead) {
  const double gain_m = lead.far_m + (1.0 + kPullInLengths) * situation.body().length_m;
  return limit_mps(situation) * (gain_m / (limit_mps(situation) - lead.speed_mps) + 2.0 * kPullInS);
}

bool may_overtake(const Situation& situation, const NearbyCar& lead) {
  const RoutePlan& route = *situation.route;
  const std::optional<Neighbour>& left = neighbour(situation, Side::kLeft);
  const double gain_mps = std::min(limit_mps(situation) - lead.speed_mps, kFastestGainMps);
  if (!left || !left->is_oncoming ||
      route.path.lane_at(route.front_axle_m).left_marking != Marking::kBrokenWhite ||
      !lead.is_moving() || lead.near_m > kOvertakeWithinM || gain_mps < kLeastGainMps)
    return false;
  // Once alongside there is no going back, so the rest must be done before an unseen car could
  // come.
  const double committed_s =
      (1.0 + kPullInLengths) * situation.body().length_m / gain_mps + kPullInS;
  const double end_m = route.bumper_m + overtaking_m(situation, lead);
  return committed_s * (lead.speed_mps + gain_mps + limit_mps(situation)) < kSureSightM &&
         end_m < std::min({route.checkpoint_m, route.path.end_m(),
                           next_junction_m(route.path, route.bumper_m) - kJunctionRoomM}) &&
         situation.observations->adjacent_left.is_clear &&
         cars_in_lane(situation, left->spacing_m, 0.0, end_m - route.bumper_m).empty() &&
         cars_in_lane(situation, 0.0, 0.0, end_m - route.bumper_m).size() == 1;
}

bool is_met_head_on(const Situation& situation) {
  const std::optional<Neighbour>& left = neighbour(situation, Side::kLeft);
  if (!left || !left->is_oncoming || situation.route->left_m < 0.0) return false;
  const std::vector<NearbyCar> cars =
      cars_in_lane(situation, left->spacing_m, 0.0, Visibility::kFarthestM);
  return std::any_of(cars.begin(), cars.end(), [&](const NearbyCar& car) {
    return car.speed_mps < -1.0 &&
           car.near_m < kMeetingWithinS * (situation.driver().speed.passing_mps - car.speed_mps);
  });
}

/// The car in our own lane that is level with us, or so near that we cannot pull in.
std::optional<NearbyCar> car_alongside(const Situation& situation, double behind_m,
                                       double ahead_m) {
  const std::vector<NearbyCar> cars =
      cars_in_lane(situation, 0.0, -situation.body().length_m - behind_m, ahead_m);
  return cars.empty() ? std::nullopt : std::optional(cars.back());
}

bool is_in_lane(const Situation& situation) {
  constexpr double kStraightCosine = 0.99;
  const RoutePlan& route = *situation.route;
  return std::abs(route.left_m) <=
             room_in_lane_m(situation, route.front_axle_m,
                            route.left_m > 0.0 ? Side::kLeft : Side::kRight) &&
         dot(route.path.pose_at(route.front_axle_m).direction,
             situation.odometry().pose.direction) > kStraightCosine;
}

}  // namespace

bool Navigator::is_preparing_change(const Situation& situation) const {
  return change_at_gate(situation, road_.intent().gate) &&
         road_.intent().gate->hold_m - situation.route->bumper_m < 2.0 * kPutOffWithinM;
}

/// Left first, then right, then the oncoming lane.
bool Navigator::try_getting_by(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  if (state_ != State::kFollow || situation.driver().strategies.always_stops_to_pass ||
      running_ticks_ % kThinkEveryTicks != 0 ||
      (!neighbour(situation, Side::kLeft) && !neighbour(situation, Side::kRight)))
    return false;
  const std::optional<NearbyCar> hindrance = find_hindrance(situation, road_.offsets().blocker);
  if (!hindrance) return false;
  for (const Side side : {Side::kLeft, Side::kRight}) {
    const std::optional<Neighbour>& beside = neighbour(situation, side);
    if (!beside || beside->is_oncoming || !situation.observations->adjacent(side).is_clear ||
        !cars_in_lane(situation, leftward_sign(side) * beside->spacing_m, 0.0,
                      hindrance->far_m + kJunctionRoomM / 2.0)
             .empty())
      continue;
    // A standing thing must be left behind before the car would have to stop for it.
    const double room_m = hindrance->is_moving() ? kInfinity : hindrance->near_m;
    if (!cycle.commander.change_lane(
            {side, room_m, overtaking_m(situation, *hindrance), kWorthDetourS},
            situation.odometry()))
      continue;
    road_.keep_up_with(situation);
    return true;
  }
  if (!may_overtake(situation, *hindrance)) return false;
  go(State::kOvertake);
  return true;
}

/// A change that finds no gap is put off while there are others to come, and at last given up.
bool Navigator::try_putting_off_change(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const std::optional<LaneId> change = change_at_gate(situation, road_.intent().gate);
  const Observation& merging = situation.observations->merging;
  if (!change || running_ticks_ % kThinkEveryTicks != 0 ||
      road_.intent().gate->hold_m - situation.route->bumper_m > kPutOffWithinM)
    return false;
  const bool is_taken = road_.offsets().blocker || merging.jam != Jam::kNone;
  const bool has_waited =
      state_ == State::kWaitCross && has_lasted(is_taken ? kLastChanceTakenS : kLastChanceS);
  const bool is_held = has_waited || (situation.odometry().is_at_rest() && road_.offsets().blocker);
  if (merging.is_clear && !is_taken && !is_held) return false;
  if (!cycle.commander.skip_change(
          {*change, is_held ? kInfinity : kPuttingOffS,
           cycle.world_tick + (is_taken ? kTakenTicks : kBusyTicks), is_taken && is_held},
          situation.odometry()))
    return false;
  resume_lanes(cycle);
  return true;
}

bool Navigator::try_aborting_change(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const LanePosition at = situation.route->path.position_at(situation.route->front_axle_m);
  const Lane& lane = situation.map().lanes[at.lane];
  if (lane.kind != LaneKind::kChange || at.along_m > kAbortableFraction * lane.centre.length_m() ||
      is_preparing_change(situation))
    return false;
  const Pose& pose = situation.odometry().pose;
  const Curve& target = situation.map().lanes[lane.target->lane].centre;
  const auto is_in_the_way = [&](const Track& track) {
    const double ahead_m =
        pose.to_local(track.box().centre.position).x - situation.body().centre_m();
    const double closing_mps =
        std::max(dot(track.velocity_mps(), pose.direction) - situation.odometry().speed_mps, 0.0);
    return track.is_moving() && ahead_m < situation.body().length_m &&
           -ahead_m < 1.5 * situation.body().length_m + kTailgatingS * closing_mps &&
           target.project(track.box().centre.position, lane.target->along_m - 2.0 * kSlowWithinM,
                          lane.target->along_m)
                   .distance_m < situation.body().width_m / 2.0;
  };
  const std::vector<Track>& tracks = situation.perception->tracks();
  if (std::none_of(tracks.begin(), tracks.end(), is_in_the_way)) return false;
  cycle.commander.replan(situation.odometry());
  trail_.clear();
  go(State::kAbort);
  return true;
}

Corridor Navigator::watch_pass(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const Odometry& odometry = situation.odometry();
  if (trail_.empty() || trail_.back().length_m > kTrailStepM)
    trail_.push_back({0.0, situation.body().curvature_per_m(odometry.actuators.steering_rad)});
  trail_.back().length_m += std::max(odometry.speed_mps, 0.0) * kTickS;

  const std::optional<NearbyCar> car =
      car_alongside(situation, kPullInLengths * situation.body().length_m, 2.0 * kAlongsideM);
  const bool has_moved_off = car && car->speed_mps > 0.0 && !is_in_lane(situation);
  const bool is_ahead_of_it = car && car->far_m < -situation.body().length_m;
  if ((has_moved_off && !is_ahead_of_it) ||
      (situation.route->bumper_m < passed_at_m_ - kAlongsideM && is_met_head_on(situation)))
    go(State::kAbort);
  return has_moved_off ? Corridor::kHold : passing_corridor_;
}

void Navigator::overtake(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const bool is_met = is_met_head_on(situation);
  const std::optional<NearbyCar> lead =
      car_alongside(situation, is_met ? kAlongsideM : kPullInLengths * situation.body().length_m,
                    2.0 * kOvertakeWithinM);
  road_.drive(situation, lead ? Corridor::kOncomingLane : Corridor::kOwnLane, cycle.controls);
  if (!lead) {
    if (is_in_lane(situation)) go(State::kFollow);
    return;
  }
  cycle.controls.speed.slow_to(std::max(lead->speed_mps, 0.0) + kFastestGainMps, 0.0,
                               Reason::kManoeuvre);
  const bool is_pulling_away = lead->speed_mps > limit_mps(situation) - kLeastGainMps / 2.0;
  if (is_pulling_away || (lead->far_m > 0.0 && (is_met || road_.offsets().blocker))) {
    trail_.clear();
    go(State::kAbort);
  }
}

/// Drops back behind whatever is alongside, and then returns to the lane.
void Navigator::abort(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const std::optional<NearbyCar> car =
      is_in_lane(situation) ? std::nullopt
                            : car_alongside(situation, kAlongsideM, 2.0 * kAlongsideM);
  const bool is_cornered =
      !trail_.empty() && situation.route->bumper_m < passed_at_m_ && is_met_head_on(situation);
  if (car || is_cornered)
    cycle.controls.speed.halt_within(situation.odometry().speed_mps, Reason::kAborting);
  road_.drive(situation, car || is_cornered ? Corridor::kHold : Corridor::kOwnLane, cycle.controls);
  if (is_in_lane(situation)) return go(State::kFollow);
  if (!situation.odometry().is_at_rest() || (car && car->is_moving()))
    timer_start_ = running_ticks_;
  if (running_ticks_ - timer_start_ < to_ticks(is_cornered ? 0.0 : kAbortWaitS) + 1) return;
  passing_corridor_ = Corridor::kWholeRoad;
  go(car && !is_cornered ? State::kPass : State::kRetreat);
}

/// Reverses along its own tracks to where it pulled out.
void Navigator::retreat(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  if (!backing_) {
    Arcs back(trail_.rbegin(), trail_.rend());
    std::erase_if(back, [](const Arc& arc) { return arc.length_m == 0.0; });
    for (Arc& arc : back) arc.length_m = -arc.length_m;
    backing_.emplace(situation.odometry().pose, back, false);
  }
  cycle.controls.signal = hal::Signal::kHazard;
  if (backing_->drive(situation, situation.driver().speed.reverse_mps, cycle.controls) ||
      is_overruled_)
    resume_lanes(cycle);
}

}  // namespace fourway::autonomy
