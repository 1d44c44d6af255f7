#pragma once

#include "autonomy/commander/route_plan.h"
#include "autonomy/model/world_model.h"
#include "autonomy/perception/perception.h"

namespace fourway::autonomy {

/// Puts one sweep's perception on the map's lanes. The route says only which lanes are worth
/// searching for hidden stretches, and `before` is the model of the last sweep.
WorldModel build_world_model(const Briefing& briefing, const Perception& perception,
                             const RoutePlan& route, const WorldModel& before, Tick now);

}  // namespace fourway::autonomy
