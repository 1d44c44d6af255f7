#pragma once

#include "tools/gui/scene/figures.h"
#include "tools/gui/toolkit/canvas.h"

namespace fourway::gui {

/// `now` sets the beat of the blinkers.
void paint_figure(Canvas& canvas, const Figure& figure, Tick now, bool is_ours);

}  // namespace fourway::gui
