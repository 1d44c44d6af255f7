#pragma once

#include "autonomy/planner/road/ceilings.h"

namespace fourway::autonomy {

/// Until the car is mainly in the next lane, it still follows what is ahead in the one that it is
/// leaving. This lowers the ceilings so that it keeps a headway to that, whether the change is the
/// candidate's own or the route's.
void keep_headway_until_over(const Problem& problem, const Reference& reference,
                             const OffsetLine& line, RoadUse use, Ceilings& ceilings);

}  // namespace fourway::autonomy
