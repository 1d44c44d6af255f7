#pragma once

#include "common/math/polygon.h"
#include "tools/report/belief.h"

namespace fourway::gui {

/// Draws it in the scene's top right corner. It takes no clicks.
void show_belief(const Bounds& scene, const tools::Belief& belief);

}  // namespace fourway::gui
