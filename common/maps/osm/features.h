#pragma once

#include "common/maps/osm/streets.h"
#include "common/road/map_features.h"

namespace fourway::osm {

MapFeatures find_features(const Extract& extract, const Streets& streets);

}  // namespace fourway::osm
