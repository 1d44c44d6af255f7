#pragma once

#include "tools/inputs/inputs.h"
#include "tools/options/options.h"
#include "tools/run/outputs.h"

namespace fourway::tools {

// The groups of options that several commands share.

/// A map, a mission and changes to the scenario.
void add_course(Options& options, RunRequest& request);
void add_vehicle(Options& options, RunRequest& request);
void add_observed(Options& options, RunRequest& request);
/// On simulated time, and on an outside driver's.
void add_limits(Options& options, RunRequest& request);
/// A scenario or a map, its mission and its seed.
void add_what(Options& options, RunRequest& request);
/// The driver and the time limit.
void add_how(Options& options, RunRequest& request);
void add_settings(Options& options, std::vector<std::string>& settings);
/// The report and the trace.
void add_results(Options& options, RunOutputs& outputs);
/// Those, the log, the picture and the narration.
void add_outputs(Options& options, RunOutputs& outputs);

/// The most seconds that any option takes.
inline constexpr double kLongestS = 1e6;

}  // namespace fourway::tools
