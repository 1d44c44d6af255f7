#pragma once

#include <optional>

#include "common/road/projection.h"
#include "common/road/turn.h"

namespace fourway::osm {

/// The side that traffic keeps to at a place. Nothing where countries that differ are too near each
/// other to be told apart by rectangles.
std::optional<Side> side_of_road_at(GeoPoint place);

}  // namespace fourway::osm
