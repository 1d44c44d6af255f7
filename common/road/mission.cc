#include "common/road/mission.h"

#include <fmt/core.h>

#include <set>

#include "common/math/rng.h"
#include "common/road/route_search.h"
#include "common/text/errors.h"

namespace fourway {
namespace {

constexpr std::size_t kTourStops = 6;
constexpr int kTourAttempts = 24;
constexpr double kTourSpeedLimitMps = 20.0 * kMpsPerMph;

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
