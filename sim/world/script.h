#pragma once

#include <optional>
#include <vector>

#include "sim/scenario/storyboard.h"

namespace fourway::sim {

class World;

/// Plays a scenario's events.
class Script {
 public:
  explicit Script(const std::vector<Event>& events) { extend(events); }

  /// `events` must begin with those that it has been playing.
  void extend(const std::vector<Event>& events);

  /// The actions that fall due in this tick, in the order in which the file gives them.
  std::vector<Action> step(const World& world);

  /// The events that have not happened, as they would be in a scenario that started now.
  [[nodiscard]] std::vector<Event> still_to_come(Tick now) const;

 private:
  /// What a condition remembers.
  struct Memory {
    explicit Memory(const Condition& condition);

    int visits = 0;
    bool is_visiting = false;
    /// When the delayed value has yet to flip, and the values before and after the delay.
    std::vector<Tick> flips;
    bool is_true_now = false;
    bool is_true = false;
    std::vector<Memory> parts;
  };

  struct State {
    Memory memory;
    /// How often its condition has come true, and when each of those that are still to start does.
    int times = 0;
    std::vector<Tick> due{};
    bool has_started = false;
    bool has_ended = false;
  };

  bool update(const Condition& condition, const World& world, Memory& memory) const;
  bool is_true_now(const Condition& condition, const World& world, Memory& memory) const;
  [[nodiscard]] bool has_happened(const Condition& condition) const;
  [[nodiscard]] Condition from_now(Condition condition, const Memory& memory, Tick now) const;

  const std::vector<Event>* events_ = nullptr;
  std::vector<State> states_;
};

}  // namespace fourway::sim
