#pragma once

#include "sim/traffic/human.h"
#include "sim/traffic/occupancy.h"

namespace fourway::sim {

/// Lets a roaming driver plan a change of lane, now and then on a whim and at once behind something
/// slow, and drop the plan if the gap for it does not come. Call it once a tick.
void consider_lane_change(Human& human, const Roads& roads, const Occupancy& occupancy, Tick now);

}  // namespace fourway::sim
