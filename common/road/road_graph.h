#pragma once

#include "common/road/road_map.h"

namespace fourway {

/// A way from one waypoint to another that is not the next of its lane.
struct ExitLink {
  WaypointId from;
  WaypointId to;
  /// Without one, a shape is made up.
  std::optional<Curve> centre{};
  double speed_limit_mps = kInfinity;
  bool gives_way = false;
  bool is_closed = false;
};

/// Gives the nodes their edges, and the map its transitions: along lanes, through exits, across
/// zones and from lane to lane. The road lanes and the nodes must be complete.
void connect_nodes(RoadMap& map, const std::vector<ExitLink>& exits);

Leg lane_leg(LaneSpan span, std::optional<NodeId> reaches);

/// The leg from a place on a road lane to the first waypoint at or after it.
Leg leg_to_next_node(const RoadMap& map, LanePosition from);

/// The leg across a zone from a point to one of its waypoints.
Leg zone_leg(const RoadMap& map, Vec2 from, NodeId to);

/// A U-turn that joins the other lane at `onto`.
Leg u_turn_leg(LanePosition onto, std::optional<NodeId> reaches);

}  // namespace fourway
