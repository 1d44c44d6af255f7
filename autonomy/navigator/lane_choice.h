#pragma once

#include "autonomy/navigator/road_machine.h"
#include "autonomy/planner/road/road_planner.h"

namespace fourway::autonomy {

/// Whether the car may move to the lane on one side, here and now.
///
/// It is wanted all along the stretch before the route's own change to it. It is allowed if
/// something holds the car up, and the route from that lane is not much longer.
LaneUse lane_use(const Cycle& cycle, const RoadPlan& plan, Side side);

/// Whether a vehicle may be overtaken in the oncoming lane: over a broken line, and with no
/// junction or checkpoint before the car would be back.
bool may_overtake(const Cycle& cycle, const RoadPlan& plan);

/// Whether the car has moved so far over that it belongs to the next lane.
bool has_changed_lane(const RoutePlan& route, const RoadPlan& plan);

}  // namespace fourway::autonomy
