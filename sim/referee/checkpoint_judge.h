#pragma once

#include "sim/referee/charge_sheet.h"
#include "sim/referee/scene.h"

namespace fourway::sim {

/// A.3: checkpoints are driven over in order. C.3: a spot is parked in squarely, and reversed out
/// of.
class CheckpointJudge {
 public:
  void judge(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet);

  [[nodiscard]] std::size_t reached() const { return reached_; }
  /// Reached or missed.
  [[nodiscard]] std::size_t behind() const { return next_; }

 private:
  void judge_in_lane(const Scene& scene, const LaneLocation& where, const Node& node,
                     ChargeSheet& sheet);
  void judge_spot(const Scene& scene, const LaneLocation& where, const Node& node,
                  ChargeSheet& sheet);
  void judge_leaving_spot(const Scene& scene, ChargeSheet& sheet);
  void move_on(const Scene& scene, bool was_reached);

  std::size_t next_ = 0;
  std::size_t reached_ = 0;
  /// The checkpoint just reached, until the car has left it. It cannot count again before then.
  std::optional<NodeId> leaving_;
  /// Whether the car is coming up to the next checkpoint in its lane, or is in its zone.
  bool is_approaching_ = false;
  Tick resting_since_ = 0;
};

}  // namespace fourway::sim
