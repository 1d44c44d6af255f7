#include "common/road/light_layout.h"

#include <algorithm>

#include "common/road/junctions.h"

namespace fourway {
namespace {

/// Ways that are further from parallel than this cannot have green together.
constexpr double kParallelCosine = 0.75;
/// All that belongs to a junction starts within this distance of the first of it on a lane.
constexpr double kJunctionM = 40.0;
/// A lane that has less than this outside a junction only starts in it.
constexpr double kLeastApproachM = 2.0;
/// The range in the US Manual on Uniform Traffic Control Devices is 40 to 180 ft.
constexpr double kNearestHeadM = 14.0;
constexpr double kFarthestHeadM = 35.0;
/// A change of lane ends at least this far before a light's line.
constexpr double kStraightBeforeM = 4.0;

bool is_inside(const RoadMap& map, IntersectionId junction, const LaneSpan& span) {
  return contains(map.intersections[junction].outline,
                  map.pose_at({span.lane, mix(span.from_m, span.to_m, 0.5)}).position);
}

LaneSpan whole(const RoadMap& map, LaneId id) { return {id, 0.0, map.lanes[id].centre.length_m()}; }

/// Each place at which a road lane comes to the junction.
std::vector<double> entries_m(const RoadMap& map, IntersectionId junction, LaneId id) {
  const Lane& lane = map.lanes[id];
  std::vector<double> places_m;
  for (const ConflictZone& crossing : lane.crossings) {
    if (map.lanes[crossing.theirs.lane].kind != LaneKind::kChange &&
        is_inside(map, junction, crossing.ours))
      places_m.push_back(crossing.ours.from_m);
  }
  for (const LaneId branch : lane.branches) {
    const Lane& exit = map.lanes[branch];
    if (exit.kind == LaneKind::kExit && exit.source && is_inside(map, junction, whole(map, branch)))
      places_m.push_back(exit.source->along_m);
  }
  for (const NodeId stop : lane.stops) {
    if (map.nodes[stop].intersection == junction) places_m.push_back(map.stop_along_m(lane, stop));
  }
  std::sort(places_m.begin(), places_m.end());
  places_m.erase(
      std::unique(places_m.begin(), places_m.end(),
                  [](double first_m, double next_m) { return next_m < first_m + kJunctionM; }),
      places_m.end());
  std::erase_if(places_m, [&](double along_m) {
    const double before_m = along_m - kLeastApproachM;
    return before_m < 0.0 || is_inside(map, junction, {id, before_m, before_m});
  });
  return places_m;
}

void take_down_stop_signs(RoadMap& map, IntersectionId junction) {
  for (const NodeId stop : std::exchange(map.intersections[junction].stops, {})) {
    map.nodes[stop].is_stop = false;
    map.nodes[stop].intersection.reset();
    for (Lane& lane : map.lanes) std::erase(lane.stops, stop);
  }
}

/// The node is on no route, and goes by the name of the nearest waypoint.
NodeId add_stop_line(RoadMap& map, LanePosition at) {
  Lane& lane = map.lanes[at.lane];
  Node node;
  node.id = map.nodes[map.nearest_waypoint(at)].id;
  node.pose = map.pose_at(at);
  node.on_lane = at;
  const NodeId id = map.nodes.add(std::move(node));
  lane.stops.insert(
      std::partition_point(lane.stops.begin(), lane.stops.end(),
                           [&](NodeId stop) { return map.stop_along_m(lane, stop) < at.along_m; }),
      id);
  return id;
}

void add_light(RoadMap& map, IntersectionId junction, NodeId stop) {
  Node& node = map.nodes[stop];
  if (node.light) return;
  double ahead_m = kNearestHeadM;
  for (const Vec2 corner : map.intersections[junction].outline)
    ahead_m = std::max(ahead_m, node.pose.to_local(corner).x);
  node.is_stop = true;
  node.intersection = junction;
  node.light = map.lights.add({stop, std::min(ahead_m, kFarthestHeadM)});
  map.intersections[junction].stops.push_back(stop);
}

/// Takes a change of lane off every route. It keeps its id.
void close_change(RoadMap& map, LaneId change) {
  const auto uses_it = [&](const Edge& edge) {
    return std::any_of(edge.legs.begin(), edge.legs.end(), [&](const Leg& leg) {
      return leg.kind == LegKind::kLane && leg.span.lane == change;
    });
  };
  for (Node& node : map.nodes) std::erase_if(node.edges, uses_it);
  map.lanes[change].crossings.clear();
  for (Lane& lane : map.lanes) {
    std::erase(lane.branches, change);
    std::erase(lane.feeders, change);
    std::erase_if(lane.crossings,
                  [&](const ConflictZone& crossing) { return crossing.theirs.lane == change; });
  }
}

void close_changes_across(RoadMap& map, LanePosition line) {
  const Lane& lane = map.lanes[line.lane];
  std::vector<LaneId> changes = lane.branches;
  changes.insert(changes.end(), lane.feeders.begin(), lane.feeders.end());
  for (const LaneId id : changes) {
    const Lane& change = map.lanes[id];
    if (change.kind != LaneKind::kChange || !change.source || !change.target) continue;
    const double length_m = change.centre.length_m();
    const double from_m = change.source->lane == line.lane ? change.source->along_m
                                                           : change.target->along_m - length_m;
    if (from_m + length_m > line.along_m - kStraightBeforeM &&
        from_m < line.along_m + kStopLineReachM)
      close_change(map, id);
  }
}

/// The light of this junction that traffic on a stretch has passed.
std::optional<LightId> light_before(const RoadMap& map, IntersectionId junction, LaneSpan span) {
  if (const Lane& way = map.lanes[span.lane]; way.kind == LaneKind::kExit && way.source)
    span = {way.source->lane, way.source->along_m, way.source->along_m};
  const Lane& lane = map.lanes[span.lane];
  for (const NodeId stop : lane.stops) {
    const double stop_m = map.stop_along_m(lane, stop);
    if (map.nodes[stop].intersection == junction && stop_m <= span.to_m &&
        span.from_m < stop_m + kJunctionM)
      return map.nodes[stop].light;
  }
  return std::nullopt;
}

/// Ways that never have green together only have to keep from meeting, as at an all-way stop.
void settle_right_of_way(RoadMap& map, IntersectionId junction) {
  for (Lane& lane : map.lanes) {
    for (ConflictZone& crossing : lane.crossings) {
      const std::optional<LightId> ours = light_before(map, junction, crossing.ours);
      const std::optional<LightId> theirs = light_before(map, junction, crossing.theirs);
      if (!ours && !theirs) continue;
      const bool is_across = ours && theirs && facing_of(map, *ours, *theirs) == Facing::kAcross;
      crossing.right_of_way =
          is_across ? RightOfWay::kByArrival : right_of_way(map, crossing.ours, crossing.theirs);
    }
  }
}

}  // namespace

void put_up_lights(RoadMap& map, IntersectionId junction) {
  std::vector<LanePosition> lines;
  std::vector<LaneId> zone_exits;
  for (std::size_t i = 0; i < map.lanes.size(); ++i) {
    const auto id = static_cast<LaneId>(i);
    const Lane& lane = map.lanes[id];
    if (lane.kind == LaneKind::kRoad) {
      for (const double entry_m : entries_m(map, junction, id))
        lines.push_back({id, positive_part(entry_m - kLightSetBackM)});
    } else if (!lane.source && is_inside(map, junction, whole(map, id))) {
      zone_exits.push_back(id);
    }
  }
  take_down_stop_signs(map, junction);
  for (const LanePosition line : lines) {
    add_light(map, junction, add_stop_line(map, line));
    close_changes_across(map, line);
  }
  for (const LaneId id : zone_exits) {
    map.lanes[id].stops = {map.lanes[id].nodes.front()};
    add_light(map, junction, map.lanes[id].nodes.front());
  }
  settle_right_of_way(map, junction);
}

Facing facing_of(const RoadMap& map, LightId one, LightId other) {
  const double cosine = dot(map.line_of(one).pose.direction, map.line_of(other).pose.direction);
  if (std::abs(cosine) < kParallelCosine) return Facing::kAcross;
  return cosine > 0.0 ? Facing::kAbreast : Facing::kOncoming;
}

bool has_far_turn(const RoadMap& map, LightId light) {
  const std::optional<IntersectionId> junction = map.line_of(light).intersection;
  for (std::size_t i = 0; junction && i < map.lanes.size(); ++i) {
    const auto id = static_cast<LaneId>(i);
    if (map.lanes[id].kind == LaneKind::kExit &&
        map.lanes[id].turn == turn_to(opposite(map.drive_on)) &&
        light_before(map, *junction, whole(map, id)) == light)
      return true;
  }
  return false;
}

}  // namespace fourway
