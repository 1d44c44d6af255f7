#pragma once

#include "common/maps/network/layout.h"
#include "common/road/road_map.h"

namespace fourway {

/// Finds where one lane passes over another, and gives levels to the lanes round there. All lanes
/// must be present and indexed.
void find_levels(const Layout& layout, RoadMap& map);

}  // namespace fourway
