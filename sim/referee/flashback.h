#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "sim/referee/separation_judge.h"
#include "sim/world/world.h"

namespace fourway::sim {

/// The last half minute of a world, kept so that a contact can be played again with our car
/// braking. No stack takes part: robots repeat what they did.
class Flashback {
 public:
  explicit Flashback(const World& world) { start_reel(world); }

  /// Call these three in the order in which they happen to the world.
  void note_intervention(Tick now, const Intervention& what);
  void note_step(const World& world);
  void note_retirement(Tick now, BodyId robot);

  /// As `World::extend`.
  void extend(const std::shared_ptr<const Scenario>& longer);

  /// Replays the run with our car braking fully, from half a second after the other was both in its
  /// line of sight and on the course that led to the contact. Returns whether our car then comes to
  /// rest without touching anything.
  [[nodiscard]] bool was_preventable(const Contact& contact) const;

 private:
  struct Reel {
    std::shared_ptr<const World> start;
    /// For each tick, one for each robot.
    std::vector<hal::Command> commands;
    std::vector<TimedIntervention> interventions;
    std::vector<std::pair<Tick, BodyId>> retirements;
    /// What its start lacks, if the world was extended after that.
    std::shared_ptr<const Scenario> longer{};
  };

  void start_reel(const World& world);
  [[nodiscard]] World first_world() const;
  /// Does to a world what was done before its next step, and returns that step's commands. Past
  /// the end, they are the last ones.
  std::vector<hal::Command> cue(World& world) const;

  std::deque<Reel> reels_;
  Tick now_ = 0;
};

}  // namespace fourway::sim
