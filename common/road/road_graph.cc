#include "common/road/road_graph.h"

#include <set>

#include "common/math/check.h"
#include "common/road/lane_spline.h"

namespace fourway {
namespace {

constexpr double kLeastTurnRad = radians(35.0);
/// An exit that turns right round within this distance cannot be driven in one sweep.
constexpr double kLeastUTurnRad = radians(125.0);
constexpr double kWidestUTurnM = 2.0 * kTightestLaneRadiusM;
/// The ground covered by a three-point turn.
constexpr double kUTurnLengthM = 15.0;
constexpr double kLaneChangeM = 28.0;
constexpr double kShortestLaneChangeM = 16.0;
constexpr double kLaneChangeSearchStepM = 4.0;
/// A lane change ends at least this far before a stop line, so that the car is straight by then.
constexpr double kLaneChangeStopMarginM = 8.0;
constexpr double kMostGateSlantRad = radians(50.0);

std::optional<LanePosition> lane_position(const Node& node) {
  return node.kind == NodeKind::kLane ? std::optional(node.on_lane) : std::nullopt;
}

/// Completes a transition whose centre line and ends are set, and adds it to the map.
LaneSpan add_transition(RoadMap& map, Lane lane) {
  const LaneId id = map.lanes.next_id();
  const LaneEdge edge{lane.width_m / 2.0, std::nullopt};
  lane.sections.assign(lane.centre.size(), {edge, edge});
  if (lane.source) map.lanes[lane.source->lane].branches.push_back(id);
  if (lane.target) map.lanes[lane.target->lane].feeders.push_back(id);
  const double length_m = lane.centre.length_m();
  map.lanes.add(std::move(lane));
  return {id, 0.0, length_m};
}

void connect_along_lane(RoadMap& map, LaneId id) {
  const std::vector<NodeId>& nodes = map.lanes[id].nodes;
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    Node& from = map.nodes[nodes[i - 1]];
    const LaneSpan span{id, from.on_lane.along_m, map.nodes[nodes[i]].on_lane.along_m};
    from.edges.push_back({nodes[i], {lane_leg(span, nodes[i])}});
  }
}

/// The way through a perimeter point: along the exit, but never so slantwise that a car would
/// straddle the perimeter instead of crossing it.
Vec2 gate_direction(const RoadMap& map, const Node& gate, Vec2 chord, bool is_inward) {
  const Polygon& perimeter = map.zones[gate.zone].perimeter;
  const std::size_t count = perimeter.size();
  const auto at = static_cast<std::size_t>(
      std::find(perimeter.begin(), perimeter.end(), gate.pose.position) - perimeter.begin());
  const Vec2 along = unit(unit(perimeter[(at + 1) % count] - perimeter[at]) +
                          unit(perimeter[at] - perimeter[(at + count - 1) % count]));
  const Vec2 across = left_of(along) * (is_anticlockwise(perimeter) == is_inward ? 1.0 : -1.0);
  return rotate(across, direction_of(std::clamp(angle_between(across, chord), -kMostGateSlantRad,
                                                kMostGateSlantRad)));
}

Pose exit_end(const RoadMap& map, const Node& node, Vec2 chord, bool is_target) {
  if (node.kind != NodeKind::kLane)
    return {node.pose.position, gate_direction(map, node, chord, is_target)};
  // A lane of one point has no direction of its own, so it takes the exit's.
  if (map.lanes[node.on_lane.lane].nodes.size() < 2) return {node.pose.position, unit(chord)};
  return map.pose_at(node.on_lane);
}

Turn turn_of(double angle_rad) {
  if (std::abs(angle_rad) < kLeastTurnRad) return Turn::kStraight;
  return angle_rad > 0.0 ? Turn::kLeft : Turn::kRight;
}

void connect_exit(RoadMap& map, NodeId from_id, NodeId to_id, const ExitLink& exit) {
  Node& from = map.nodes[from_id];
  const Node& to = map.nodes[to_id];
  const auto leads_there = [&](const Edge& edge) { return edge.to == to_id; };
  if (from_id == to_id || std::any_of(from.edges.begin(), from.edges.end(), leads_there)) return;

  const Vec2 chord = to.pose.position - from.pose.position;
  const Pose start = exit_end(map, from, chord, false);
  const Pose end = exit_end(map, to, chord, true);
  const double angle_rad = angle_between(start.direction, end.direction);
  Lane lane;
  lane.source = lane_position(from);
  lane.target = lane_position(to);
  if (lane.source && lane.target && std::abs(angle_rad) > kLeastUTurnRad &&
      std::abs(start.to_local(end.position).y) < kWidestUTurnM) {
    from.edges.push_back({to_id, {u_turn_leg(to.on_lane, to_id)}});
    return;
  }
  lane.kind = LaneKind::kExit;
  lane.from_area = from.id.area;
  lane.to_area = to.id.area;
  lane.centre = exit.centre ? *exit.centre : transition_centre_line(start, end);
  lane.speed_limit_mps = exit.speed_limit_mps;
  lane.gives_way = exit.gives_way;
  lane.is_closed = exit.is_closed;
  const std::optional<LanePosition> joined = lane.target ? lane.target : lane.source;
  lane.width_m = joined ? map.lanes[joined->lane].width_m : kDefaultLaneWidthM;
  lane.nodes = {from_id, to_id};
  if (from.is_stop) lane.stops = {from_id};
  lane.turn = turn_of(angle_rad);
  from.edges.push_back({to_id, {lane_leg(add_transition(map, std::move(lane)), to_id)}});
}

/// A perimeter point that is both a way in and a way out becomes two nodes. Otherwise a route could
/// bounce off it without entering the zone, through an angle that no car can turn.
std::map<WaypointId, NodeId> split_two_way_gates(RoadMap& map, const std::vector<ExitLink>& exits) {
  std::set<WaypointId> ways_out;
  for (const ExitLink& exit : exits) ways_out.insert(exit.from);
  std::map<WaypointId, NodeId> ways_in;
  for (const ExitLink& exit : exits) {
    const NodeId id = map.node_ids.at(exit.to);
    if (ways_in.contains(exit.to)) continue;
    const bool is_two_way =
        map.nodes[id].kind == NodeKind::kPerimeter && ways_out.contains(exit.to);
    ways_in[exit.to] = is_two_way ? map.nodes.add(map.nodes[id]) : id;
  }
  return ways_in;
}

/// Notes which perimeter points are gates, and faces each the way that it is driven through.
void mark_zone_gates(RoadMap& map) {
  const auto mark = [&](std::vector<NodeId>& gates, NodeId id, Vec2 direction) {
    if (std::find(gates.begin(), gates.end(), id) != gates.end()) return;
    gates.push_back(id);
    map.nodes[id].pose.direction = direction;
  };
  for (const Lane& lane : map.lanes) {
    if (lane.kind != LaneKind::kExit) continue;
    if (!lane.source) {
      mark(map.zones[map.nodes[lane.nodes.front()].zone].exits, lane.nodes.front(),
           lane.centre.sample(0).direction);
    }
    if (!lane.target) {
      mark(map.zones[map.nodes[lane.nodes.back()].zone].entries, lane.nodes.back(),
           lane.centre.sample(lane.centre.size() - 1).direction);
    }
  }
}

void connect_across_zone(RoadMap& map, const Zone& zone) {
  std::set<NodeId> starts(zone.entries.begin(), zone.entries.end());
  std::set<NodeId> ends(zone.exits.begin(), zone.exits.end());
  for (const auto& [checkpoint, id] : map.checkpoints) {
    if (map.nodes[id].id.area != zone.area) continue;
    starts.insert(id);
    ends.insert(id);
  }
  for (const NodeId start : starts) {
    Node& node = map.nodes[start];
    for (const NodeId end : ends) {
      if (end != start || node.kind == NodeKind::kSpot) {
        node.edges.push_back({end, {zone_leg(map, node.pose.position, end)}});
      }
    }
  }
}

bool has_stop_within(const RoadMap& map, LaneSpan span) {
  const std::vector<NodeId>& stops = map.lanes[span.lane].stops;
  return std::any_of(stops.begin(), stops.end(), [&](NodeId stop) {
    const double along_m = map.nodes[stop].on_lane.along_m;
    return along_m > span.from_m - kShortestLaneChangeM &&
           along_m < span.to_m + kLaneChangeStopMarginM;
  });
}

/// A lane change that starts at `from`, if the neighbour runs alongside for long enough.
std::optional<Lane> lane_change_from(const RoadMap& map, LanePosition from, Side side) {
  const Lane& lane = map.lanes[from.lane];
  const std::optional<Neighbour>& first = lane.section_at(from.along_m).edge(side).neighbour;
  if (!first || first->is_oncoming) return std::nullopt;
  const Curve& other = map.lanes[first->abreast.lane].centre;
  const double length_m = std::min({kLaneChangeM, lane.centre.length_m() - from.along_m,
                                    other.length_m() - first->abreast.along_m});
  const LaneSpan ours{from.lane, from.along_m, from.along_m + length_m};
  const LaneSpan theirs{first->abreast.lane, first->abreast.along_m,
                        first->abreast.along_m + length_m};
  if (length_m < kShortestLaneChangeM || has_stop_within(map, ours) ||
      has_stop_within(map, theirs) ||
      distance(lane.centre.point_at(ours.to_m), other.point_at(theirs.to_m)) > LaneIndex::kReachM) {
    return std::nullopt;
  }
  std::vector<Vec2> line;
  const int steps = static_cast<int>(2.0 * length_m);
  for (int i = 0; i <= steps; ++i) {
    const double share = static_cast<double>(i) / steps;
    line.push_back(mix(lane.centre.point_at(ours.from_m + share * length_m),
                       other.point_at(theirs.from_m + share * length_m), smooth_step(share)));
  }
  Lane change;
  change.kind = LaneKind::kChange;
  change.from_area = change.to_area = lane.from_area;
  change.centre = Curve(line);
  change.width_m = lane.width_m;
  change.speed_limit_mps = std::min(lane.speed_limit_mps, map.lanes[theirs.lane].speed_limit_mps);
  change.source = from;
  change.target = {theirs.lane, theirs.to_m};
  change.turn = turn_to(side);
  return change;
}

/// Offers one change after another, each as an edge from the waypoint before it.
void connect_lane_changes(RoadMap& map, LaneId id, Side side) {
  const Marking marking =
      side == Side::kLeft ? map.lanes[id].left_marking : map.lanes[id].right_marking;
  if (marking == Marking::kDoubleYellow || marking == Marking::kSolidYellow) return;
  const std::vector<NodeId> nodes = map.lanes[id].nodes;
  double earliest_m = 0.0;
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    const double node_m = map.nodes[nodes[i - 1]].on_lane.along_m;
    double start_m = std::max(node_m, earliest_m);
    while (start_m < map.nodes[nodes[i]].on_lane.along_m) {
      std::optional<Lane> change = lane_change_from(map, {id, start_m}, side);
      if (change && change->target) {
        const Leg onward = leg_to_next_node(map, *change->target);
        const LaneSpan across = add_transition(map, *std::move(change));
        map.nodes[nodes[i - 1]].edges.push_back({onward.reaches.value_or(NodeId{}),
                                                 {lane_leg({id, node_m, start_m}, std::nullopt),
                                                  lane_leg(across, std::nullopt), onward}});
        start_m = earliest_m = start_m + kLaneChangeM;
      } else {
        start_m += kLaneChangeSearchStepM;
      }
    }
  }
}

}  // namespace

