#pragma once

#include "sim/referee/charge_sheet.h"
#include "sim/referee/scene.h"

namespace fourway::sim {

/// A.4: the wheels stay in the lane, or C.2 in the zone, unless there is a reason. With a reason,
/// the rules for passing (A.10, A.11) and for U-turns (A.12) apply instead.
class LaneJudge {
 public:
  void judge(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet);

  [[nodiscard]] bool is_out_of_lane() const { return excursion_.has_value(); }

 private:
  /// One spell out of the lane.
  struct Excursion {
    /// Where the car was, and the way that its lane ran.
    Pose start;
    /// Whether it began at a dead end, a listed U-turn or a blocked lane.
    bool may_turn_round = false;
    bool is_turning_round = false;
    bool is_evading = false;
    /// The last body that blocked the lane, and how far the tail is past its far end.
    std::optional<BodyId> passing;
    double past_m = 0.0;
    Tick back_since = 0;
    /// What the car pulled out for. It stays a reason while it is near, even if it has moved off.
    std::optional<BodyId> cause;
  };

  void begin(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet);
  void follow_pass(const Scene& scene, const LaneLocation& where, Excursion& excursion,
                   ChargeSheet& sheet);
  void judge_excursion(const Scene& scene, const LaneLocation& where, Excursion& excursion,
                       double out_m, ChargeSheet& sheet);
  void judge_zone_gates(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet);

  std::optional<Excursion> excursion_;
  /// A car may be put down anywhere, so it is given a little road in which to find its lane.
  bool has_found_lane_ = false;
  std::optional<ZoneId> zone_;
  /// What the car last stood behind.
  std::optional<BodyId> waited_behind_;
};

}  // namespace fourway::sim
