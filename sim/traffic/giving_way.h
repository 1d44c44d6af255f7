#pragma once

#include <span>

#include "sim/traffic/arrivals.h"
#include "sim/traffic/human.h"
#include "sim/traffic/occupancy.h"
#include "sim/traffic/outlook.h"

namespace fourway::sim {

/// Those who wait at stop lines and mean to go, in order of intersection.
using Arrivals = std::span<const std::pair<IntersectionId, Arrival>>;

/// Decides whether the human goes through its gate now. If so it is committed, and its claims are
/// marked at once, so that nobody else sets off in the same tick.
void give_way(Human& human, Arrivals arrivals, const Outlook& outlook);

/// Marks the crossings that a committed driver has yet to clear.
void add_claims(const RoadUser& user, Tick now, Occupancy& occupancy);

/// Whether traffic or a full exit would keep a usual driver at the gate.
bool looks_held_up(const RoadUser& user, const HoldLine& gate, const Occupancy& occupancy);

}  // namespace fourway::sim
