#include "tools/run/session.h"

namespace fourway::tools {

Session::Session(const Setup& setup)
    : world_(setup.stage),
      stack_(setup.briefing),
      referee_(*setup.stage->map, setup.stage->scenario.duration, setup.stage->scenario.goal_laps) {
}

void Session::step() {
  sim::SimulatedVehicle vehicle(world_);
  const hal::Command command = run_cycle(vehicle, stack_);
  referee_.judge(sim::observe(world_));

  part_hashes_ = {hash_of(world_.frame()),
                  hash_of(stack_.perception(), stack_.health()),
                  hash_of(stack_.commander()),
                  hash_of(stack_.observations()),
                  hash_of(stack_.navigator(), stack_.setpoint()),
                  hash_of(stack_.pilot(), command),
                  hash_of(world_.robot().car),
                  hash_of(world_.traffic(), world_.obstacles().size()),
                  hash_of(referee_)};
  for (const std::uint64_t part : part_hashes_) history_.add(part);
}

void Session::catch_up(std::span<const sim::TimedIntervention> all) {
  while (interventions_done_ < all.size() && all[interventions_done_].tick <= world_.tick())
    world_.intervene(all[interventions_done_++].what);
}

}  // namespace fourway::tools
