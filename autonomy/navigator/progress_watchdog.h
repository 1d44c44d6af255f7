#pragma once

#include "common/math/units.h"
#include "common/math/vec2.h"

namespace fourway::autonomy {

/// Knows when the car last got anywhere, and how often it has had to replan since.
class ProgressWatchdog {
 public:
  void update(Vec2 here, std::size_t checkpoints, Tick now) {
    if (distance(here, place_) <= kProgressM && checkpoints == checkpoints_) return;
    place_ = here;
    since_ = now;
    checkpoints_ = checkpoints;
    if (distance(here, setback_place_) > kRecoveredM) setbacks_ = 0;
  }
  [[nodiscard]] double stalled_s(Tick now) const { return to_seconds(now - since_); }
  /// Notes a replan, and returns whether there has been one here before.
  bool note_setback(Vec2 here, Tick now) {
    setback_place_ = here;
    since_ = now;
    return setbacks_++ > 0;
  }

  /// Getting this far from where it was counts as progress.
  static constexpr double kProgressM = 12.0;

 private:
  /// This far on, the trouble has been left behind.
  static constexpr double kRecoveredM = 60.0;

  Vec2 place_;
  Tick since_ = 0;
  std::size_t checkpoints_ = 0;
  int setbacks_ = 0;
  Vec2 setback_place_;
};

}  // namespace fourway::autonomy
