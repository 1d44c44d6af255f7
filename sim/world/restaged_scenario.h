#pragma once

#include "sim/world/world.h"

namespace fourway::sim {

/// A scenario that starts where a world now is, as nearly as a file can say it: robots start at
/// rest, and drivers keep the speed that they want now. The cars are those of `traffic`, which may
/// be a moment earlier, to give our car time to get going.
StagedScenario restaged_scenario(const World& world, std::size_t checkpoints_reached,
                                 const World& traffic);

}  // namespace fourway::sim
