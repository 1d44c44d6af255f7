#pragma once

#include "tools/gui/scene/sight.h"
#include "tools/gui/toolkit/looks.h"

namespace fourway::gui {

// The parts of the side bar that a simulated run and a real drive share.

/// The navigator's state, the speed, and why the speed is what it is.
void show_mind(const Sight& sight, std::string_view instead = {});
void show_plots(const Sight& sight);
void show_layers(Layers& layers);

}  // namespace fourway::gui
