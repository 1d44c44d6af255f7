#pragma once

#include "autonomy/planner/road/corridor.h"

namespace fourway::autonomy {

/// The smoothest line through a corridor that carries on from `previous` without a kink.
///
/// With offsets l and the corridor's target t, it minimises the sum over the rows of
///   (l - t)^2 + (k l')^2 + (k^2 l'')^2,
/// where the length k grows with speed so that a faster car moves over more gradually. Rows outside
/// their bounds are pulled back by a stiff spring, and the system is solved again until that set of
/// rows stays the same. Bounds that the car could not steer to in time are eased.
OffsetLine fit_line(const Problem& problem, const Reference& reference, const Corridor& corridor,
                    const OffsetLine& previous);

/// The line that the car is on, for when there is no plan to carry on from.
OffsetLine line_from_pose(const Problem& problem, const Reference& reference);

}  // namespace fourway::autonomy
