#pragma once

#include "autonomy/planner/road/corridor.h"

namespace fourway::autonomy {

/// Asks the line to stay out of its lane for a car's length after a stretch in which it has to be.
void leave_room_to_pull_in(const Problem& problem, const Reference& reference, Corridor& corridor);

/// Asks the line to be out of its lane on that side no sooner and no longer than a brisk swerve
/// needs.
void keep_excursions_short(const Problem& problem, const Reference& reference,
                           const OffsetLine& previous, Side side, Corridor& corridor);

}  // namespace fourway::autonomy
