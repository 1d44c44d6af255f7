#include "sim/world/script.h"

#include <algorithm>

#include "sim/body/contact.h"
#include "sim/world/world.h"

namespace fourway::sim {
namespace {

using Kind = Condition::Kind;

/// A visit ends only this far outside its radius, so that one visit is never counted twice.
constexpr double kLeaveMarginM = 3.0;

double away_m(const Condition& condition, const Body& body) {
  return distance(body.footprint.front(), condition.place.position);
}

bool is_at_place(const Condition& condition, const Body& body) {
  const bool faces_its_way = dot(body.footprint.centre.direction, condition.place.direction) > 0.0;
  return away_m(condition, body) <= condition.limit && (faces_its_way || !body.is_driven()) &&
         (condition.kind == Kind::kNear || std::abs(body.speed_mps) < kAtRestMps);
}

/// The distance or the time that a condition compares with its limit.
double measure(Kind kind, const Body& who, const Body& to) {
  const double gap_m = clearance_m(who.footprint, to.footprint);
  if (kind == Kind::kDistance) return gap_m;
  const Vec2 towards = unit(to.centre() - who.centre());
  const double closing_mps =
      kind == Kind::kTimeGap
          ? (dot(towards, who.footprint.centre.direction) > 0.0 ? who.speed_mps : 0.0)
          : dot(who.velocity_mps() - to.velocity_mps(), towards);
  return closing_mps > 0.0 ? gap_m / closing_mps : kInfinity;
}

bool is_under_limit(const Condition& condition, const World& world) {
  for (const Body* who : world.bodies_of(condition.who)) {
    if (condition.kind == Kind::kSpeed) {
      if (std::abs(who->speed_mps) < condition.limit) return true;
      continue;
    }
    for (const Body* to : world.bodies_of(condition.to)) {
      if (to != who && measure(condition.kind, *who, *to) <= condition.limit) return true;
    }
  }
  return false;
}

}  // namespace

Script::Memory::Memory(const Condition& condition)
    : parts(condition.parts.begin(), condition.parts.end()) {}

void Script::extend(const std::vector<Event>& events) {
  events_ = &events;
  for (const Event& event : std::span(events).subspan(states_.size()))
    states_.push_back({Memory(event.when)});
}

bool Script::has_happened(const Condition& condition) const {
  for (std::size_t i = 0; i < states_.size(); ++i) {
    if ((*events_)[i].name == condition.event)
      return condition.kind == Kind::kStarted ? states_[i].has_started : states_[i].has_ended;
  }
  return false;
}

bool Script::is_true_now(const Condition& condition, const World& world, Memory& memory) const {
  if (condition.kind == Kind::kTime) return world.tick() >= condition.tick;
  if (!condition.event.empty()) return has_happened(condition);
  if (condition.kind == Kind::kNear || condition.kind == Kind::kStoppedAt) {
    bool is_there = false;
    bool is_around = false;
    for (const Body* body : world.bodies_of(condition.who)) {
      is_there = is_there || is_at_place(condition, *body);
      is_around = is_around || away_m(condition, *body) <= condition.limit + kLeaveMarginM;
    }
    if (is_there && !memory.is_visiting) ++memory.visits;
    memory.is_visiting = is_there || (memory.is_visiting && is_around);
    return is_there && memory.visits >= condition.visit;
  }
  if (condition.parts.empty()) return is_under_limit(condition, world);
  // Each part is updated, even once the answer is known, because it may be counting.
  std::size_t true_parts = 0;
  for (std::size_t i = 0; i < condition.parts.size(); ++i)
    true_parts += update(condition.parts[i], world, memory.parts[i]) ? 1U : 0U;
  if (condition.kind == Kind::kAll) return true_parts == condition.parts.size();
  return (true_parts > 0) == (condition.kind == Kind::kAny);
}

bool Script::update(const Condition& condition, const World& world, Memory& memory) const {
  const bool is_true = is_true_now(condition, world, memory);
  if (std::exchange(memory.is_true_now, is_true) != is_true)
    memory.flips.push_back(world.tick() + condition.delay);
  if (!memory.flips.empty() && memory.flips.front() <= world.tick()) {
    memory.flips.erase(memory.flips.begin());
    memory.is_true = !memory.is_true;
  }
  return memory.is_true;
}

std::vector<Action> Script::step(const World& world) {
  const auto is_running = [&](const Action& action) {
    return action.is_manoeuvre() && world.traffic().is_busy_with(action.target, action.manoeuvre);
  };
  std::vector<Action> actions;
  for (std::size_t i = 0; i < states_.size(); ++i) {
    const Event& event = (*events_)[i];
    State& state = states_[i];
    if (state.has_started && !state.has_ended)
      state.has_ended = std::none_of(event.actions.begin(), event.actions.end(), is_running);
    const bool was_true = state.memory.is_true;
    if (state.times < event.times && update(event.when, world, state.memory) && !was_true) {
      ++state.times;
      state.due.push_back(world.tick() + event.delay);
    }
    if (state.due.empty() || state.due.front() > world.tick()) continue;
    state.due.erase(state.due.begin());
    state.has_started = true;
    state.has_ended = false;
    actions.insert(actions.end(), event.actions.begin(), event.actions.end());
  }
  return actions;
}

Condition Script::from_now(Condition condition, const Memory& memory, Tick now) const {
  const bool is_for_good = condition.kind == Kind::kTime || !condition.event.empty();
  if (is_for_good && memory.is_true_now) {
    Condition at_a_time;
    at_a_time.tick = memory.flips.empty() ? 0 : memory.flips.front() - now;
    return at_a_time;
  }
  condition.tick = std::max<Tick>(condition.tick - now, 0);
  condition.visit = std::max(condition.visit - memory.visits + (memory.is_visiting ? 1 : 0), 1);
  for (std::size_t i = 0; i < condition.parts.size(); ++i)
    condition.parts[i] = from_now(condition.parts[i], memory.parts[i], now);
  return condition;
}

std::vector<Event> Script::still_to_come(Tick now) const {
  std::vector<Event> events;
  for (std::size_t i = 0; i < states_.size(); ++i) {
    const State& state = states_[i];
    Event event = (*events_)[i];
    for (const Tick due : state.due)
      events.push_back({{}, due - now, event.actions, std::exchange(event.name, "")});
    event.times -= state.times;
    event.when = from_now(event.when, state.memory, now);
    if (event.times > 0) events.push_back(event);
  }
  return events;
}

}  // namespace fourway::sim
