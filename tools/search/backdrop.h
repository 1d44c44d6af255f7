#pragma once

#include <deque>

#include "tools/session/session.h"

namespace fourway::tools {

/// A stretch of an ordinary drive, for situations to be placed along: where our car went, and
/// snapshots to branch from.
class Backdrop {
 public:
  /// Where our car was.
  struct Step {
    Pose centre;
    double odometer_m = 0.0;
    double speed_mps = 0.0;
    Tick tick = 0;
  };

  /// The stretch begins at `from`, or is the last part of a drive that ends sooner.
  explicit Backdrop(Tick from) : from_(from) {}

  /// Call after each step, until it is complete.
  void note(const Session& session);
  [[nodiscard]] bool is_complete() const;

  /// How many snapshots, from the first, have enough of the drive after them.
  [[nodiscard]] std::size_t usable_snapshots() const;
  /// Each is one tick short of a whole second, when latecomers can appear.
  [[nodiscard]] const Session& snapshot(std::size_t index) const { return snapshots_[index]; }
  /// The first step at or after that reading, or else the last.
  [[nodiscard]] const Step& at(double odometer_m) const;

 private:
  Tick from_;
  Tick now_ = 0;
  std::deque<Session> snapshots_;
  /// About a metre apart.
  std::vector<Step> steps_;
};

}  // namespace fourway::tools
