#include "autonomy/commander/commander.h"

namespace fourway::autonomy {
namespace {

constexpr std::size_t kCheckpointsAhead = 2;
/// Checkpoints can be close together, and the navigator must see this far whatever they are.
constexpr double kLeastPathAheadM = 350.0;
constexpr double kPathBehindM = 40.0;
/// A checkpoint that is also a stop line is reached by stopping this near it.
constexpr double kAtStopLineM = 0.9;
/// A change of lane needs this much notice, to look and if need be to stop.
constexpr double kChangeNoticeS = 1.2;

constexpr double kEndDoubtSigmas = 2.0;

/// The oncoming lane is taken to be closed a little beyond what was seen from this side.
constexpr double kBlockageDepthM = 1.0;
/// A route that comes to a closed place within this distance has not gone round it.
constexpr double kSameBlockageM = 50.0;

/// Closes those changes from a stretch of lane that pass `test`.
template <typename Test>
void close_changes(const RoadMap& map, const LaneSpan& span, std::vector<LanePosition>& closed,
                   Test test) {
  for (const LaneId id : map.lanes[span.lane].branches) {
    const Lane& change = map.lanes[id];
    if (change.kind == LaneKind::kChange && span.holds(change.source->along_m) && test(change))
      closed.push_back({id, change.centre.length_m()});
  }
}

bool any_change(const Lane& /*change*/) { return true; }

/// How far a car can go on from a waypoint before its lane ends or has a stop line.
double room_beyond_m(const RoadMap& map, const Node& node) {
  if (node.kind != NodeKind::kLane) return 0.0;
  const Lane& lane = map.lanes[node.on_lane.lane];
  double end_m = lane.centre.length_m();
  for (const NodeId stop : lane.stops) {
    const double along_m = map.stop_along_m(lane, stop);
    if (along_m >= node.on_lane.along_m) end_m = std::min(end_m, along_m);
  }
  return end_m - node.on_lane.along_m;
}

bool leads_straight_to(const LanePath& path, LanePosition place) {
  return std::any_of(path.pieces().begin(), path.pieces().end(), [&](const LanePath::Piece& piece) {
    return piece.start_m < kSameBlockageM && piece.span.lane == place.lane &&
           piece.span.holds(place.along_m);
  });
}

}  // namespace

void Commander::adopt(const Briefing& briefing, double along_sigma_m) {
  briefing_ = &briefing;
  route_.path.adopt(*briefing.map);
  if (is_mission_complete()) return;
  const Node& last = briefing.map->nodes[briefing.mission.checkpoints.back()];
  route_.end_doubt_m = std::min(kEndDoubtSigmas * along_sigma_m,
                                positive_part(room_beyond_m(*briefing.map, last) - kRunOutM));
}

std::vector<LanePosition> Commander::blocked_places() const {
  std::vector<LanePosition> places;
  places.reserve(blockages_.size());
  for (const Blockage& blockage : blockages_) places.push_back(blockage.place);
  return places;
}

std::optional<Route> Commander::route_from_here(const Odometry& odometry,
                                                std::vector<LanePosition> avoided) const {
  const RoadMap& map = *briefing_->map;
  const Pose front_axle = odometry.pose.advanced(briefing_->vehicle.body.wheelbase_m);
  for (const Blockage& blockage : blockages_) avoided.push_back(blockage.place);
  if (const std::optional<LaneMatch> on = map.lane_under(front_axle, LaneIndex::kReachM))
    close_changes(map,
                  {on->lane, on->at.along_m, on->at.along_m + kChangeNoticeS * odometry.speed_mps},
                  avoided, any_change);
  return RouteSearch(map, briefing_->mission, penalties_, avoided)
      .from_pose(front_axle, briefing_->mission.checkpoints[next_checkpoint_]);
}

double Commander::time_s(const Route& route) const {
  return RouteSearch(*briefing_->map, briefing_->mission, penalties_).time_s(route);
}

double Commander::detour_s(Side side, double stay_m) const {
  const RoadMap& map = *briefing_->map;
  const std::optional<Neighbour>& beside = route_.neighbour(side);
  if (!beside || is_mission_complete()) return kInfinity;
  const Lane& lane = map.lanes[beside->abreast.lane];
  if (beside->abreast.along_m + stay_m > lane.centre.length_m()) return kInfinity;
  const std::vector<LanePosition> blocked = blocked_places();
  const RouteSearch search(map, briefing_->mission, penalties_, blocked);
  const NodeId goal = briefing_->mission.checkpoints[next_checkpoint_];
  const std::optional<Route> staying =
      search.from_lane(route_.path.position_at(route_.front_axle_m), goal);
  const std::optional<Route> moving =
      search.from_lane({beside->abreast.lane, beside->abreast.along_m + stay_m}, goal);
  if (!staying || !moving) return kInfinity;
  return stay_m / briefing_->mission.speed_limit_mps(lane) + time_s(*moving) - time_s(*staying);
}

bool Commander::skip_change(const SkippedChange& skipped, const Odometry& odometry) {
  const RoadMap& map = *briefing_->map;
  const Lane& change = map.lanes[skipped.change];
  std::vector<LanePosition> closed{{skipped.change, change.centre.length_m()}};
  if (skipped.closes_earlier_ones)
    close_changes(map, {change.source->lane, 0.0, change.source->along_m}, closed,
                  [&](const Lane& other) { return other.turn == change.turn; });
  // A car waits for its gap some way into the change, from where no route would choose it.
  const double entered_m = std::max(
      change.centre.project(briefing_->vehicle.body.front_axle(odometry.pose)).along_m, 0.0);
  Odometry standing = odometry;
  standing.speed_mps = 0.0;
  standing.pose = odometry.pose.advanced(entered_m > 0.0 ? -entered_m - kBlockageDepthM : 0.0);
  const std::optional<Route> best = route_from_here(standing);
  const std::optional<Route> without = route_from_here(odometry, closed);
  if (!without || (best && time_s(*without) > time_s(*best) + skipped.most_extra_s)) return false;
  for (const LanePosition& place : closed) blockages_.push_back({place, skipped.until});
  start_route(*without, odometry);
  return true;
}

void Commander::add_route(const Route& route) {
  for (const Leg& leg : route) steps_.push_back({leg, &leg == &route.back()});
  ++planned_checkpoints_;
}

void Commander::start_path() {
  route_.path = LanePath(*briefing_->map);
  route_.front_axle_m = 0.0;
  ++route_.version;
  checkpoint_stations_m_.clear();
}

void Commander::start_route(const Route& route, const Odometry& odometry) {
  start_path();
  steps_.clear();
  planned_checkpoints_ = next_checkpoint_;
  add_route(route);
  plan_further();
  locate(odometry);
}

void Commander::lay_path() {
  for (; !steps_.empty() && steps_.front().leg.kind == LegKind::kLane; steps_.pop_front()) {
    route_.path.append(steps_.front().leg.span);
    if (steps_.front().ends_at_checkpoint) checkpoint_stations_m_.push_back(route_.path.end_m());
  }
  route_.manoeuvre = steps_.empty() ? std::nullopt : std::optional(steps_.front().leg);
}

void Commander::plan_further() {
  const std::vector<NodeId>& checkpoints = briefing_->mission.checkpoints;
  lay_path();
  while (planned_checkpoints_ < checkpoints.size() &&
         (planned_checkpoints_ < next_checkpoint_ + kCheckpointsAhead ||
          (steps_.empty() && route_.path.end_m() < route_.front_axle_m + kLeastPathAheadM))) {
    const NodeId from = checkpoints[planned_checkpoints_ - 1];
    const NodeId to = checkpoints[planned_checkpoints_];
    const std::vector<LanePosition> blocked = blocked_places();
    std::optional<Route> route =
        RouteSearch(*briefing_->map, briefing_->mission, penalties_, blocked).between(from, to);
    // With no other way, it is worth going to see whether the road is open again.
    if (!route)
      route = RouteSearch(*briefing_->map, briefing_->mission, penalties_).between(from, to);
    if (!route) return;
    add_route(*route);
    lay_path();
  }
}

void Commander::locate(const Odometry& odometry) {
  if (route_.path.empty()) return;
  const CarBody& body = briefing_->vehicle.body;
  const CurvePosition at = route_.path.project(body.front_axle(odometry.pose), route_.front_axle_m);
  route_.front_axle_m = at.along_m;
  route_.bumper_m = at.along_m + body.front_overhang_m();
  route_.left_m = at.left_m;
  route_.checkpoint_m = checkpoint_stations_m_.empty() ? kInfinity : checkpoint_stations_m_.front();
  if (route_.bumper_m < route_.checkpoint_m && !is_mission_complete())
    route_.going_by_m = std::abs(at.left_m) > body.width_m / 2.0 ? body.length_m + kRunOutM : 0.0;
  route_.path.drop_before(at.along_m - kPathBehindM);
}

void Commander::count_checkpoints(const Odometry& odometry) {
  while (!checkpoint_stations_m_.empty()) {
    const bool is_stop =
        briefing_->map->nodes[briefing_->mission.checkpoints[next_checkpoint_]].is_stop;
    const double reach_m = is_stop && odometry.is_at_rest() ? kAtStopLineM : 0.0;
    const bool is_last = next_checkpoint_ + 1 == briefing_->mission.checkpoints.size();
    const double doubt_m = is_last ? route_.end_doubt_m + route_.going_by_m : 0.0;
    if (route_.bumper_m + reach_m < checkpoint_stations_m_.front() + doubt_m) return;
    checkpoint_stations_m_.pop_front();
    ++next_checkpoint_;
  }
}

void Commander::update(const Odometry& odometry, Tick now) {
  if (is_mission_complete()) {
    locate(odometry);
    return;
  }
  std::erase_if(blockages_, [&](const Blockage& blockage) { return now > blockage.until; });
  if (!has_route()) {
    if (now % kTicksPerSecond == 0) replan(odometry);
    return;
  }
  locate(odometry);
  count_checkpoints(odometry);
  plan_further();
}

void Commander::replan(const Odometry& odometry) {
  if (is_mission_complete()) return;
  std::optional<Route> route = route_from_here(odometry);
  if (!route && !blockages_.empty()) {
    blockages_.clear();
    route = route_from_here(odometry);
  }
  if (route) {
    start_route(*route, odometry);
  } else {
    start_path();
    steps_.clear();
    route_.manoeuvre.reset();
  }
}

void Commander::finish_manoeuvre(const Odometry& odometry) {
  const Step done = steps_.front();
  steps_.pop_front();
  start_path();
  if (done.leg.kind == LegKind::kUTurn) {
    route_.path.append(done.leg.span);
    if (done.ends_at_checkpoint) checkpoint_stations_m_.push_back(0.0);
  } else if (done.ends_at_checkpoint) {
    ++next_checkpoint_;
  }
  plan_further();
  locate(odometry);
}

void Commander::keep_up_with_another(const Odometry& odometry, Tick now) {
  constexpr double kAtWaypointM = 1.0;
  constexpr double kTurnedWithinM = 15.0;
  constexpr double kTurnedCosine = 0.9;
  constexpr double kOffRouteM = 6.0;
  update(odometry, now);
  const std::optional<Leg>& leg = route_.manoeuvre;
  if (leg && (route_.path.empty() || route_.path.end_m() - route_.bumper_m < kTurnedWithinM)) {
    const Pose goal = goal_of(*briefing_->map, *leg);
    const double away_m = distance(goal.position, briefing_->vehicle.body.bumper(odometry.pose));
    if (leg->kind == LegKind::kUTurn
            ? away_m < kTurnedWithinM &&
                  dot(goal.direction, odometry.pose.direction) > kTurnedCosine
            : away_m < kAtWaypointM)
      finish_manoeuvre(odometry);
  } else if (now % kTicksPerSecond == 0 && !route_.path.empty() &&
             (std::abs(route_.left_m) > kOffRouteM ||
              dot(route_.path.pose_at(route_.front_axle_m).direction, odometry.pose.direction) <
                  0.0)) {
    replan(odometry);
  }
}

bool Commander::avoid_blockage(double station_m, const Odometry& odometry, Tick until) {
  if (is_mission_complete()) return false;
  const std::vector<Blockage> before = blockages_;
  std::vector<Blockage> found{{route_.path.position_at(station_m), until}};
  for (const Side side : {Side::kLeft, Side::kRight}) {
    const auto& beside = route_.path.section_at(station_m + kBlockageDepthM).edge(side).neighbour;
    if (beside) found.push_back({beside->abreast, until});
  }
  // Each change between the lanes, and each way through a junction, is a lane of its own, and many
  // lead through the same place.
  const RoadMap& map = *briefing_->map;
  for (const LaneMatch& match :
       map.lanes_near(route_.path.point_at(station_m), route_.path.lane_at(station_m).width_m)) {
    const Lane& lane = map.lanes[match.lane];
    const bool leads_through =
        lane.kind == LaneKind::kChange ||
        (lane.kind == LaneKind::kExit && match.at.distance_m < lane.width_m / 2.0);
    if (leads_through && match.at.is_abreast()) found.push_back({match.position(), until});
  }
  blockages_.insert(blockages_.end(), found.begin(), found.end());
  std::optional<Route> route = route_from_here(odometry);
  if (!route) {
    blockages_ = found;
    route = route_from_here(odometry);
  }
  std::vector<Blockage> now = std::exchange(blockages_, before);
  if (!route) return false;
  Commander rerouted = *this;
  rerouted.blockages_ = std::move(now);
  rerouted.start_route(*route, odometry);
  // The next checkpoint may lie just short of the place, with no other way on from it.
  if (leads_straight_to(rerouted.route_.path, found.front().place)) return false;
  *this = std::move(rerouted);
  return true;
}

}  // namespace fourway::autonomy
