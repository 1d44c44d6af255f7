#pragma once

#include "common/maps/rndf/rndf.h"
#include "common/road/road_map.h"

namespace fourway {

/// Throws InputError, listing them, if the file has faults.
RoadMap build_road_map(const Rndf& rndf);

}  // namespace fourway
