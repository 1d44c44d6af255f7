#pragma once

#include <utility>

#include "common/math/units.h"

namespace fourway::autonomy {

/// The navigator's time, which stands still at a red light, since that explains the wait. If what
/// stands ahead has not moved in a whole green it does not, and all of the wait counts.
class RunningClock {
 public:
  enum class Hold : std::uint8_t { kNone, kAtRed, kBlockedAtRed };

  /// Call once in each cycle in which the car is let run.
  void advance(bool is_at_rest, Hold hold) {
    if (!is_at_rest) wait_ = {};
    const bool has_sat_out_green = hold == Hold::kBlockedAtRed && wait_.green >= kWholeGreenTicks;
    if (hold != Hold::kNone && !has_sat_out_green) {
      wait_ = {wait_.red + 1, 0, true};
      return;
    }
    if (hold == Hold::kNone && wait_.has_seen_red) ++wait_.green;
    now_ += 1 + (has_sat_out_green ? std::exchange(wait_.red, 0) : 0);
  }
  [[nodiscard]] Tick now() const { return now_; }

 private:
  /// Anything shorter may be a lamp that was hidden for a moment.
  static constexpr Tick kWholeGreenTicks = to_ticks(10.0);

  /// Since the car last moved: the time that has not been counted, and the time since the last red.
  struct Wait {
    Tick red = 0;
    Tick green = 0;
    bool has_seen_red = false;
  };

  Tick now_ = 0;
  Wait wait_;
};

}  // namespace fourway::autonomy