Leg lane_leg(LaneSpan span, std::optional<NodeId> reaches) {
  return {LegKind::kLane, span, reaches, span.length_m()};
}

Leg leg_to_next_node(const RoadMap& map, LanePosition from) {
  const std::vector<NodeId>& nodes = map.lanes[from.lane].nodes;
  FOURWAY_CHECK(map.lanes[from.lane].kind == LaneKind::kRoad);
  const NodeId next = *std::partition_point(nodes.begin(), nodes.end() - 1, [&](NodeId id) {
    return map.nodes[id].on_lane.along_m < from.along_m;
  });
  const double next_m = map.nodes[next].on_lane.along_m;
  return lane_leg({from.lane, std::min(from.along_m, next_m), next_m}, next);
}

Leg zone_leg(const RoadMap& map, Vec2 from, NodeId to) {
  return {LegKind::kZone, {}, to, distance(from, map.nodes[to].pose.position)};
}

Leg u_turn_leg(LanePosition onto, std::optional<NodeId> reaches) {
  return {LegKind::kUTurn, {onto.lane, onto.along_m, onto.along_m}, reaches, kUTurnLengthM};
}

void connect_nodes(RoadMap& map, const std::vector<ExitLink>& exits) {
  const std::size_t road_lanes = map.lanes.size();
  for (std::size_t i = 0; i < road_lanes; ++i) connect_along_lane(map, static_cast<LaneId>(i));
  const std::map<WaypointId, NodeId> ways_in = split_two_way_gates(map, exits);
  for (const ExitLink& exit : exits) {
    connect_exit(map, map.node_ids.at(exit.from), ways_in.at(exit.to), exit);
  }
  mark_zone_gates(map);
  for (const Zone& zone : map.zones) connect_across_zone(map, zone);
  for (std::size_t i = 0; i < road_lanes; ++i) {
    connect_lane_changes(map, static_cast<LaneId>(i), Side::kLeft);
    connect_lane_changes(map, static_cast<LaneId>(i), Side::kRight);
  }
}

}  // namespace fourway
