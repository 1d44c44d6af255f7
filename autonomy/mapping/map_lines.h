#pragma once

#include "autonomy/perception/road_marks.h"
#include "common/road/road_map.h"

namespace fourway::autonomy {

/// A line that the map leads one to expect, where it is abreast of some place.
struct MapLine {
  RoadMark::Kind kind = RoadMark::Kind::kWhite;
  /// A kerb's is the edge of the road, which is on its left.
  Pose pose;
  bool is_stop_line = false;
};

/// The stated markings, stop lines, sides of parking spots and edges of the road near a place. The
/// map does not say how the kerbs run round a junction, so there it gives none.
std::vector<MapLine> lines_near(const RoadMap& map, Vec2 place);

/// The centre line of a way into or out of a zone, if one runs by itself between two kerbs at these
/// places. The map does not say how far apart those are, but the way is in the middle.
std::optional<Pose> driveway_between(const RoadMap& map, Vec2 one, Vec2 other);

}  // namespace fourway::autonomy
