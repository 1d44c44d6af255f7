#pragma once

#include "tools/batch/work.h"
#include "tools/search/search_plan.h"

namespace fourway::tools {

/// Makes the runs of a hunt that its journal lacks. Those that it has are not made again: they only
/// steer the choice of the rest, so a hunt that was killed ends as it would have.
void carry_out_hunt(const Hunt& hunt, const std::string& journal_path, Pulse& pulse);

}  // namespace fourway::tools
