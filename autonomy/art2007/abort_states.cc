#include "autonomy/art2007/nearby_cars.h"
#include "autonomy/art2007/road_states.h"
#include "autonomy/navigator/road_rules.h"

namespace fourway::autonomy::art2007 {

// Giving up a change of lane or a pass.
namespace {

constexpr double kWatchedBehindM = 110.0;
/// A change can be given up until the car is this far through it.
constexpr double kAbortableFraction = 0.4;
/// It is given up for a car in the new lane that is within this many lengths and this time behind.
constexpr double kTailgatingLengths = 1.5;
constexpr double kTailgatingS = 2.0;

/// The rules want a length between the cars before pulling in, and estimates need some more.
constexpr double kPullInLengths = 1.4;
constexpr double kMeetingWithinS = 10.0;
constexpr double kAlongsideM = 3.0;
constexpr double kAbortWaitS = 1.0;

bool is_met_head_on(const Situation& situation) {
  const std::optional<Neighbour>& left = situation.route->neighbour(Side::kLeft);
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

bool RoadStates::try_putting_off_change(Cycle& cycle) {
  const ChangeProspect prospect{
      observations_.merging.is_clear, false,
      state_ == State::kWaitCross ? std::optional(entered_) : std::nullopt};
  if (!put_off_change(cycle.outer, obstruction(cycle.outer), prospect)) return false;
  go(State::kFollow);
  return true;
}

bool RoadStates::try_aborting_change(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  const LanePosition at = situation.route->path.position_at(situation.route->front_axle_m);
  const Lane& lane = situation.map().lanes[at.lane];
  if (lane.kind != LaneKind::kChange || at.along_m > kAbortableFraction * lane.centre.length_m() ||
      state_ == State::kPrepareChange)
    return false;
  const Pose& pose = situation.odometry().pose;
  const Curve& target = situation.map().lanes[lane.target->lane].centre;
  const auto is_in_the_way = [&](const Track& track) {
    const double ahead_m =
        pose.to_local(track.box().centre.position).x - situation.body().centre_m();
    const double closing_mps =
        std::max(dot(track.velocity_mps(), pose.direction) - situation.odometry().speed_mps, 0.0);
    return track.is_moving() && ahead_m < situation.body().length_m &&
           -ahead_m < kTailgatingLengths * situation.body().length_m + kTailgatingS * closing_mps &&
           target.project(track.box().centre.position, lane.target->along_m - kWatchedBehindM,
                          lane.target->along_m)
                   .distance_m < situation.body().width_m / 2.0;
  };
  const std::vector<Track>& tracks = situation.perception->tracks();
  if (std::none_of(tracks.begin(), tracks.end(), is_in_the_way)) return false;
  cycle.outer.commander.replan(situation.odometry());
  trail_.clear();
  go(State::kAbort);
  return true;
}

Corridor RoadStates::watch_pass(Cycle& cycle) {
  const Situation& situation = cycle.situation;
  extend_trail(situation, trail_);

  const std::optional<NearbyCar> car =
      car_alongside(situation, kPullInLengths * situation.body().length_m, 2.0 * kAlongsideM);
  const bool has_moved_off = car && car->speed_mps > 0.0 && !is_in_lane(situation);
  const bool is_ahead_of_it = car && car->far_m < -situation.body().length_m;
  if ((has_moved_off && !is_ahead_of_it) ||
      (situation.route->bumper_m < passed_at_m_ - kAlongsideM && is_met_head_on(situation)))
    go(State::kAbort);
  return has_moved_off ? Corridor::kHold : passing_corridor_;
}

/// Drops back behind whatever is alongside, and then returns to the lane.
void RoadStates::abort(Cycle& cycle) {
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
void RoadStates::retreat(Cycle& cycle) {
  if (!backing_) backing_ = Reversing::along(cycle.situation, trail_);
  if (backing_->drive(cycle.outer)) start(cycle.outer);
}

}  // namespace fourway::autonomy::art2007
