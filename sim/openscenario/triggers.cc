#include "sim/openscenario/entity_tests.h"
#include "sim/openscenario/performance.h"

namespace fourway::sim::openscenario {

bool Performance::is_true(const Condition& condition, Memory& memory,
                          std::vector<EntityId>& by) const {
  using enum Condition::Kind;
  if (condition.kind == kTime) {
    // No tick need fall on the very time, so the first after it stands for it.
    const bool is_due = condition.rule == Rule::kEqual && condition.limit >= 0.0 &&
                        now_ == to_ticks(condition.limit);
    return is_due || holds(to_seconds(now_), condition.rule, condition.limit);
  }
  if (condition.kind == kValue)
    return holds(values_.find(condition.key)->second, condition.rule, condition.text);
  if (condition.kind == kPhase) {
    const PartState& part = parts_[condition.part];
    if (condition.phase >= Phase::kStandby) return part.phase == condition.phase;
    const auto [count, tick] = part.transitions[static_cast<std::size_t>(condition.phase)];
    return std::exchange(memory.transitions_seen, count) != count && tick + 1 >= now_;
  }
  const std::size_t before = by.size();
  std::copy_if(condition.subjects.begin(), condition.subjects.end(), std::back_inserter(by),
               [&](EntityId subject) { return is_true_of(condition, subject, cast_, now_); });
  return by.size() - before >= (condition.needs_all ? condition.subjects.size() : 1);
}

bool Performance::test(ConditionId id, std::vector<EntityId>& by) {
  using enum Condition::Edge;
  const Condition& condition = story_->conditions[id];
  Memory& memory = memories_[id];
  const bool is_so = is_true(condition, memory, by) || (condition.latches && memory.last == true);
  // The first test has nothing before it to make an edge with, but a transition is one itself.
  const bool is_transition =
      condition.kind == Condition::Kind::kPhase && condition.phase < Phase::kStandby;
  const bool has_changed =
      std::exchange(memory.last, is_so).value_or(is_so && !is_transition) != is_so;
  const bool value =
      condition.edge == kNone
          ? is_so
          : has_changed && (condition.edge == kEither || is_so == (condition.edge == kRising));
  if (value != (memory.delayed.empty() ? memory.value : memory.delayed.back().second))
    memory.delayed.emplace_back(now_ + condition.delay, value);
  for (; !memory.delayed.empty() && memory.delayed.front().first <= now_;
       memory.delayed.pop_front())
    memory.value = memory.delayed.front().second;
  return memory.value;
}

bool Performance::fires(const Trigger& trigger, std::vector<EntityId>* by) {
  bool has_fired = false;
  for (const std::vector<ConditionId>& group : trigger) {
    std::vector<EntityId> subjects;
    // Each is tested whatever the others give, or it would miss its edges.
    bool all_hold = true;
    for (const ConditionId id : group) all_hold = test(id, subjects) && all_hold;
    if (all_hold && by != nullptr) by->insert(by->end(), subjects.begin(), subjects.end());
    has_fired = has_fired || all_hold;
  }
  if (!has_fired) return false;
  for (const std::vector<ConditionId>& group : trigger) {
    for (const ConditionId id : group) memories_[id] = {{}, memories_[id].transitions_seen, {}};
  }
  return true;
}

}  // namespace fourway::sim::openscenario
