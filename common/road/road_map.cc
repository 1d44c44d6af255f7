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
