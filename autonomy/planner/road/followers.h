#pragma once

#include "autonomy/planner/road/touches.h"

namespace fourway::autonomy {

/// The gap that is owed to a vehicle even where it has no right of way.
inline constexpr double kLeastGapM = 2.0;

/// Whether a road user is behind the car and has the duty to keep its distance, in our lane or in
/// the one that the car has begun to change to.
bool is_follower(const Problem& problem, const Prediction& other,
                 std::span<const GiveWay> give_ways);

/// A path that comes round a corner, or round the block, and up behind the car is a follower's from
/// there on.
void drop_touches_from_behind(const Problem& problem, const PredictedPath& path,
                              std::vector<Touch>& touches);

}  // namespace fourway::autonomy
