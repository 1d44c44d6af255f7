#pragma once

#include "common/maps/osm/clusters.h"

namespace fourway::osm {

/// A movement, from one lane to another. Lanes count from 0 at the kerb.
struct Connection {
  const Movement* movement = nullptr;
  int from_lane = 0;
  int to_lane = 0;
};

/// Shares out the lanes of each street among its movements: by its arrows, or else with turns from
/// the outer lanes and the way straight on from all.
std::vector<Connection> find_connections(const Streets& streets, const Clusters& clusters,
                                         Side drive_on);

/// One smooth turn, unless that would leave the streets that it goes by.
Curve shape_of(const Connection& connection, const Streets& streets, const Clusters& clusters,
               Side drive_on);

}  // namespace fourway::osm
