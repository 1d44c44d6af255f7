#pragma once

#include <utility>

#include "autonomy/navigator/states.h"
#include "common/math/vec2.h"

namespace fourway::autonomy {

/// Knows for how long the car has got nowhere, and how often it has had to replan since. Time in a
/// queue is counted apart, so that a long wait does not use up the time for getting round its head.
class ProgressWatchdog {
 public:
  void update(Vec2 here, std::size_t checkpoints, State state, Tick now) {
    stalled_[clock_of(state)] += now - std::exchange(now_, now);
    // Backing out to where it was before is no progress either.
    const double away_m = std::min(distance(here, place_), distance(here, place_before_));
    if (away_m <= kProgressM && checkpoints == checkpoints_) return;
    place_before_ = std::exchange(place_, here);
    stalled_ = {};
    checkpoints_ = checkpoints;
    if (distance(here, setback_place_) > kRecoveredM) setbacks_ = 0;
  }
  [[nodiscard]] double stalled_s(State state) const {
    return to_seconds(stalled_[clock_of(state)]);
  }
  /// Notes a replan, and returns how many there have been here before.
  int note_setback(Vec2 here) {
    setback_place_ = here;
    stalled_ = {};
    return setbacks_++;
  }

  /// Getting this far from where it was counts as progress.
  static constexpr double kProgressM = 12.0;

 private:
  static std::size_t clock_of(State state) { return state == State::kQueue ? 1 : 0; }

  /// This far on, the trouble has been left behind.
  static constexpr double kRecoveredM = 60.0;

  Vec2 place_;
  Vec2 place_before_;
  Tick now_ = 0;
  std::array<Tick, 2> stalled_{};
  std::size_t checkpoints_ = 0;
  int setbacks_ = 0;
  Vec2 setback_place_;
};

}  // namespace fourway::autonomy
