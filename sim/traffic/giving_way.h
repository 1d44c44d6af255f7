#pragma once

#include <span>

#include "sim/traffic/arrivals.h"
#include "sim/traffic/human.h"
#include "sim/traffic/occupancy.h"

namespace fourway::sim {

/// What a human at a gate can see of everyone else.
struct Junctions {
  const Roads* roads = nullptr;
  Tick now = 0;
  /// Those who wait at stop lines and mean to go, in order of intersection.
  std::span<const std::pair<IntersectionId, Arrival>> arrivals;
  /// The intersections that a robot is driving through.
  std::span<const IntersectionId> taken;
};

/// Decides whether the human goes through its gate now. If so it is committed, and its claims are
/// added to `occupancy` at once, so that nobody else sets off in the same tick.
void give_way(Human& human, const Junctions& junctions, Occupancy& occupancy);

/// Marks the crossings that a committed human has yet to clear.
void add_claims(const Human& human, Occupancy& occupancy);

}  // namespace fourway::sim
