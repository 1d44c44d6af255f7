#include "sim/scenario/start.h"

namespace fourway::sim {
namespace {

constexpr double kRunUpM = 15.0;
/// Between the bumper and a line that the car starts behind.
constexpr double kStandOffM = 0.5;
constexpr double kBeforeSpotM = 9.0;

}  // namespace

Pose start_pose_at(const RoadMap& map, Place place, const CarBody& body) {
  const Node& node = map.nodes[place.node];
  if (node.kind == NodeKind::kLane) {
    const Lane& lane = map.lanes[node.on_lane.lane];
    std::vector<NodeId> lines = lane.stops;
    lines.push_back(lane.nodes.back());
    for (const NodeId line : lines) {
      const double line_m = map.nodes[line].on_lane.along_m - node.on_lane.along_m;
      const double latest_m = line_m - body.length_m / 2.0 - kStandOffM;
      if (place.along_m > latest_m && place.along_m <= line_m) place.along_m = latest_m;
    }
  }
  return place.pose(map).advanced(-body.centre_m());
}

Pose start_pose_before(const RoadMap& map, NodeId checkpoint, const CarBody& body) {
  const Node& node = map.nodes[checkpoint];
  double before_m = kBeforeSpotM;
  if (node.kind == NodeKind::kLane) {
    const double least_m = body.length_m / 2.0 + kStandOffM;
    const double room_m = node.on_lane.along_m;
    // Starting just past a stop line would be starting inside an intersection.
    for (const NodeId stop : map.lanes[node.on_lane.lane].stops) {
      const double since_m = node.on_lane.along_m - map.nodes[stop].on_lane.along_m;
      if (since_m > 0.0 && since_m < 2.0 * kRunUpM) return start_pose_at(map, {stop}, body);
    }
    before_m = std::max(least_m, std::min(kRunUpM, room_m - body.length_m / 2.0));
  }
  return start_pose_at(map, {checkpoint, -before_m}, body);
}

std::optional<Route> route_from_start(const RoadMap& map, const Mission& mission, const Pose& start,
                                      const CarBody& body) {
  const RouteSearch search(map, mission, {});
  const NodeId first = mission.checkpoints.front();
  const Pose front_axle = start.advanced(body.wheelbase_m);
  // A car that is on a lane has to make do with that one.
  if (map.lane_under(front_axle, LaneIndex::kReachM) || map.zone_at(front_axle.position))
    return search.from_pose(front_axle, first);
  const std::optional<LanePosition> place = search.place_to_join(start.position, first);
  return place ? search.from_lane(*place, first) : std::nullopt;
}

}  // namespace fourway::sim
