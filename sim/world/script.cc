#include "sim/world/script.h"

namespace fourway::sim {
namespace {

/// A visit ends only this far outside its radius, so that one visit is never counted twice.
constexpr double kLeaveMarginM = 3.0;

}  // namespace

bool Script::is_triggered(const Trigger& trigger, Tick now, const Body& our_car, State& state) {
  if (trigger.kind == Trigger::Kind::kTime) return now >= trigger.tick;
  const double away_m = distance(our_car.footprint.front(), trigger.place.position);
  if (away_m > trigger.within_m + kLeaveMarginM) state.is_visiting = false;
  const bool is_there =
      away_m <= trigger.within_m &&
      dot(our_car.footprint.centre.direction, trigger.place.direction) > 0.0 &&
      (trigger.kind == Trigger::Kind::kNear || std::abs(our_car.speed_mps) < kAtRestMps);
  if (is_there && !state.is_visiting) {
    state.is_visiting = true;
    ++state.visits;
  }
  return state.visits == trigger.visit;
}

std::vector<Action> Script::step(Tick now, const Body& our_car) {
  std::vector<Action> actions;
  for (std::size_t i = 0; i < states_.size(); ++i) {
    const Event& event = (*events_)[i];
    State& state = states_[i];
    if (!state.due && is_triggered(event.when, now, our_car, state)) state.due = now + event.delay;
    if (state.due == now) actions.insert(actions.end(), event.actions.begin(), event.actions.end());
  }
  return actions;
}

std::vector<Event> Script::still_to_come(Tick now) const {
  std::vector<Event> events;
  for (std::size_t i = 0; i < states_.size(); ++i) {
    const State& state = states_[i];
    if (state.due && *state.due <= now) continue;
    Event& event = events.emplace_back((*events_)[i]);
    if (state.due) event = {{}, *state.due - now, event.actions};
    event.when.tick = std::max<Tick>(event.when.tick - now, 0);
    event.when.visit = std::max(event.when.visit - state.visits + (state.is_visiting ? 1 : 0), 1);
  }
  return events;
}

}  // namespace fourway::sim
