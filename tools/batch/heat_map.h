#pragma once

#include "tools/batch/digest.h"

namespace fourway::tools {

/// HTML that shows how the outcome of some cases goes with the values that they vary: a strip for
/// each key, and a heat map of the two that tell most.
std::string outcome_against_parameters(const Digest& digest, Cases cases);

}  // namespace fourway::tools
