#pragma once

#include "sim/referee/rules.h"
#include "sim/world/world.h"

namespace fourway::tools {

/// How long our car has gone without getting anywhere, for whatever reason.
class ProgressClock {
 public:
  explicit ProgressClock(const sim::World& world)
      : anchor_(world.bodies().front().centre()), since_(world.tick()), now_(since_) {}

  void note(const sim::World& world) {
    now_ = world.tick();
    if (distance(anchor_, world.bodies().front().centre()) > sim::criteria::kProgressM)
      *this = ProgressClock(world);
  }
  [[nodiscard]] Tick waited() const { return now_ - since_; }

 private:
  Vec2 anchor_;
  Tick since_;
  Tick now_;
};

}  // namespace fourway::tools
