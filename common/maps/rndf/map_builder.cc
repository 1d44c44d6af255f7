#include "common/maps/rndf/map_builder.h"
#include "common/road/junctions.h"
#include "common/road/lane_neighbours.h"
#include "common/road/lane_spline.h"
#include "common/road/road_graph.h"
#include "common/road/road_map.h"
#include "common/text/words.h"

namespace fourway {
namespace {

/// Some surveys give widths that the car does not fit. It gets at least its own width and 0.9 m.
constexpr double kNarrowestLaneM = 3.0;

/// The middle of the waypoints, to the six decimals that RNDFs use.
GeoPoint choose_origin(const std::vector<Rndf::Waypoint>& waypoints) {
  const Projection rough(waypoints.front().place);
  Bounds bounds;
  for (const Rndf::Waypoint& waypoint : waypoints) bounds.add(rough.to_plane(waypoint.place));
  const GeoPoint middle = rough.to_geo(bounds.centre());
  const auto round = [](double degrees) { return std::floor(degrees * 1e6 + 0.5) / 1e6; };
  return {round(middle.lat_deg), round(middle.lon_deg)};
}

std::vector<NodeId> add_nodes(RoadMap& map, const Rndf::Run& run, NodeKind kind) {
  std::vector<NodeId> ids;
  for (const Rndf::Waypoint& waypoint : run.waypoints) {
    Node node;
    node.id = waypoint.id;
    node.kind = kind;
    node.zone = map.zones.next_id();
    node.pose.position = map.projection.to_plane(waypoint.place);
    map.bounds.add(node.pose.position);
    ids.push_back(map.nodes.add(std::move(node)));
    map.node_ids[waypoint.id] = ids.back();
  }
  return ids;
}

std::vector<Vec2> places_of(const RoadMap& map, const std::vector<NodeId>& ids) {
  std::vector<Vec2> places;
  places.reserve(ids.size());
  for (const NodeId id : ids) places.push_back(map.nodes[id].pose.position);
  return places;
}

void add_road_lane(RoadMap& map, AreaId segment, const Rndf::Run& run) {
  Lane lane;
  lane.from_area = lane.to_area = segment;
  lane.number = run.number;
  lane.width_m = std::max(run.width_m.value_or(kDefaultLaneWidthM), kNarrowestLaneM);
  lane.left_marking = run.left_marking;
  lane.right_marking = run.right_marking;
  lane.nodes = add_nodes(map, run, NodeKind::kLane);
  lane.centre = lane_centre_line(places_of(map, lane.nodes));
  map.lanes.add(std::move(lane));
}

void add_zone(RoadMap& map, const Rndf::Zone& source) {
  Zone zone;
  zone.area = source.id;
  zone.perimeter = places_of(map, add_nodes(map, source.perimeter, NodeKind::kPerimeter));
  for (const Rndf::Run& run : source.spots) {
    const std::vector<NodeId> ids = add_nodes(map, run, NodeKind::kSpot);
    Node& entry = map.nodes[ids.front()];
    Node& end = map.nodes[ids.back()];
    entry.kind = NodeKind::kSpotEntry;
    entry.pose.direction = end.pose.direction = unit(end.pose.position - entry.pose.position);
    zone.spots.push_back({ids.front(), ids.back(), run.width_m.value_or(kDefaultLaneWidthM)});
  }
  map.zones.add(std::move(zone));
}

/// Finds each waypoint on its lane's centre line. The search stays near the last waypoint, because
/// a lane may pass the same place twice.
void place_nodes(RoadMap& map, LaneId id) {
  constexpr double kLongestDetourRatio = 1.6;
  Lane& lane = map.lanes[id];
  double along_m = 0.0;
  Vec2 previous = map.nodes[lane.nodes.front()].pose.position;
  for (const NodeId node_id : lane.nodes) {
    Node& node = map.nodes[node_id];
    const double reach_m = kLongestDetourRatio * distance(previous, node.pose.position);
    if (node_id == lane.nodes.back()) {
      along_m = lane.centre.length_m();
    } else if (node_id != lane.nodes.front()) {
      along_m = std::max(
          along_m, lane.centre.project(node.pose.position, along_m, along_m + reach_m).along_m);
    }
    node.on_lane = {id, along_m};
    node.pose.direction = lane.centre.pose_at(along_m).direction;
    if (node.is_stop) lane.stops.push_back(node_id);
    previous = node.pose.position;
  }
}

/// Traffic keeps left where most oncoming lanes are on the right.
Side find_side_of_road(const Lanes& lanes) {
  double leftward = 0.0;
  for (const Lane& lane : lanes) {
    for (const LaneSection& section : lane.sections) {
      for (const Side side : {Side::kLeft, Side::kRight}) {
        const std::optional<Neighbour>& beside = section.edge(side).neighbour;
        if (beside && beside->is_oncoming) leftward += leftward_sign(side);
      }
    }
  }
  return leftward < 0.0 ? Side::kLeft : Side::kRight;
}

void annotate_nodes(RoadMap& map, const Rndf& rndf) {
  for (const Rndf::Stop& stop : rndf.stops) map.nodes[map.node_ids.at(stop.at)].is_stop = true;
  for (const Rndf::Checkpoint& checkpoint : rndf.checkpoints) {
    const NodeId id = map.node_ids.at(checkpoint.at);
    map.nodes[id].checkpoint = checkpoint.id;
    map.checkpoints[checkpoint.id] = id;
  }
}

}  // namespace

RoadMap build_road_map(const Rndf& rndf, std::optional<Side> drive_on) {
  if (const auto faults = find_faults(rndf); !faults.empty()) throw InputError(join(faults, "\n"));
  RoadMap map;
  map.name = rndf.name;
  map.projection = Projection(choose_origin(rndf.waypoints()));
  for (const Rndf::Segment& segment : rndf.segments) {
    for (const Rndf::Run& run : segment.lanes) add_road_lane(map, segment.id, run);
  }
  for (const Rndf::Zone& zone : rndf.zones) add_zone(map, zone);
  annotate_nodes(map, rndf);
  spread_lanes(map.lanes);
  link_neighbours(map.lanes);
  map.drive_on = drive_on.value_or(find_side_of_road(map.lanes));
  for (std::size_t i = 0; i < map.lanes.size(); ++i) place_nodes(map, static_cast<LaneId>(i));
  std::vector<ExitLink> exits;
  exits.reserve(rndf.exits.size());
  for (const Rndf::Exit& exit : rndf.exits) exits.push_back({exit.from, exit.to});
  connect_nodes(map, exits);
  map.lane_index = LaneIndex(map.lanes);
  find_junctions(map);
  return map;
}

}  // namespace fourway
