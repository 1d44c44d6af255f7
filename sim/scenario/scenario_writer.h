#pragma once

#include <string>

#include "sim/scenario/scenario.h"

namespace fourway::sim {

/// A scenario file in which everything is spelt out, with nothing left for the seed to place. Its
/// own mission is written only if `header` names no MDF.
std::string write_scenario(const ScenarioHeader& header, const RoadMap& map,
                           const StagedScenario& staged, const CarBody& our_body);

/// Only its obstacles, actors, events and faults, as `with_additions` reads them.
std::string write_additions(const RoadMap& map, const Scenario& additions);

}  // namespace fourway::sim
