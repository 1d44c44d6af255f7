#include "sim/traffic/lights.h"

#include <algorithm>
#include <functional>

namespace fourway::sim {
namespace {

/// Whoever starts to cross at the last moment gets this long.
constexpr Tick kWalkClearanceTicks = to_ticks(10.0);

/// With the change that follows it.
Tick length_of(const LightPlan& plan, const Phase& phase) {
  return phase.duration + (phase.is_walk ? kWalkClearanceTicks : plan.amber + plan.all_red);
}

bool has(const std::vector<LightId>& lights, LightId light) {
  return std::find(lights.begin(), lights.end(), light) != lights.end();
}

}  // namespace

Lights::Lights(const RoadMap& map, std::span<const LightPlan> plans)
    : aspects_(map.lights.size()), may_walk_(map.lights.size()) {
  for (const LightPlan& plan : plans) {
    Tick cycle = 0;
    for (const Phase& phase : plan.phases) cycle += length_of(plan, phase);
    Controller controller{&plan, map.lights_at(plan.junction), 0, plan.start % cycle, plan.is_off};
    while (controller.elapsed >= length_of(plan, plan.phases[controller.phase]))
      controller.elapsed -= length_of(plan, plan.phases[controller.phase++]);
    show(controllers_.emplace_back(std::move(controller)));
  }
}

void Lights::show(const Controller& controller) {
  const LightPlan& plan = *controller.plan;
  const Phase& phase = plan.phases[controller.phase];
  const Phase& next = plan.phases[(controller.phase + 1) % plan.phases.size()];
  const Tick over = controller.elapsed - phase.duration;
  const bool has_walk_phase =
      std::any_of(plan.phases.begin(), plan.phases.end(), std::mem_fn(&Phase::is_walk));
  for (const LightId light : controller.lights) {
    const auto colour = [&](std::vector<LightId> Phase::*going, LampColour otherwise) {
      if (!has(phase.*going, light)) return otherwise;
      if (over < 0 || has(next.*going, light)) return LampColour::kGreen;
      return over < plan.amber ? LampColour::kAmber : otherwise;
    };
    const Aspect shown{colour(&Phase::green, LampColour::kRed),
                       colour(&Phase::arrow, LampColour::kDark)};
    const bool may_walk =
        over < 0 && (has_walk_phase ? phase.is_walk : shown == Aspect{LampColour::kRed});
    aspects_[light] = controller.is_off ? Aspect{LampColour::kDark} : shown;
    may_walk_[light] = static_cast<std::uint8_t>(controller.is_off || may_walk);
  }
}

void Lights::step() {
  for (Controller& controller : controllers_) {
    const LightPlan& plan = *controller.plan;
    if (++controller.elapsed >= length_of(plan, plan.phases[controller.phase])) {
      controller.phase = (controller.phase + 1) % plan.phases.size();
      controller.elapsed = 0;
    }
    show(controller);
  }
}

void Lights::next_phase(NameId name) {
  for (Controller& controller : controllers_) {
    if (controller.plan->name != name) continue;
    controller.elapsed =
        std::max(controller.elapsed, controller.plan->phases[controller.phase].duration);
    show(controller);
  }
}

void Lights::switch_off(NameId name) {
  for (Controller& controller : controllers_) {
    controller.is_off = controller.is_off || controller.plan->name == name;
    show(controller);
  }
}

std::vector<LightPlan> Lights::plans_from_now() const {
  std::vector<LightPlan> plans;
  for (const Controller& controller : controllers_) {
    LightPlan& plan = plans.emplace_back(*controller.plan);
    plan.is_off = controller.is_off;
    plan.start = controller.elapsed;
    for (std::size_t i = 0; i < controller.phase; ++i)
      plan.start += length_of(plan, plan.phases[i]);
  }
  return plans;
}

}  // namespace fourway::sim
