#pragma once

#include "common/maps/rndf/rndf.h"
#include "common/road/road_map.h"

namespace fourway {

/// Throws InputError, listing them, if the file has faults. Without `drive_on`, the side of the
/// road is told from the lanes.
RoadMap build_road_map(const Rndf& rndf, std::optional<Side> drive_on = std::nullopt);

}  // namespace fourway
