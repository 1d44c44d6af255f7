#pragma once

#include <span>

#include "sim/scenario/intervention.h"
#include "sim/scenario/scenario.h"
#include "sim/world/world.h"

namespace fourway::sim {

/// The world's scenario, with what was done by hand so far written into it as obstacles, cars,
/// faults and timed events. Driving by hand has no form in a scenario, and is left out.
Scenario edited_scenario(const World& world, std::span<const TimedIntervention> interventions);

}  // namespace fourway::sim
