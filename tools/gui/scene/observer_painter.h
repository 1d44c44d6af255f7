#pragma once

#include "tools/gui/scene/mind_painter.h"

namespace fourway::gui {

/// The lanes that `art2007`'s observers are watching, and what they make of them.
void paint_watched_lanes(Canvas& canvas, const Sight& sight);

}  // namespace fourway::gui
