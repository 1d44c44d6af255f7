#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/math/box.h"
#include "common/math/polygon.h"
#include "common/road/lane.h"
#include "common/road/lane_index.h"
#include "common/road/projection.h"
#include "common/road/traffic_light.h"

namespace fourway {

class FilePlaces;
struct MapFeatures;

enum class LegKind : std::uint8_t { kLane, kUTurn, kZone };

/// One part of a route.
struct Leg {
  LegKind kind = LegKind::kLane;
  /// The stretch that is driven, or for a U-turn the place at which the other lane is joined.
  LaneSpan span;
  /// The waypoint at its end, if there is one. A leg through a zone always has one.
  std::optional<NodeId> reaches;
  double length_m = 0.0;
};

/// A way from one waypoint to the next in the road graph.
struct Edge {
  NodeId to{};
  std::vector<Leg> legs;
};

enum class NodeKind : std::uint8_t { kLane, kPerimeter, kSpotEntry, kSpot };

/// A waypoint, or the stop line of a traffic light.
struct Node {
  WaypointId id;
  NodeKind kind = NodeKind::kLane;
  /// The place from the file, and the direction in which a car passes or parks there.
  Pose pose;
  /// Meaningful for the kinds that lie on a lane and in a zone respectively.
  LanePosition on_lane;
  ZoneId zone{};
  bool is_stop = false;
  std::optional<CheckpointId> checkpoint;
  std::optional<IntersectionId> intersection;
  std::optional<LightId> light;
  std::vector<Edge> edges;
};

struct Spot {
  NodeId entry{};
  NodeId end{};
  double width_m = 0.0;
};

struct Zone {
  AreaId area{};
  Polygon perimeter;
  std::vector<NodeId> entries;
  std::vector<NodeId> exits;
  std::vector<Spot> spots;
};

/// A group of crossings, with the stop lines that guard them.
struct Intersection {
  Polygon outline;
  Bounds bounds;
  std::vector<NodeId> stops;
  /// Where the map's file has traffic lights here, the end of a lane that they rule.
  std::optional<NodeId> signal_at;
  /// The lanes whose lights the file switches together, in its order.
  std::vector<std::vector<LaneId>> signal_groups;
};

/// Everything that follows from a map: the paper's MapLanes, and the road graph. It never changes
/// once built, so runs and snapshots share one.
struct RoadMap {
  std::string name;
  /// What must be shown wherever the map is drawn.
  std::string credit;
  /// A placeholder unless `is_on_earth`.
  Projection projection;
  bool is_on_earth = true;
  Bounds bounds;
  /// The side of the road that traffic keeps to.
  Side drive_on = Side::kRight;
  /// Whether the file gave the true shapes of the lanes. An RNDF's are guessed from its waypoints.
  bool has_exact_lanes = false;
  /// For a file that has coordinates and names for places of its own: where the map frame's origin
  /// is in those coordinates, and the places.
  Vec2 file_origin;
  std::shared_ptr<const FilePlaces> file_places;
  /// Null for an RNDF.
  std::shared_ptr<const MapFeatures> features;
  /// Whether any road passes over another.
  bool has_levels = false;
  Lanes lanes;
  LaneIndex lane_index;
  IdVector<NodeId, Node> nodes;
  IdVector<ZoneId, Zone> zones;
  IdVector<IntersectionId, Intersection> intersections;
  IdVector<LightId, TrafficLight> lights;
  std::map<WaypointId, NodeId> node_ids;
  std::map<CheckpointId, NodeId> checkpoints;

  [[nodiscard]] std::vector<LaneMatch> lanes_near(Vec2 point, double radius_m) const {
    return lane_index.near(lanes, point, radius_m);
  }
  [[nodiscard]] Pose pose_at(LanePosition position) const {
    return lanes[position.lane].centre.pose_at(position.along_m);
  }
  /// The nearest lane or exit that runs roughly the way `pose` points.
  [[nodiscard]] std::optional<LaneMatch> lane_under(const Pose& pose, double radius_m) const;
  [[nodiscard]] Level level_at(LanePosition position) const {
    return lanes[position.lane].level_at(position.along_m);
  }
  /// The level of something at `pose` that was on the level `before` a moment ago.
  [[nodiscard]] Level level_under(const Pose& pose, Level before) const;
  /// Among the waypoints of `position`'s lane, which must be a road lane.
  [[nodiscard]] NodeId nearest_waypoint(LanePosition position) const;
  /// Whether only a mission that has no other way may take it: a closed lane, or on an imported map
  /// a hairpin that a car can take only by reversing.
  [[nodiscard]] bool is_closed(const Leg& leg) const;
  [[nodiscard]] bool is_closed(const Edge& edge) const;
  [[nodiscard]] std::optional<ZoneId> zone_at(Vec2 point) const;
  [[nodiscard]] std::optional<IntersectionId> intersection_at(Vec2 point) const;
  /// How far along `lane` one of its `stops` is.
  [[nodiscard]] double stop_along_m(const Lane& lane, NodeId stop) const {
    return lane.kind == LaneKind::kRoad ? nodes[stop].on_lane.along_m : 0.0;
  }
  [[nodiscard]] std::vector<LightId> lights_at(IntersectionId junction) const;
  [[nodiscard]] const Node& line_of(LightId light) const { return nodes[lights[light].stop]; }
  /// Under the light's head, facing the way that its traffic goes.
  [[nodiscard]] Pose head_of(LightId light) const {
    return line_of(light).pose.advanced(lights[light].head_ahead_m);
  }
  /// "1.2" for a road lane, "1.2.7>3.1.1" for an exit, "1.2>1.1" for a lane change.
  [[nodiscard]] std::string lane_name(LaneId id) const;
};

}  // namespace fourway
