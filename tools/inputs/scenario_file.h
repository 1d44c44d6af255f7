#pragma once

#include "sim/scenario/scenario.h"
#include "tools/inputs/inputs.h"
#include "tools/session/setup.h"

namespace fourway::tools {

/// Saves the scenario of some inputs so that it gives the same run from anywhere: with their seed
/// and whatever is unusual in their profiles. A map or mission that is not one of the shipped ones
/// is copied beside it. Throws OutputError.
void save_scenario(const std::string& path, const std::string& description, const RunInputs& inputs,
                   const Library& library);

/// The same inputs with another scenario on their course.
RunInputs with_scenario(RunInputs inputs, const sim::Scenario& scenario, const Setup& setup);

}  // namespace fourway::tools
