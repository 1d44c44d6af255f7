#include "common/maps/network/map_builder.h"

#include <fmt/core.h>

#include "common/maps/network/levels.h"
#include "common/maps/network/priorities.h"
#include "common/maps/network/road_lanes.h"
#include "common/road/file_places.h"
#include "common/road/junctions.h"
#include "common/road/road_graph.h"

namespace fourway {
namespace {

/// A map that is further than this from its file's origin is moved, by a whole number of these.
constexpr double kOriginStepM = 10e3;
constexpr double kMostBetweenWaypointsM = 25.0;
constexpr double kSameWaypointM = 1.0;

using Tapers = std::vector<std::pair<LanePosition, LanePosition>>;

/// Single precision, as in the sensors, could not hold a survey's coordinates.
void move_to_origin(Network& network, RoadMap& map, const Defects& defects) {
  Bounds bounds;
  for (const Strip& strip : network.strips) {
    for (const LanePoint& point : strip.points) bounds.add(point.place);
    if (std::max(bounds.size().x, bounds.size().y) > kWidestMapM)
      defects.fail(strip.line, describe_lane(strip.road, strip.lane) +
                                   " makes the map wider than the limit of 100 km");
  }
  const Vec2 steps = bounds.centre() / kOriginStepM;
  map.file_origin = Vec2{std::floor(steps.x + 0.5), std::floor(steps.y + 0.5)} * kOriginStepM;
  for (Strip& strip : network.strips) {
    for (LanePoint& point : strip.points) point.place = point.place - map.file_origin;
  }
  const auto move = [&](Polygon& outline) {
    for (Vec2& corner : outline) corner += -map.file_origin;
  };
  for (Box& crosswalk : network.features.crosswalks) crosswalk.centre.position += -map.file_origin;
  for (Polygon& space : network.features.parking_spaces) move(space);
  for (Building& building : network.features.buildings) move(building.outline);
  map.is_on_earth = network.projection.has_value();
  if (network.projection) map.projection = network.projection->measured_from(map.file_origin);
}

/// At its ends, at `joints_m`, and evenly between those.
void add_waypoints(RoadMap& map, LaneId id, std::vector<double> joints_m) {
  Lane& lane = map.lanes[id];
  const auto add = [&](double along_m) {
    Node node;
    node.id = {lane.from_area, lane.number, static_cast<int>(lane.nodes.size()) + 1};
    node.on_lane = {id, along_m};
    node.pose = lane.centre.pose_at(along_m);
    lane.nodes.push_back(map.nodes.add(node));
    map.node_ids[node.id] = lane.nodes.back();
  };
  const double length_m = lane.centre.length_m();
  std::erase_if(joints_m, [&](double along_m) { return along_m > length_m - kSameWaypointM; });
  std::sort(joints_m.begin(), joints_m.end());
  joints_m.push_back(length_m);
  add(0.0);
  for (const double to_m : joints_m) {
    const double from_m = map.nodes[lane.nodes.back()].on_lane.along_m;
    if (to_m < from_m + kSameWaypointM && to_m < length_m) continue;
    const int steps = static_cast<int>((to_m - from_m) / kMostBetweenWaypointsM) + 1;
    for (int step = 1; step < steps; ++step)
      add(mix(from_m, to_m, static_cast<double>(step) / steps));
    add(to_m);
  }
}

void add_all_waypoints(RoadMap& map, const Layout& layout, const Tapers& tapers) {
  IdVector<LaneId, std::vector<double>> joints_m(map.lanes.size());
  for (const auto& [from, to] : tapers) {
    joints_m[from.lane].push_back(from.along_m);
    joints_m[to.lane].push_back(to.along_m);
  }
  for (std::size_t i = 0; i < map.lanes.size(); ++i) {
    const auto id = static_cast<LaneId>(i);
    add_waypoints(map, id, joints_m[id]);
    Lane& lane = map.lanes[id];
    for (const Vec2 point : lane.centre.points()) map.bounds.add(point);
    if (layout.stretches[id].control != Control::kStop) continue;
    map.nodes[lane.nodes.back()].is_stop = true;
    lane.stops.push_back(lane.nodes.back());
  }
}

std::vector<ExitLink> exits_of(const RoadMap& map, const Layout& layout, const Tapers& tapers) {
  std::vector<ExitLink> exits;
  exits.reserve(layout.ways.size() + tapers.size());
  for (const Way& way : layout.ways) {
    exits.push_back({map.nodes[map.lanes[way.from].nodes.back()].id,
                     map.nodes[map.lanes[way.to].nodes.front()].id, way.trail.curve(),
                     way.speed_limit_mps, way.gives_way, way.is_closed});
  }
  for (const auto& [from, to] : tapers) {
    exits.push_back(
        {map.nodes[map.nearest_waypoint(from)].id,
         map.nodes[map.nearest_waypoint(to)].id,
         {},
         std::min(map.lanes[from.lane].speed_limit_mps, map.lanes[to.lane].speed_limit_mps)});
  }
  return exits;
}

std::shared_ptr<const FilePlaces> file_places_of(const Network& network, const Layout& layout) {
  auto places = std::make_shared<FilePlaces>();
  for (std::size_t i = 0; i < layout.stretches.size(); ++i) {
    const auto id = static_cast<LaneId>(i);
    for (const Trail::Point& point : layout.stretches[id].trail.points()) {
      const Strip& strip = network.strips[point.strip];
      places->add(strip.road, strip.lane, point.s_m, {id, point.along_m});
    }
  }
  return places;
}

/// Returns how many junctions have lights.
std::size_t mark_signals(RoadMap& map, const Network& network, const Layout& layout,
                         Defects& defects) {
  std::size_t count = 0;
  std::map<std::pair<IntersectionId, int>, std::vector<LaneId>> groups;
  for (std::size_t i = 0; i < layout.stretches.size(); ++i) {
    const auto id = static_cast<LaneId>(i);
    if (layout.stretches[id].control != Control::kLight) continue;
    const NodeId end = map.lanes[id].nodes.back();
    if (const auto junction = map.intersection_at(map.nodes[end].pose.ahead(kSameWaypointM))) {
      std::optional<NodeId>& signal = map.intersections[*junction].signal_at;
      if (!signal) ++count;
      signal = signal.value_or(end);
      if (const std::optional<int> group = layout.stretches[id].light_group)
        groups[{*junction, *group}].push_back(id);
    } else {
      const Strip& strip = network.strips[layout.stretches[id].trail.points().back().strip];
      defects.note(strip.line, "the light of " + describe_lane(strip.road, strip.lane),
                   "guards no crossing of lanes, and is left out");
    }
  }
  for (auto& [key, lanes] : groups)
    map.intersections[key.first].signal_groups.push_back(std::move(lanes));
  return count;
}

std::string junctions(std::size_t count) {
  return fmt::format("{} junction{}", count, count == 1 ? "" : "s");
}

}  // namespace

RoadMap build_road_map(Network network, Defects& defects, std::vector<std::string>& assumptions) {
  if (network.strips.empty()) defects.fail(0, "has no lane for cars");
  RoadMap map;
  map.has_exact_lanes = true;
  map.drive_on = network.drive_on;
  move_to_origin(network, map, defects);
  Layout layout = lay_out(network, defects);
  if (layout.stretches.empty()) defects.fail(0, "has no lane that a car fits, outside junctions");
  if (const std::size_t count = settle_priorities(network, layout); count > 0)
    assumptions.push_back("who gives way at " + junctions(count) + " without signs or lights");

  map.lanes = make_road_lanes(network, layout);
  const Tapers tapers = find_tapers(map.lanes, layout);
  add_all_waypoints(map, layout, tapers);
  connect_nodes(map, exits_of(map, layout, tapers));
  map.lane_index = LaneIndex(map.lanes);
  find_levels(layout, map);
  find_junctions(map);
  map.file_places = file_places_of(network, layout);
  if (const std::size_t count = mark_signals(map, network, layout, defects); count > 0)
    assumptions.push_back("the phases of the lights at " + junctions(count) +
                          ": each controller or road in turn");
  map.features = std::make_shared<const MapFeatures>(std::move(network.features));
  return map;
}

}  // namespace fourway
