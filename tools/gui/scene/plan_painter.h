#pragma once

#include "tools/gui/scene/mind_painter.h"

namespace fourway::gui {

/// Where the default driver thinks that others may go, and the stretches that could hide someone.
void paint_predictions(Canvas& canvas, const Sight& sight);
/// Its candidates, and the trajectory that it chose with a dot for each second.
void paint_trajectories(Canvas& canvas, const Sight& sight);

}  // namespace fourway::gui
