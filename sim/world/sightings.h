#pragma once

#include "sim/world/world.h"

namespace fourway::sim {

/// What one actor did over a stretch of a run, and the orders that make it do so again.
class Sightings {
 public:
  Sightings(BodyId id, const World& first, std::span<const World* const> later);

  [[nodiscard]] bool comes_near() const { return comes_near_; }
  /// Makes it keep to the places where it was, off the lanes, and stop for nothing.
  void pin_way(CarPlan& plan) const;
  /// Adds the events that give it the speeds that it had, and a name of its own for them.
  void pin_speeds(CarPlan& plan, Scenario& scenario) const;

 private:
  struct Sighting {
    /// Since the first.
    Tick tick;
    Body body;
  };

  std::vector<Sighting> all_;
  bool comes_near_ = false;
};

}  // namespace fourway::sim
