#pragma once

#include <map>

#include "sim/referee/charge_sheet.h"
#include "sim/referee/scene.h"

namespace fourway::sim {

/// P.1: people on a crosswalk go first. P.2: cyclists, and people in the road, are given room.
class PeopleJudge {
 public:
  void judge(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet);

 private:
  void judge_crosswalks(const Scene& scene, ChargeSheet& sheet);

  /// Those who are on a crosswalk, and whether the car could have stopped when they stepped on.
  std::map<BodyId, bool> could_stop_for_;
};

}  // namespace fourway::sim
