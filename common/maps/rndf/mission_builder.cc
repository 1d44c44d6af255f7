#include "common/maps/rndf/mission_builder.h"

#include <fmt/core.h>

#include <set>

#include "common/road/route_search.h"

namespace fourway {
namespace {

void add_speed_limits(const Mdf& mdf, const RoadMap& map, Mission& mission, Warnings& warnings) {
  std::set<AreaId> areas;
  for (const Node& node : map.nodes) areas.insert(node.id.area);
  std::set<AreaId> unlimited = areas;
  for (const Mdf::SpeedLimit& limit : mdf.speed_limits) {
    const auto warn = [&](std::string_view cause) {
      warnings.push_back(
          located(mdf.file, limit.line,
                  fmt::format("the speed limit for {} {}", static_cast<int>(limit.area), cause)));
    };
    if (!areas.contains(limit.area)) {
      warn("is ignored: the map has no such segment or zone");
      continue;
    }
    if (unlimited.erase(limit.area) == 0) warn("is given twice; keeping to the lower");
    constexpr double kHighestMps = kHighestSpeedLimitMph * kMpsPerMph;
    if (limit.maximum_mps > kHighestMps) warn("is lowered to 65 mph");
    if (limit.maximum_mps > 0.0) {
      double& limit_mps =
          mission.speed_limits_mps.try_emplace(limit.area, kHighestMps).first->second;
      limit_mps = std::min(limit_mps, limit.maximum_mps);
    }
  }
  if (!unlimited.empty()) {
    warnings.push_back(located(
        mdf.file, 0,
        fmt::format("no speed limit for {} of the segments and zones, {} among them; using 30 mph",
                    unlimited.size(), static_cast<int>(*unlimited.begin()))));
  }
}

}  // namespace

Mission resolve_mission(const Mdf& mdf, const RoadMap& map, Warnings& warnings) {
  Mission mission;
  std::set<std::pair<NodeId, NodeId>> known_ways;
  for (const Mdf::Checkpoint& checkpoint : mdf.checkpoints) {
    const auto found = map.checkpoints.find(checkpoint.id);
    if (found == map.checkpoints.end()) {
      throw InputError(
          located(mdf.file, checkpoint.line,
                  fmt::format("checkpoint {} is not in the map", static_cast<int>(checkpoint.id))));
    }
    const NodeId node = found->second;
    if (!mission.checkpoints.empty() &&
        known_ways.emplace(mission.checkpoints.back(), node).second &&
        !RouteSearch(map, mission, {}).between(mission.checkpoints.back(), node)) {
      throw InputError(
          located(mdf.file, checkpoint.line,
                  fmt::format("{} cannot be reached from {}", describe_checkpoint(map.nodes[node]),
                              describe_checkpoint(map.nodes[mission.checkpoints.back()]))));
    }
    mission.checkpoints.push_back(node);
  }
  add_speed_limits(mdf, map, mission, warnings);
  return mission;
}

}  // namespace fourway
