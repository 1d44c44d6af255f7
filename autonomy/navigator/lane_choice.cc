#include "autonomy/navigator/lane_choice.h"

namespace fourway::autonomy {
namespace {

/// Getting by may add this much to the route.
constexpr double kWorthDetourS = 14.0;
/// No change is begun this near to a junction, or to the route's own change.
constexpr double kJunctionRoomM = 35.0;
constexpr double kChangeRoomM = 8.0;
constexpr double kChangeRoomS = 5.0;
constexpr double kWantedWithinM = 300.0;
/// The rules want a length between the cars before pulling in, and estimates need some more.
constexpr double kGainLengths = 3.4;
constexpr double kMovingOverS = 3.0;
/// One who is speeding up this much will not be slow for long, and would end up alongside. One who
/// is braking this much is stopping for something that the car has yet to see.
constexpr double kUnsteadyMps2 = 0.6;
constexpr double kOverFraction = 0.62;

Marking marking_on(const Lane& lane, Side side) {
  return side == Side::kLeft ? lane.left_marking : lane.right_marking;
}

/// How far the car would go until it is back in lane beyond what holds it up, if anything does.
std::optional<double> getting_by_m(const Cycle& cycle, const RoadPlan& plan) {
  const Situation& situation = cycle.situation;
  const double here_m = cycle.route().front_axle_m;
  const double limit_mps =
      std::min(situation.briefing->mission.speed_limit_mps(cycle.route().path.lane_at(here_m)),
               situation.driver().speed.top_mps);
  const double gain_m = kGainLengths * situation.body().length_m;
  std::optional<double> distance_m;
  if (plan.obstruction) distance_m = plan.obstruction->station_m - here_m + gain_m;
  for (const Trajectory& candidate : plan.candidates) {
    for (const Lead& lead : candidate.policy.leads) {
      if (candidate.use != RoadUse::kOwnLane || !lead.is_slow_for(limit_mps) ||
          std::abs(lead.acceleration_mps2) > kUnsteadyMps2)
        continue;
      const double needed_m =
          limit_mps *
          ((lead.station_m - here_m + gain_m) / (limit_mps - lead.speed_mps) + kMovingOverS);
      distance_m = std::min(distance_m.value_or(kInfinity), needed_m);
    }
  }
  return distance_m;
}

/// The route's next transition, if it is a change to that side and nothing comes before it.
bool leads_to_change(const RoutePlan& route, Side side, double speed_mps) {
  const std::vector<LanePath::Piece>& pieces = route.path.pieces();
  const auto next = std::find_if(pieces.begin(), pieces.end(), [&](const LanePath::Piece& piece) {
    return piece.start_m > route.front_axle_m;
  });
  if (next == pieces.end()) return false;
  const Lane& lane = route.path.map().lanes[next->span.lane];
  const double ahead_m = next->start_m - route.front_axle_m;
  return lane.kind == LaneKind::kChange && lane.turn == turn_to(side) &&
         route.checkpoint_m > next->start_m && ahead_m > kChangeRoomM + kChangeRoomS * speed_mps &&
         ahead_m < kWantedWithinM;
}

}  // namespace

LaneUse lane_use(const Cycle& cycle, const RoadPlan& plan, Side side) {
  const RoutePlan& route = cycle.route();
  const Lane& lane = route.path.lane_at(route.front_axle_m);
  const std::optional<Neighbour>& beside = route.neighbour(side);
  const Marking marking = marking_on(lane, side);
  if (lane.kind != LaneKind::kRoad || !beside || beside->is_oncoming ||
      marking == Marking::kDoubleYellow || marking == Marking::kSolidYellow ||
      next_junction_m(route.path, route.front_axle_m) < route.bumper_m + kJunctionRoomM)
    return LaneUse::kClosed;
  if (leads_to_change(route, side, cycle.situation.odometry().speed_mps)) return LaneUse::kWanted;
  const std::optional<double> stay_m = getting_by_m(cycle, plan);
  return stay_m && !cycle.situation.driver().strategies.always_stops_to_pass &&
                 cycle.commander.detour_s(side, *stay_m) < kWorthDetourS
             ? LaneUse::kAllowed
             : LaneUse::kClosed;
}

bool may_overtake(const Cycle& cycle, const RoadPlan& plan) {
  const RoutePlan& route = cycle.route();
  const Side side = opposite(cycle.situation.map().drive_on);
  const std::optional<Neighbour>& beside = route.neighbour(side);
  if (!beside || !beside->is_oncoming || cycle.situation.driver().strategies.always_stops_to_pass ||
      marking_on(route.path.lane_at(route.front_axle_m), side) != Marking::kBrokenWhite)
    return false;
  const std::optional<double> distance_m = getting_by_m(cycle, plan);
  return distance_m && route.bumper_m + *distance_m <
                           std::min({route.checkpoint_m, route.path.end_m(),
                                     next_junction_m(route.path, route.bumper_m) - kJunctionRoomM});
}

bool has_changed_lane(const RoutePlan& route, const RoadPlan& plan) {
  const Side side = side_of(plan.chosen().use);
  const std::optional<Neighbour>& beside = route.neighbour(side);
  return is_change(plan.chosen().use) && beside &&
         leftward_sign(side) * route.left_m > kOverFraction * beside->spacing_m;
}

}  // namespace fourway::autonomy
