#pragma once

#include <optional>
#include <vector>

#include "sim/scenario/scenario.h"

namespace fourway::sim {

/// Watches for a scenario's events. Each happens once.
class Script {
 public:
  explicit Script(const std::vector<Event>& events) : events_(&events), states_(events.size()) {}

  /// The actions that fall due in this tick, in the order in which the file gives them.
  std::vector<Action> step(Tick now, const Body& our_car);
  /// The events that have not happened, as they would be in a scenario that started now.
  [[nodiscard]] std::vector<Event> still_to_come(Tick now) const;

 private:
  struct State {
    int visits = 0;
    bool is_visiting = false;
    std::optional<Tick> due;
  };

  static bool is_triggered(const Trigger& trigger, Tick now, const Body& our_car, State& state);

  const std::vector<Event>* events_;
  std::vector<State> states_;
};

}  // namespace fourway::sim
