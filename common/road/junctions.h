#pragma once

#include "common/road/road_map.h"

namespace fourway {

/// How far past a stop line the crossings that it guards may begin.
inline constexpr double kStopLineReachM = 20.0;

/// Derives what a map leaves unsaid: which lanes cross, who gives way there, and which crossings
/// and stop lines make up an intersection. All lanes must be present and indexed.
void find_junctions(RoadMap& map);

/// Who goes first where two stretches cross or join. A light counts as green.
RightOfWay right_of_way(const RoadMap& map, const LaneSpan& ours, const LaneSpan& theirs);

}  // namespace fourway
