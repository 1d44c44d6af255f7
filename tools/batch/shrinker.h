#pragma once

#include <functional>
#include "tools/batch/failure.h"
#include "tools/inputs/inputs.h"

namespace fourway::tools {

/// How much there is in a scenario.
struct ScenarioSize {
  std::size_t cars = 0;
  std::size_t robots = 0;
  std::size_t obstacles = 0;
  std::size_t faults = 0;
  std::size_t events = 0;
  std::size_t checkpoints = 0;
  Tick duration = 0;
  std::size_t entities = 0;
};

struct Shrunk {
  RunInputs inputs;
  Failure original;
  Failure failure;
  ScenarioSize before;
  ScenarioSize after;
  /// How much of the original run's beginning is left out.
  Tick skipped = 0;
  int trials = 0;
};

struct ShrinkOptions {
  /// A rule's code, or "stuck". Without it, the weightiest rule that was broken.
  std::optional<std::string> rule;
  /// Gives each trial its own outside driver, or null.
  std::function<std::shared_ptr<Answers>()> make_answers;
  /// Hears of each step that worked.
  std::function<void(const std::string&)> tell;
  /// Called after each tick of each trial. It may throw to give up.
  std::function<void()> after_tick;
  /// Given a trial that has failed in the same way, it can still turn that down.
  std::function<bool(const Session&)> accepts = [](const Session&) { return true; };
};

/// Looks for the minimal scenario in which the same thing goes wrong in the same place. Every step
/// is tried as the text that will be saved, so the result surely fails. Throws InputError if the
/// run has no such failure.
Shrunk shrink(const RunInputs& inputs, const ShrinkOptions& options);

}  // namespace fourway::tools
