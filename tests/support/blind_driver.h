#pragma once

#include <functional>

#include "sim/referee/referee.h"
#include "sim/world/world.h"
#include "tools/inputs/inputs.h"

namespace fourway::test {

/// Drives a scenario's mission at the speed limit, stops at its stop lines and signals its turns,
/// but takes no notice of anything on the road. It has no sensors and no stack, so it is quick.
/// The run is stopped at the last checkpoint.
sim::Verdict drive_blind(const tools::RunRequest& request,
                         const std::function<void(const sim::World&)>& watch = {});

}  // namespace fourway::test
