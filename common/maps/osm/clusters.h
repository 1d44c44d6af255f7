#pragma once

#include "common/maps/network/network.h"
#include "common/maps/osm/restrictions.h"

namespace fourway::osm {

/// A way through a junction: the street before it, any that are inside it, and the one after it.
using Movement = std::vector<StreetId>;

/// Which parts of the streets are junctions. One junction is often drawn as a cluster of nodes.
struct Clusters {
  /// How much of the start of each street is in a junction.
  IdVector<StreetId, double> setbacks_m;
  /// Not 0 for a street that is inside a junction from end to end.
  IdVector<StreetId, std::uint8_t> inside;
  IdVector<VertexId, JunctionId> junctions;
  /// Those that traffic may make from each street.
  IdVector<StreetId, std::vector<Movement>> movements;

  [[nodiscard]] bool is_inside(StreetId id) const { return inside[id] != 0; }
  /// Where the lanes of a street start and end. A stub is made long enough to have any.
  [[nodiscard]] std::pair<double, double> open_part_m(const Streets& streets, StreetId id) const;
};

/// Throws InputError if there are too many movements.
Clusters find_clusters(const Streets& streets, const Restrictions& restrictions, Defects& defects);

/// From the street before a junction to the one after it, positive to the left.
double turn_rad(const Streets& streets, const Clusters& clusters, const Movement& movement);

}  // namespace fourway::osm
