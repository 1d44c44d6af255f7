#pragma once

#include "sim/referee/charge_sheet.h"
#include "sim/referee/scene.h"

namespace fourway::sim {

/// Where others have the right of way. D.2 and D.4: a long gap must be taken. D.3 and D.5: a short
/// one must not.
class GapJudge {
 public:
  void judge(const Scene& scene, const LaneLocation& where, bool must_wait, ChargeSheet& sheet);

  /// Whether the car is first in line at a gate where traffic has the right of way.
  [[nodiscard]] bool is_waiting_for_gap() const { return wait_.has_value(); }

 private:
  /// The crossings that the car has set off into, until well after it has cleared them.
  struct Passage {
    std::vector<ConflictZone> crossings;
    double until_odometer_m = 0.0;
  };
  struct Wait {
    double odometer_m = 0.0;
    Tick free_since = 0;
    bool has_stopped = false;
  };

  void judge_wait(const Scene& scene, const LaneLocation& where, bool must_wait,
                  ChargeSheet& sheet);

  std::optional<Passage> passage_;
  std::optional<Wait> wait_;
};

}  // namespace fourway::sim
