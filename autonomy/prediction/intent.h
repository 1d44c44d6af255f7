#pragma once

#include <span>

#include "autonomy/prediction/prediction.h"

namespace fourway::autonomy {

/// Marks the paths that go past the next junction, if the driver's speed or indicator shows that it
/// will turn there.
///
/// One who means to turn slows along v^2 = v_turn^2 + 2 a d. So the turn is believed if the driver
/// is well under the speed that it kept before, is on or under that curve, and is not speeding up,
/// and if nothing on the way onward would explain as much: no bend, no one ahead, nobody crossing.
/// An indicator is believed only of a driver who has slowed or is slow anyway, since it may have
/// been left on. It rules out the turn to the other side too.
void mark_unlikely_paths(const WorldModel& model, const Object& object,
                         std::span<PredictedPath> paths);

}  // namespace fourway::autonomy
