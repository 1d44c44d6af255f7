#pragma once

#include <string>
#include <string_view>

#include "sim/scenario/intervention.h"

namespace fourway::tools::log_format {

std::string encode(const sim::TimedIntervention& intervention);
/// Throws Malformed.
sim::TimedIntervention decode_intervention(std::string_view bytes);

}  // namespace fourway::tools::log_format
