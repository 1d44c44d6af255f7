#pragma once

#include "sim/referee/charge_sheet.h"
#include "sim/referee/scene.h"

namespace fourway::sim {

/// A turn at a junction, or a change of lane, is signalled before it starts.
class SignalJudge {
 public:
  void judge(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet);

 private:
  /// An exit whose start the car has passed. It is judged if the car also reaches its end.
  struct Option {
    LaneId exit{};
    hal::Signal shown = hal::Signal::kNone;
  };

  void judge_turns(const Scene& scene, ChargeSheet& sheet);
  void judge_lane_change(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet);

  std::vector<Option> options_;
  std::optional<LanePosition> lane_;
};

}  // namespace fourway::sim
