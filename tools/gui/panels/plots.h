#pragma once

#include "tools/gui/scene/sight.h"
#include "tools/report/speed_unit.h"

namespace fourway::gui {

/// Speed, steering and pedals over the last seconds.
void show_plots(const Sight& sight, tools::SpeedUnit unit);

}  // namespace fourway::gui
