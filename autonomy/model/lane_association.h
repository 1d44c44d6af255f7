#pragma once

#include "autonomy/model/world_model.h"
#include "common/road/road_map.h"

namespace fourway::autonomy {

/// The road is taken to end this far outside its lanes.
inline constexpr double kKerbM = 0.6;
/// Someone whose middle is further than this outside the lanes is on the kerb, or behind it.
inline constexpr double kOnKerbM = kKerbM - 0.2;

/// Two whose headings agree better than this go the same way.
inline constexpr double kSameWayCosine = 0.7;
/// One whose middle is this near to that of its lane is keeping to it.
inline constexpr double kMidLaneM = 0.6;

/// The lanes that something at `pose`, and going the way that it points, may be following.
///
/// A lane's misfit is its distance plus so much for each degree between the headings. All that fit
/// nearly as well as the best are kept, since lanes that part cannot be told apart at first.
std::vector<LaneAssociation> associate_with_lanes(const RoadMap& map, const Pose& pose);

/// Whether a road user is on a lane or at its very edge, rather than behind the kerb.
bool is_on_road(const RoadMap& map, const Box& box);

}  // namespace fourway::autonomy
