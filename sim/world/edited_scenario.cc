#include "sim/world/edited_scenario.h"

#include <algorithm>
#include <map>

#include "sim/world/fresh_name.h"

namespace fourway::sim {
namespace {

void add_event(Scenario& scenario, Tick tick, const Action& action) {
  Event event;
  event.when.tick = tick;
  event.actions = {action};
  scenario.events.push_back(event);
}

/// A name for one thing alone. Whatever was to happen to its group still happens to it.
NameId single_out(std::optional<NameId> group, Scenario& scenario) {
  const NameId name = add_fresh_name(scenario, "edit", 1);
  for (Event& event : scenario.events) {
    for (Action action : std::vector(event.actions)) {
      if (!action.has_target() || action.target != group) continue;
      action.target = name;
      event.actions.push_back(action);
    }
  }
  return name;
}

ObstaclePlan as_played(const ObstaclePlan& plan, const World& /*world*/) { return plan; }

/// A car keeps its driver, whatever id it gets next time.
CarPlan as_played(const CarPlan& plan, const World& world) {
  CarPlan played = plan;
  for (const auto& [part, id] : world.cast()) {
    if (part == &plan && !played.character) played.character = index_of(id);
  }
  return played;
}

template <typename Plan>
std::vector<Plan> edited(const std::vector<Plan>& staged, const Edits<Plan>& edits,
                         const World& world, Scenario& scenario) {
  std::vector<Plan> plans;
  const auto keep = [&](const Plan& original, Tick from) {
    const auto removal = std::find_if(edits.removed.begin(), edits.removed.end(),
                                      [&](const auto& entry) { return entry.plan == &original; });
    const bool leaves = removal != edits.removed.end();
    if (leaves && removal->tick == std::max(from, original.appears_at)) return;
    Plan& plan = plans.emplace_back(as_played(original, world));
    if (leaves || from > 0) plan.name = single_out(plan.name, scenario);
    plan.is_hidden = plan.is_hidden || from > 0;
    if (from > 0) add_event(scenario, from, {Action::Kind::kAppear, *plan.name});
    if (leaves) add_event(scenario, removal->tick, {Action::Kind::kLeave, *plan.name});
  };
  for (const Plan& plan : staged) keep(plan, 0);
  for (const auto& added : edits.added) keep(*added.plan, added.tick);
  return plans;
}

Action::Kind action_for(hal::RunSwitch position) {
  if (position == hal::RunSwitch::kDisable) return Action::Kind::kDisable;
  return position == hal::RunSwitch::kPause ? Action::Kind::kPause : Action::Kind::kResume;
}

void add_switchings(std::span<const TimedIntervention> interventions, Scenario& scenario) {
  std::map<FaultId, FaultId> active;
  for (const auto& [tick, what] : interventions) {
    if (const auto* set = std::get_if<intervention::SetSwitch>(&what))
      add_event(scenario, tick, {action_for(set->position)});
    const auto* set = std::get_if<intervention::SetFault>(&what);
    if (set == nullptr) continue;
    if (const auto before = active.extract(hand_fault_id(set->fault)))
      add_event(scenario, tick, {Action::Kind::kMend, {}, {}, before.mapped()});
    if (!set->is_on) continue;
    const auto id = static_cast<FaultId>(scenario.faults.size());
    active[hand_fault_id(set->fault)] = id;
    scenario.faults.push_back(set->fault);
    add_event(scenario, tick, {Action::Kind::kBreak, {}, {}, id});
  }
}

}  // namespace

Scenario edited_scenario(const World& world, std::span<const TimedIntervention> interventions) {
  const Scenario& staged = world.stage().scenario;
  Scenario scenario = staged;
  scenario.obstacles = edited(staged.obstacles, world.obstacle_edits(), world, scenario);
  scenario.cars = edited(staged.cars, world.car_edits(), world, scenario);
  add_switchings(interventions, scenario);
  return scenario;
}

}  // namespace fourway::sim
