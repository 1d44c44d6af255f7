#pragma once

#include "tools/gui/scene/sight.h"
#include "tools/gui/toolkit/looks.h"

namespace fourway::gui {

// The parts of the side bar that a simulated run and a real drive share.

/// The navigator's state, the gear, the speed, and why the speed is what it is. A click on the
/// speed changes `unit`, which is an index into `tools::kSpeedUnits`.
void show_mind(const Sight& sight, std::size_t& unit, std::string_view instead = {});
void show_layers(Layers& layers);

}  // namespace fourway::gui
