#pragma once

#include "sim/openscenario/performance.h"
#include "sim/vehicle/car.h"
#include "sim/world/stage.h"

namespace fourway::sim {

/// An OpenSCENARIO story within a world: its entities as bodies, and its hold on our car.
class StoryPlayer {
 public:
  /// Each entity has an id, from `first` on. The ego's is not used.
  StoryPlayer(const Stage& stage, BodyId first);

  /// Moves everyone but a car that a driver has.
  void step() { performance_.step(); }
  /// What reaches the actuators while the story overrides some of them.
  [[nodiscard]] hal::Command overridden(hal::Command command) const;
  /// Puts our car where the script has it, or tells the script where a driver has taken it. Returns
  /// whether it was put.
  bool agree_on(Car& car);
  void finish_tick();

  [[nodiscard]] std::span<const Body> bodies() const { return bodies_; }
  [[nodiscard]] bool is_sensed(BodyId id) const;
  /// Nothing for a body that is not the story's.
  [[nodiscard]] std::optional<openscenario::EntityId> entity_of(BodyId id) const;
  [[nodiscard]] const openscenario::Performance& performance() const { return performance_; }

 private:
  void list_bodies();

  const Stage* stage_;
  openscenario::Performance performance_;
  BodyId first_;
  IdVector<openscenario::EntityId, Level> levels_;
  std::vector<Body> bodies_;
  bool has_placed_car_ = false;
};

}  // namespace fourway::sim
