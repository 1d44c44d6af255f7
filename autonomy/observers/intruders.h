#pragma once

#include "autonomy/observers/observation.h"

namespace fourway::autonomy {

/// Emergency braking's lookout: how far the car can go before it would meet a car that is moving
/// into its way, whoever has the right of way.
std::optional<double> find_intruder_m(const Lookout& lookout);

}  // namespace fourway::autonomy
