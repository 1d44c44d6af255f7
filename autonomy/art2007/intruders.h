#pragma once

#include "autonomy/art2007/observation.h"

namespace fourway::autonomy::art2007 {

/// For emergency braking: how far the car can go before it would meet a car that is moving
/// into its way, whoever has the right of way.
std::optional<double> find_intruder_m(const ObserverContext& context);

}  // namespace fourway::autonomy::art2007
