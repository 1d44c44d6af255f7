#pragma once

#include "autonomy/model/world_model.h"
#include "common/road/road_map.h"

namespace fourway::autonomy {

/// The lanes that something at `pose`, and going the way that it points, may be following.
///
/// A lane's misfit is its distance plus so much for each degree between the headings. All that fit
/// nearly as well as the best are kept, since lanes that part cannot be told apart at first.
std::vector<LaneAssociation> associate_with_lanes(const RoadMap& map, const Pose& pose);

}  // namespace fourway::autonomy
