#include "common/road/mission.h"

#include <fmt/core.h>

#include <set>

#include "common/math/rng.h"
#include "common/road/route_search.h"

namespace fourway {
namespace {

constexpr std::size_t kTourStops = 6;
constexpr int kTourAttempts = 24;
constexpr double kTourSpeedLimitMps = 20.0 * kMpsPerMph;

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
    if (limit.maximum_mps > kEventSpeedLimitMps) warn("is lowered to the event's 30 mph");
    if (limit.maximum_mps > 0.0) {
      mission.speed_limits_mps[limit.area] =
          std::min(limit.maximum_mps, mission.speed_limit_mps(limit.area));
    }
  }
  if (!unlimited.empty()) {
    warnings.push_back(located(
        mdf.file, 0,
        fmt::format("no speed limit for {} of the segments and zones, {} among them; using 30 mph",
                    unlimited.size(), static_cast<int>(*unlimited.begin()))));
  }
}

/// The places that a tour may go on to from `from`: numbered checkpoints if any can be reached, and
/// other waypoints on lanes if not.
std::vector<NodeId> destinations_from(const RoadMap& map, NodeId from) {
  std::vector<NodeId> numbered;
  std::vector<NodeId> plain;
  for (const NodeId id : reachable_from(map, from)) {
    const Node& node = map.nodes[id];
    if (id == from) continue;
    if (node.checkpoint) numbered.push_back(id);
    if (node.kind == NodeKind::kLane) plain.push_back(id);
  }
  return numbered.empty() ? plain : numbered;
}

std::vector<NodeId> wander(const RoadMap& map, NodeId from, Rng& rng) {
  std::vector<NodeId> places{from};
  while (places.size() <= kTourStops) {
    const std::vector<NodeId> choices = destinations_from(map, places.back());
    if (choices.empty()) break;
    places.push_back(choices[rng.index(choices.size())]);
  }
  return places;
}

}  // namespace

int Mission::laps_after(std::size_t reached) const {
  const auto again = std::find(checkpoints.begin() + 1, checkpoints.end(), checkpoints.front());
  if (again == checkpoints.end() || reached == 0) return 0;
  const auto period = static_cast<std::size_t>(again - checkpoints.begin());
  // The last lap may end at a finish line instead of at the first checkpoint.
  std::size_t cyclic = period;
  while (cyclic < checkpoints.size() && (checkpoints[cyclic] == checkpoints[cyclic - period] ||
                                         cyclic + 1 == checkpoints.size())) {
    ++cyclic;
  }
  return static_cast<int>((std::min(reached, cyclic) - 1) / period);
}

std::string describe_checkpoint(const Node& node) {
  if (!node.checkpoint) return "waypoint " + to_string(node.id);
  return fmt::format("checkpoint {} ({})", static_cast<int>(*node.checkpoint), to_string(node.id));
}

Mission resolve_mission(const Mdf& mdf, const RoadMap& map, Warnings& warnings) {
  Mission mission;
  mission.name = mdf.name;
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

Mission make_tour(const RoadMap& map, std::optional<NodeId> start, std::uint64_t seed) {
  std::vector<NodeId> origins;
  for (const Lane& lane : map.lanes) {
    if (lane.kind != LaneKind::kRoad) continue;
    std::copy_if(lane.nodes.begin(), lane.nodes.end(), std::back_inserter(origins),
                 [&](NodeId id) { return !map.nodes[id].edges.empty(); });
  }
  if (start) origins = {*start};
  Rng rng = Rng::derive(seed, Stream::kTour);
  Mission mission;
  // A tour can run into a dead end, so the longest of several is kept.
  for (int attempt = 0; attempt < kTourAttempts && !origins.empty(); ++attempt) {
    const NodeId origin = origins[rng.index(origins.size())];
    std::vector<NodeId> places = wander(map, origin, rng);
    if (places.size() > mission.checkpoints.size()) mission.checkpoints = std::move(places);
    if (mission.checkpoints.size() > kTourStops) break;
  }
  if (mission.checkpoints.size() < 2) {
    throw InputError("cannot make a tour: no road leads anywhere from " +
                     (start ? "waypoint " + to_string(map.nodes[*start].id) : "any waypoint"));
  }
  if (start) mission.checkpoints.erase(mission.checkpoints.begin());
  mission.name = "tour";
  for (const Node& node : map.nodes) mission.speed_limits_mps[node.id.area] = kTourSpeedLimitMps;
  return mission;
}

}  // namespace fourway
