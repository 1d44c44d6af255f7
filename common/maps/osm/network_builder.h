#pragma once

#include "common/maps/network/network.h"
#include "common/maps/osm/extract.h"

namespace fourway::osm {

/// Adds to `assumptions` what the tags left open. Throws InputError if there is no road, or the
/// side of the road is not given and cannot be told.
Network build_network(const Extract& extract, std::optional<Side> drive_on, Defects& defects,
                      std::vector<std::string>& assumptions);

}  // namespace fourway::osm
