#pragma once

#include <string>

#include "sim/scenario/scenario.h"
#include "tools/run/inputs.h"
#include "tools/run/setup.h"

namespace fourway::tools {

/// Saves a scenario on the course of a run. A map or mission that is not one of the shipped ones is
/// copied beside it, so that the file works from anywhere. Throws OutputError.
void save_scenario(const std::string& path, const sim::Scenario& scenario,
                   const std::string& description, const RunInputs& inputs, const Setup& setup,
                   const Library& library);

}  // namespace fourway::tools
