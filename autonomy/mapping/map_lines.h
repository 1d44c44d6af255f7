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

/// The stated markings, stop lines, outlines of parking spots and edges of the road near a place.
/// The map does not say how the kerbs run round a junction, so there it gives none.
std::vector<MapLine> lines_near(const RoadMap& map, Vec2 place);

/// The middle of the road between two kerbs at these places, if it is a link that nothing crosses:
/// a zone's driveway, or a corner between two segments. The map does not say how far apart the
/// kerbs of those are, but the lanes are in the middle.
std::optional<Pose> middle_of_link(const RoadMap& map, Vec2 one, Vec2 other);

}  // namespace fourway::autonomy
