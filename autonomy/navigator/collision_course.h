#pragma once

#include "autonomy/model/world_model.h"
#include "autonomy/planner/situation.h"

namespace fourway::autonomy {

/// Emergency braking for those who move.
///
/// The planner expects people to stop at lines, to give way and to take the turns that the map
/// has. This expects nothing: everyone goes on as they are moving now, for the next moments. If the
/// car would then meet someone, it brakes hard at the last moment from which it still stops clear
/// of them, or is at least at rest when they come. `age_s` is that of the model.
void check_collision_courses(const Situation& situation, const WorldModel& model, double age_s,
                             Controls& controls);

}  // namespace fourway::autonomy
