#pragma once

#include <vector>

#include "autonomy/prediction/prediction.h"

namespace fourway::autonomy {

/// What follows no lane is predicted for this long.
inline constexpr double kStraightHorizonS = 6.0;

/// The timed path of an object that keeps its present course.
PredictedPath straight_on(const Object& object, double horizon_s);

/// The timed paths of a moving object: one along each way that it can still take, or straight on
/// if it follows no lane. Never empty, and the likeliest comes first.
std::vector<PredictedPath> paths_of(const Briefing& briefing, const WorldModel& model,
                                    const Object& object);

}  // namespace fourway::autonomy
