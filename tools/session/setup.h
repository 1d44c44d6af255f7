#pragma once

#include "autonomy/briefing/briefing.h"
#include "sim/world/stage.h"
#include "tools/session/answers.h"
#include "tools/session/cut_in.h"

namespace fourway::tools {

/// A run's inputs, read and checked: what the world is built from, and what the stack is told.
struct Setup {
  std::shared_ptr<const sim::Stage> stage;
  std::shared_ptr<const autonomy::Briefing> briefing;
  /// As in the inputs.
  std::shared_ptr<Answers> answers;
  /// For the other robots.
  std::vector<std::shared_ptr<const autonomy::Briefing>> rivals;
  /// It counts only with `answers`.
  CutIn cut_in{};
};

}  // namespace fourway::tools
