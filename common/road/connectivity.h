#pragma once

#include <vector>

#include "common/road/road_map.h"

namespace fourway {

/// The checkpoints that a mission cannot use freely. The main network is the largest set of
/// waypoints that all lead to each other.
struct CutOffCheckpoints {
  /// No route leads there from the main network; on a map without a loop, from anywhere.
  std::vector<NodeId> unreachable;
  /// No route leads back, so they can only end a mission.
  std::vector<NodeId> dead_ends;
};

CutOffCheckpoints find_cut_off_checkpoints(const RoadMap& map);

/// For each waypoint, whether it is in the main network or leads there. None does without a loop.
std::vector<bool> leading_to_main_network(const RoadMap& map);

}  // namespace fourway
