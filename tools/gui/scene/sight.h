#pragma once

#include <vector>

#include "autonomy/stack.h"
#include "sim/world/stage.h"
#include "tools/gui/scene/figures.h"
#include "tools/session/history.h"
#include "tools/session/sketch.h"

namespace fourway::gui {

/// One moment of a run or of a real drive, as the scene and the panels show it.
struct Sight {
  const autonomy::Stack* stack = nullptr;
  const hal::SensorFrame* frame = nullptr;
  const tools::History* history = nullptr;
  Tick now = 0;
  /// Our car first. On a real drive nothing else is known.
  std::vector<Figure> figures;
  /// Null on a real drive.
  const sim::Stage* stage = nullptr;
  const Aspects* lights = nullptr;
  std::span<const tools::Stroke> sketch{};

  [[nodiscard]] const RoadMap& map() const { return *stack->believed().briefing().map; }
  [[nodiscard]] Vec2 our_place() const { return figures.front().body.centre(); }
};

}  // namespace fourway::gui
