#pragma once

#include <vector>

#include "tools/session/session.h"

namespace fourway::tools {

/// Snapshots of a run's world that a shorter run could start from: one a second of late, and ever
/// fewer further back. Copies share them.
class Moments {
 public:
  struct Moment {
    std::shared_ptr<const sim::World> world;
    std::size_t checkpoints_behind = 0;
  };

  /// Call before each step.
  void note(const Session& session);

  [[nodiscard]] const Moment& latest() const { return all_.back(); }
  /// Null if there is none so early.
  [[nodiscard]] const Moment* at_or_before(Tick tick) const;
  [[nodiscard]] std::vector<const sim::World*> after(const Moment& moment) const;

 private:
  std::vector<Moment> all_;
};

}  // namespace fourway::tools
