#pragma once

#include <span>
#include <vector>

#include "autonomy/stack.h"
#include "sim/world/world.h"

namespace fourway::gui {

/// A body, with what shows of its driving.
struct Figure {
  sim::Body body;
  double steering_rad = 0.0;
  bool is_reversing = false;
};

/// Everything in a world, our car first. Each is drawn `lag` of a tick back towards where it was in
/// `before`, so that motion is smooth at any frame rate.
std::vector<Figure> figures_of(const sim::World& world, std::span<const sim::Body> before,
                               double lag);

/// A car as its own stack takes it to be.
Figure figure_of(const autonomy::Stack& stack);

}  // namespace fourway::gui
