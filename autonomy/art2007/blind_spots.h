#pragma once

#include "autonomy/art2007/observation.h"

namespace fourway::autonomy::art2007 {

/// Whether enough lidar data is arriving to see the lanes that lead to `place`, for `reach_m`.
/// Shadows are not considered.
bool has_data_along(const ObserverContext& context, LanePosition place, double reach_m);

}  // namespace fourway::autonomy::art2007
