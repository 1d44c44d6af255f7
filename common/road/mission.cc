#include "common/road/mission.h"

#include <fmt/core.h>

#include <functional>

#include "common/math/rng.h"
#include "common/road/connectivity.h"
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

/// Of a course that was laid out to be driven round.
std::vector<NodeId> tour_of_course(const RoadMap& map, std::span<const NodeId> origins, Rng& rng) {
  std::vector<NodeId> best;
  // A tour can run into a dead end, so the longest of several is kept.
  for (int attempt = 0; attempt < kTourAttempts && best.size() <= kTourStops; ++attempt) {
    std::vector<NodeId> places = wander(map, origins[rng.index(origins.size())], rng);
    if (places.size() > best.size()) best = std::move(places);
  }
  return best;
}

/// Those that pass a test, unless none does.
template <typename Test>
std::vector<NodeId> preferring(std::vector<NodeId> nodes, Test test) {
  if (std::any_of(nodes.begin(), nodes.end(), test)) std::erase_if(nodes, std::not_fn(test));
  return nodes;
}

/// Of a piece that was cut from a larger map, where most ways lead off the edge. The tour keeps to
/// those that do not until its last leg, and stops between junctions rather than at them.
std::vector<NodeId> tour_of_extract(const RoadMap& map, std::vector<NodeId> origins, Rng& rng) {
  constexpr double kClearOfEndsM = 10.0;
  /// The first tour whose stops are this far apart in all is taken, or else the longest.
  constexpr double kLongEnoughM = 1000.0;
  const std::vector<bool> leads_on = leading_to_main_network(map);
  const auto is_not_lost = [&](NodeId id) { return leads_on[index_of(id)]; };
  const auto is_mid_block = [&](NodeId id) {
    const LanePosition at = map.nodes[id].on_lane;
    return std::min(at.along_m, map.lanes[at.lane].centre.length_m() - at.along_m) > kClearOfEndsM;
  };
  const auto is_open = [&](NodeId id) { return !map.lanes[map.nodes[id].on_lane.lane].is_closed; };
  origins = preferring(std::move(origins), is_open);
  origins = preferring(preferring(std::move(origins), is_mid_block), is_not_lost);
  std::vector<NodeId> best;
  double best_m = 0.0;
  for (int attempt = 0; attempt < kTourAttempts && best_m < kLongEnoughM; ++attempt) {
    std::vector<NodeId> places{origins[rng.index(origins.size())]};
    double length_m = 0.0;
    while (places.size() <= kTourStops) {
      std::vector<NodeId> choices = destinations_from(map, places.back());
      if (places.size() > 1) std::erase_if(choices, std::not_fn(is_mid_block));
      if (places.size() < kTourStops) choices = preferring(std::move(choices), is_not_lost);
      choices = preferring(std::move(choices), is_mid_block);
      if (choices.empty()) break;
      const NodeId next = choices[rng.index(choices.size())];
      length_m += distance(map.nodes[places.back()].pose.position, map.nodes[next].pose.position);
      places.push_back(next);
    }
    if (length_m <= best_m) continue;
    best_m = length_m;
    best = std::move(places);
  }
  return best;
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

std::map<AreaId, double> usual_limits_mps(const RoadMap& map, double otherwise_mps) {
  std::map<AreaId, double> limits_mps;
  for (const Node& node : map.nodes) {
    const bool is_stated =
        node.kind == NodeKind::kLane && map.lanes[node.on_lane.lane].speed_limit_mps < kInfinity;
    limits_mps[node.id.area] = is_stated ? kHighestSpeedLimitMph * kMpsPerMph : otherwise_mps;
  }
  return limits_mps;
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
  if (!origins.empty()) {
    mission.checkpoints = map.has_exact_lanes ? tour_of_extract(map, std::move(origins), rng)
                                              : tour_of_course(map, origins, rng);
  }
  if (mission.checkpoints.size() < 2) {
    throw InputError("cannot make a tour: no road leads anywhere from " +
                     (start ? "waypoint " + to_string(map.nodes[*start].id) : "any waypoint"));
  }
  if (start) mission.checkpoints.erase(mission.checkpoints.begin());
  mission.speed_limits_mps = usual_limits_mps(map, kTourSpeedLimitMps);
  return mission;
}

}  // namespace fourway
