#pragma once

#include "sim/referee/charge_sheet.h"
#include "sim/referee/scene.h"

namespace fourway::sim {

/// A.5: no faster than the limit. A.6: no needless standstill. Also tells when the car is stuck.
class PaceJudge {
 public:
  /// `has_reason` is for waits that other judges have found right, or judge themselves.
  void judge(const Scene& scene, const LaneLocation& where, bool has_reason, ChargeSheet& sheet);

  /// Whether the car has got nowhere for so long that the run should end.
  [[nodiscard]] bool is_stuck() const;
  /// Whether what has kept it there is a human car that is itself getting nowhere.
  [[nodiscard]] bool is_behind_jam() const { return is_behind_jam_; }

 private:
  void judge_delay(const Scene& scene, const LaneLocation& where, bool has_reason,
                   ChargeSheet& sheet);
  void watch_progress(const Scene& scene, const LaneLocation& where);

  Tick at_rest_ticks_ = 0;
  Tick needless_ticks_ = 0;
  std::optional<Vec2> anchor_;
  Tick stuck_ticks_ = 0;
  bool is_behind_jam_ = false;
};

}  // namespace fourway::sim
