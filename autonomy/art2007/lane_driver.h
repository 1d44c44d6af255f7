#pragma once

#include "autonomy/pilot/steering_law.h"
#include "autonomy/planner/situation.h"

namespace fourway::autonomy {

/// Steers along the guide, and keeps to the speed that its limits, its bends and the car's sight
/// allow. Returns where the car will go if nothing else holds it back.
std::vector<SweptPose> drive_along(const Situation& situation, const OffsetLine& offsets,
                                   Controls& controls);

}  // namespace fourway::autonomy
