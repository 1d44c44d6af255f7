#include "common/road/road_map.h"

#include <fmt/core.h>

namespace fourway {

std::optional<LaneMatch> RoadMap::lane_under(const Pose& pose, double radius_m) const {
  constexpr double kLeastAlignment = 0.5;
  /// Where lanes overlap, the heading tells them apart, and a road lane beats an exit along it.
  constexpr double kMisalignmentCostM = 6.0;
  constexpr double kExitCostM = 0.3;
  std::optional<LaneMatch> best;
  double best_cost_m = kInfinity;
  for (const LaneMatch& match : lanes_near(pose.position, radius_m)) {
    const LaneKind kind = lanes[match.lane].kind;
    const double alignment = dot(pose_at(match.position()).direction, pose.direction);
    const double cost_m = match.at.distance_m + kMisalignmentCostM * (1.0 - alignment) +
                          (kind == LaneKind::kExit ? kExitCostM : 0.0);
    if (kind != LaneKind::kChange && alignment > kLeastAlignment && cost_m < best_cost_m) {
      best = match;
      best_cost_m = cost_m;
    }
  }
  return best;
}

Level RoadMap::level_under(const Pose& pose, Level before) const {
  /// A lane that runs across counts as this much further away.
  constexpr double kAcrossM = 4.0;
  if (!has_levels) return {};
  Level level = before;
  double least_m = kInfinity;
  for (const LaneMatch& match : lanes_near(pose.position, LaneIndex::kReachM)) {
    const double away_m =
        match.at.distance_m +
        kAcrossM * std::abs(cross(pose.direction, pose_at(match.position()).direction));
    if (away_m >= least_m || before.is_apart_from(level_at(match.position()))) continue;
    least_m = away_m;
    level = level_at(match.position());
  }
  return level;
}

NodeId RoadMap::nearest_waypoint(LanePosition position) const {
  const std::vector<NodeId>& ids = lanes[position.lane].nodes;
  const auto away_m = [&](NodeId id) {
    return std::abs(position.along_m - nodes[id].on_lane.along_m);
  };
  return *std::min_element(ids.begin(), ids.end(),
                           [&](NodeId a, NodeId b) { return away_m(a) < away_m(b); });
}

bool RoadMap::is_closed(const Leg& leg) const {
  if (leg.kind == LegKind::kUTurn) return has_exact_lanes;
  return leg.kind == LegKind::kLane && lanes[leg.span.lane].is_closed;
}

bool RoadMap::is_closed(const Edge& edge) const {
  return std::any_of(edge.legs.begin(), edge.legs.end(),
                     [&](const Leg& leg) { return is_closed(leg); });
}

std::optional<ZoneId> RoadMap::zone_at(Vec2 point) const {
  for (std::size_t i = 0; i < zones.size(); ++i) {
    const auto id = static_cast<ZoneId>(i);
    if (contains(zones[id].perimeter, point)) return id;
  }
  return std::nullopt;
}

std::optional<IntersectionId> RoadMap::intersection_at(Vec2 point) const {
  for (std::size_t i = 0; i < intersections.size(); ++i) {
    const auto id = static_cast<IntersectionId>(i);
    if (intersections[id].bounds.contains(point) && contains(intersections[id].outline, point)) {
      return id;
    }
  }
  return std::nullopt;
}

std::vector<LightId> RoadMap::lights_at(IntersectionId junction) const {
  std::vector<LightId> found;
  for (const NodeId stop : intersections[junction].stops) {
    if (const std::optional<LightId> light = nodes[stop].light) found.push_back(*light);
  }
  return found;
}

std::string RoadMap::lane_name(LaneId id) const {
  const Lane& lane = lanes[id];
  if (lane.kind == LaneKind::kExit) {
    return to_string(nodes[lane.nodes.front()].id) + ">" + to_string(nodes[lane.nodes.back()].id);
  }
  if (lane.source && lane.target) {
    return lane_name(lane.source->lane) + ">" + lane_name(lane.target->lane);
  }
  return fmt::format("{}.{}", static_cast<int>(lane.from_area), lane.number);
}

}  // namespace fourway
