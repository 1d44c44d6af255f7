#pragma once

#include "autonomy/art2007/situation.h"
#include "autonomy/pilot/steering_law.h"

namespace fourway::autonomy::art2007 {

/// Steers along the guide, and keeps to the speed that its limits, its bends and the car's sight
/// allow. Returns where the car will go if nothing else holds it back.
std::vector<SweptPose> drive_along(const Situation& situation, const OffsetLine& offsets,
                                   Controls& controls);

}  // namespace fourway::autonomy::art2007
