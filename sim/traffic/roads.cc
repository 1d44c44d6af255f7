#include "sim/traffic/roads.h"

namespace fourway::sim {
namespace {

constexpr double kCorneringMps2 = 2.4;
constexpr double kGentlestCurvaturePerM = 1e-3;

std::vector<double> bend_speeds_mps(const Curve& centre) {
  std::vector<double> speeds_mps(centre.size());
  double next_mps = kInfinity;
  for (std::size_t i = centre.size(); i-- > 0;) {
    const double curvature =
        std::max(std::abs(centre.curvature_at(centre.along_m(i))), kGentlestCurvaturePerM);
    next_mps = speeds_mps[i] =
        std::sqrt(std::min(kCorneringMps2 / curvature,
                           square(next_mps) + 2.0 * Roads::kSlowingMps2 * centre.step_m()));
  }
  return speeds_mps;
}

bool keeps_to_lanes(const RoadMap& map, const Edge& edge) {
  return edge.legs.size() == 1 && edge.legs[0].kind == LegKind::kLane && !map.is_closed(edge) &&
         map.nodes[edge.to].kind == NodeKind::kLane;
}

/// Peels away dead ends until only the loops, and the ways into them, are left.
std::vector<bool> find_endless(const RoadMap& map) {
  std::vector<int> ways_on(map.nodes.size(), 0);
  std::vector<std::vector<std::size_t>> comes_from(map.nodes.size());
  std::vector<std::size_t> dead;
  for (std::size_t i = 0; i < map.nodes.size(); ++i) {
    for (const Edge& edge : map.nodes[static_cast<NodeId>(i)].edges) {
      if (!keeps_to_lanes(map, edge)) continue;
      ++ways_on[i];
      comes_from[index_of(edge.to)].push_back(i);
    }
    if (ways_on[i] == 0) dead.push_back(i);
  }
  std::vector<bool> endless(map.nodes.size(), true);
  while (!dead.empty()) {
    const std::size_t node = dead.back();
    dead.pop_back();
    endless[node] = false;
    for (const std::size_t before : comes_from[node]) {
      if (--ways_on[before] == 0) dead.push_back(before);
    }
  }
  return endless;
}

std::vector<LaneId> find_entrances(const RoadMap& map) {
  /// A car has room to appear, and to stop before whatever comes next.
  constexpr double kShortestEntranceM = 15.0;
  const auto is_exit = [&](LaneId id) { return map.lanes[id].kind == LaneKind::kExit; };
  std::vector<LaneId> entrances;
  for (std::size_t i = 0; map.has_exact_lanes && i < map.lanes.size(); ++i) {
    const Lane& lane = map.lanes[static_cast<LaneId>(i)];
    if (lane.kind == LaneKind::kRoad && !lane.is_closed &&
        lane.centre.length_m() >= kShortestEntranceM &&
        std::none_of(lane.feeders.begin(), lane.feeders.end(), is_exit))
      entrances.push_back(static_cast<LaneId>(i));
  }
  return entrances;
}

}  // namespace

Roads::Roads(const RoadMap& map, const Mission& mission, const Hills& hills)
    : map_(&map), hills_(hills), endless_(find_endless(map)), entrances_(find_entrances(map)) {
  for (const Lane& lane : map.lanes) add_record(lane, mission.speed_limit_mps(lane));
}

void Roads::add_record(const Lane& lane, double speed_limit_mps) {
  const std::vector<double> speeds_mps = bend_speeds_mps(lane.centre);
  const auto uneven = std::find_if(speeds_mps.begin(), speeds_mps.end(),
                                   [&](double one_mps) { return one_mps != speeds_mps.front(); });
  const std::size_t first_fork = forks_.size();
  std::copy_if(lane.crossings.begin(), lane.crossings.end(), std::back_inserter(forks_),
               [](const ConflictZone& zone) { return zone.kind == ConflictKind::kDiverge; });
  lanes_.add({speed_limit_mps, lane.centre.step_m(), static_cast<double>(speeds_mps.size() - 1),
              speeds_mps.front(), static_cast<std::size_t>(uneven - speeds_mps.begin()),
              bend_speeds_mps_.size(), first_fork, forks_.size() - first_fork});
  bend_speeds_mps_.insert(bend_speeds_mps_.end(), speeds_mps.begin(), speeds_mps.end());
}

std::vector<const Edge*> Roads::ways_on_from(NodeId node) const {
  std::vector<const Edge*> ways;
  for (const Edge& edge : map_->nodes[node].edges) {
    if (keeps_to_lanes(*map_, edge) &&
        (is_endless(edge.to) || !is_endless(node) || !entrances_.empty())) {
      ways.push_back(&edge);
    }
  }
  return ways;
}

}  // namespace fourway::sim
