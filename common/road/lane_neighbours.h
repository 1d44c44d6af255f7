#pragma once

#include "common/road/lane.h"

namespace fourway {

/// Eases apart the lanes of a segment wherever their splines, or their waypoints, come too close
/// for two cars to pass.
void spread_lanes(Lanes& lanes);

/// Fills in the sections of road lanes: who the neighbours are, and widths that meet theirs without
/// overlapping.
void link_neighbours(Lanes& lanes);

}  // namespace fourway
