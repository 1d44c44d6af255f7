#pragma once

#include "common/maps/osm/clusters.h"

namespace fourway::osm {

/// What rules the traffic of each street at the junction at its end. A light or a sign may be
/// mapped on the way to a junction or in it, and a roundabout needs none.
IdVector<StreetId, Control> find_controls(const Streets& streets, const Clusters& clusters);

}  // namespace fourway::osm
