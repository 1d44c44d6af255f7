#pragma once

#include <optional>
#include <set>

#include "sim/referee/charge_sheet.h"
#include "sim/referee/scene.h"

namespace fourway::sim {

/// D.3 and D.5: a car that moves into the way of others, at a junction or from the side, leaves
/// them room and makes nobody brake hard.
class CutInJudge {
 public:
  void judge(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet);

 private:
  /// A junction at which the car had to give way or take its turn.
  struct Passage {
    LanePosition entry;
    double until_odometer_m = 0.0;
  };

  void watch_passage(const Scene& scene, const LaneLocation& where);
  void note_followers(const Scene& scene, const LaneLocation& where, bool is_answerable);
  void judge_room_behind(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet) const;

  std::optional<Passage> passage_;
  Tick answerable_until_ = 0;
  /// Those who were behind the car before it moved over. Their gap is their own affair.
  std::set<BodyId> followers_;
};

}  // namespace fourway::sim
