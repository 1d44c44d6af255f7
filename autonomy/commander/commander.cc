#include "autonomy/commander/commander.h"

namespace fourway::autonomy {
namespace {

constexpr std::size_t kCheckpointsAhead = 2;
/// Checkpoints can be close together, and the navigator must see this far whatever they are.
constexpr double kLeastPathAheadM = 170.0;
constexpr double kPathBehindM = 40.0;
/// A checkpoint that is also a stop line is reached by stopping this near it.
constexpr double kAtStopLineM = 0.9;
/// Barriers get lifted, so a road is tried again after this long.
constexpr Tick kBlockageTicks = to_ticks(900.0);
/// The oncoming lane is taken to be closed a little beyond what was seen from this side.
constexpr double kBlockageDepthM = 1.0;

}  // namespace

std::vector<LanePosition> Commander::blocked_places() const {
  std::vector<LanePosition> places;
  places.reserve(blockages_.size());
  for (const Blockage& blockage : blockages_) places.push_back(blockage.place);
  return places;
}

std::optional<Route> Commander::route_from_here(const Odometry& odometry) const {
  const std::vector<LanePosition> blocked = blocked_places();
  return RouteSearch(*briefing_->map, briefing_->mission, {}, blocked)
      .from_pose(odometry.pose.advanced(briefing_->vehicle.body.wheelbase_m),
                 briefing_->mission.checkpoints[next_checkpoint_]);
}

void Commander::add_route(const Route& route) {
  for (const Leg& leg : route) steps_.push_back({leg, &leg == &route.back()});
  ++planned_checkpoints_;
}

void Commander::start_path() {
  course_.path = LanePath(*briefing_->map);
  course_.front_axle_m = 0.0;
  ++course_.version;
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
    course_.path.append(steps_.front().leg.span);
    if (steps_.front().ends_at_checkpoint) checkpoint_stations_m_.push_back(course_.path.end_m());
  }
  course_.manoeuvre = steps_.empty() ? std::nullopt : std::optional(steps_.front().leg);
}

void Commander::plan_further() {
  const std::vector<NodeId>& checkpoints = briefing_->mission.checkpoints;
  lay_path();
  while (planned_checkpoints_ < checkpoints.size() &&
         (planned_checkpoints_ < next_checkpoint_ + kCheckpointsAhead ||
          (steps_.empty() && course_.path.end_m() < course_.front_axle_m + kLeastPathAheadM))) {
    const NodeId from = checkpoints[planned_checkpoints_ - 1];
    const NodeId to = checkpoints[planned_checkpoints_];
    const std::vector<LanePosition> blocked = blocked_places();
    std::optional<Route> route =
        RouteSearch(*briefing_->map, briefing_->mission, {}, blocked).between(from, to);
    // With no other way, it is worth going to see whether the road is open again.
    if (!route) route = RouteSearch(*briefing_->map, briefing_->mission, {}).between(from, to);
    if (!route) return;
    add_route(*route);
    lay_path();
  }
}

void Commander::locate(const Odometry& odometry) {
  if (course_.path.empty()) return;
  const CarBody& body = briefing_->vehicle.body;
  const CurvePosition at =
      course_.path.project(body.front_axle(odometry.pose), course_.front_axle_m);
  course_.front_axle_m = at.along_m;
  course_.bumper_m = at.along_m + body.front_overhang_m();
  course_.left_m = at.left_m;
  course_.path.drop_before(at.along_m - kPathBehindM);
}

void Commander::count_checkpoints(const Odometry& odometry) {
  while (!checkpoint_stations_m_.empty()) {
    const bool is_stop =
        briefing_->map->nodes[briefing_->mission.checkpoints[next_checkpoint_]].is_stop;
    const double reach_m = is_stop && odometry.is_at_rest() ? kAtStopLineM : 0.0;
    if (course_.bumper_m + reach_m < checkpoint_stations_m_.front()) return;
    checkpoint_stations_m_.pop_front();
    ++next_checkpoint_;
  }
}

void Commander::update(const Odometry& odometry, Tick now) {
  if (is_mission_complete()) {
    locate(odometry);
    return;
  }
  std::erase_if(blockages_,
                [&](const Blockage& blockage) { return now - blockage.found > kBlockageTicks; });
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
    course_.manoeuvre.reset();
  }
}

void Commander::finish_manoeuvre(const Odometry& odometry) {
  const Step done = steps_.front();
  steps_.pop_front();
  start_path();
  if (done.leg.kind == LegKind::kUTurn) {
    course_.path.append(done.leg.span);
    if (done.ends_at_checkpoint) checkpoint_stations_m_.push_back(0.0);
  } else if (done.ends_at_checkpoint) {
    ++next_checkpoint_;
  }
  plan_further();
  locate(odometry);
}

bool Commander::avoid_blockage(double station_m, const Odometry& odometry, Tick now) {
  if (is_mission_complete()) return false;
  const std::vector<Blockage> before = blockages_;
  std::vector<Blockage> found{{course_.path.position_at(station_m), now}};
  for (const Side side : {Side::kLeft, Side::kRight}) {
    const auto& beside = course_.path.section_at(station_m + kBlockageDepthM).edge(side).neighbour;
    if (beside) found.push_back({beside->abreast, now});
  }
  blockages_.insert(blockages_.end(), found.begin(), found.end());
  std::optional<Route> route = route_from_here(odometry);
  if (!route) {
    blockages_ = found;
    route = route_from_here(odometry);
  }
  if (!route) {
    blockages_ = before;
    return false;
  }
  start_route(*route, odometry);
  return true;
}

}  // namespace fourway::autonomy
