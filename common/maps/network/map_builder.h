#pragma once

#include "common/maps/network/defects.h"
#include "common/maps/network/network.h"
#include "common/road/road_map.h"

namespace fourway {

/// Adds to `assumptions` what the file left open, and how that was settled. Throws InputError if no
/// lane can be driven, or the map is too wide.
RoadMap build_road_map(Network network, Defects& defects, std::vector<std::string>& assumptions);

}  // namespace fourway
