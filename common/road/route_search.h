#pragma once

#include <optional>
#include <span>
#include <vector>

#include "common/road/mission.h"

namespace fourway {

using Route = std::vector<Leg>;

double length_m(const Route& route);

/// Time added to a route for each thing that is slower than its length suggests.
struct RoutePenalties {
  double stop_s = 8.0;
  double intersection_s = 4.0;
  double lane_change_s = 5.0;
  double u_turn_s = 60.0;
  double zone_s = 30.0;
  /// Of equal changes of lane a route takes the first, which leaves the others to fall back on. A
  /// driver who can move over anywhere before it is better served by the last.
  bool changes_late = false;
};

/// A* over the road graph, for the least travel time at the mission's speed limits.
class RouteSearch {
 public:
  /// No route passes any of the `blockages`, but one may turn round just before them.
  /// The map, the mission and the blockages must outlive it.
  RouteSearch(const RoadMap& map, const Mission& mission, const RoutePenalties& penalties,
              std::span<const LanePosition> blockages = {})
      : map_(&map), mission_(&mission), penalties_(penalties), blockages_(blockages) {}

  /// From a waypoint to itself, the route is a lap.
  [[nodiscard]] std::optional<Route> between(NodeId from, NodeId to) const;
  [[nodiscard]] std::optional<Route> from_lane(LanePosition from, NodeId to) const;
  [[nodiscard]] std::optional<Route> from_zone(ZoneId zone, Vec2 from, NodeId to) const;
  /// From wherever a car's front axle is: in a zone, or on or near a lane that runs its way.
  [[nodiscard]] std::optional<Route> from_pose(const Pose& front_axle, NodeId to) const;

  /// For a car that is on no lane: a place a little way along the nearest lane that leads to `to`.
  [[nodiscard]] std::optional<LanePosition> place_to_join(Vec2 from, NodeId to) const;

  [[nodiscard]] double time_s(const Route& legs) const;

 private:
  [[nodiscard]] std::optional<Route> search(std::span<const Edge> first_edges, NodeId to) const;
  [[nodiscard]] std::optional<Edge> around_blockages(const Edge& edge) const;
  [[nodiscard]] std::optional<double> first_blockage_m(const LaneSpan& span) const;

  const RoadMap* map_;
  const Mission* mission_;
  RoutePenalties penalties_;
  std::span<const LanePosition> blockages_;
};

/// Every waypoint that some route from `from` leads to, in order of id.
/// Closed roads count only from a node that is on one.
std::vector<NodeId> reachable_from(const RoadMap& map, NodeId from);

/// The quickest way through all of a mission's checkpoints, from the first.
Route mission_route(const RoadMap& map, const Mission& mission);

}  // namespace fourway
