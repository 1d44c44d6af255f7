#pragma once

#include "common/road/road_map.h"
#include "tools/gui/toolkit/canvas.h"

namespace fourway::gui {

/// Grey unless it is lit.
Colour colour_of(LampColour lamp);

/// Each light's stop line in its colour, with an arrow beyond it while one is lit.
void paint_lights(Canvas& canvas, const RoadMap& map, const Aspects& lights);

}  // namespace fourway::gui
