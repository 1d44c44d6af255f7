#pragma once

#include "common/maps/network/layout.h"

namespace fourway {

/// A road lane for each stretch, with the same id: its centre, paint, widths and neighbours.
Lanes make_road_lanes(const Network& network, const Layout& layout);

/// The ways into lanes that open beside another, and out of those that close. Files have none.
std::vector<std::pair<LanePosition, LanePosition>> find_tapers(const Lanes& lanes,
                                                               const Layout& layout);

}  // namespace fourway
