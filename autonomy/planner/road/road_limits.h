#pragma once

#include "autonomy/planner/road/corridor.h"

namespace fourway::autonomy {

/// The corridor of an empty road: the offsets that a use of the road allows at each row, and the
/// centre of the lane that it aims for. A car that is outside them is given room to come back.
Corridor empty_corridor(const Problem& problem, const Reference& reference, const OffsetLine& line,
                        RoadUse use);

/// Asks the line to be in the middle of its lane at the checkpoint and where it must stop, or as
/// near as what stands in the way allows.
void pin_to_lane(const Problem& problem, const Reference& reference, Corridor& corridor);

}  // namespace fourway::autonomy
