#pragma once

#include "autonomy/art2007/offset_planner.h"

namespace fourway::autonomy::art2007 {

/// What every state that drives along lanes shares: the line, the gates and the gaps.
class RoadBehaviour {
 public:
  /// Starts afresh from where the car is, if the commander has changed the path or `is_forced`.
  void keep_up_with(const Situation& situation, bool is_forced = false);

  /// Steers along the best line in the corridor, and slows for all that is ahead.
  void drive(const Situation& situation, Corridor corridor, Controls& controls);

  [[nodiscard]] const Intent& intent() const { return intent_; }
  [[nodiscard]] const OffsetPlan& offsets() const { return offsets_; }

  /// Whether the car has come to rest at the hold point of its next gate.
  [[nodiscard]] bool is_at_gate(const Situation& situation) const;
  void note_stop(Tick when) { intent_.stopped_at = when; }
  void pass_gate(const Situation& situation);

  /// Whether the car has come to rest behind something that it cannot get past in this corridor.
  [[nodiscard]] bool is_blocked(const Situation& situation) const;
  /// Whether that thing is a car waiting for a junction, which may not be passed.
  [[nodiscard]] bool is_queueing(const Situation& situation) const;
  /// Whether a car has been coming at us in our own lane, and is now close enough to evade.
  [[nodiscard]] bool is_head_on(const Situation& situation) const;
  /// Whether the car is between a gate and the end of its crossings.
  [[nodiscard]] bool is_in_junction(const Situation& situation) const;

  void hash_into(Hasher& hasher) const {
    hasher.add(gates_passed_m_, offsets_.line, intent_.stopped_at);
  }

 private:
  void look_again_if_held_up(const Situation& situation);
  void approach_gate(const Situation& situation, Controls& controls);
  void keep_distance(const Situation& situation, Corridor corridor, Controls& controls) const;
  [[nodiscard]] double gap_to_blocker_m(const Situation& situation, const Blocker& blocker) const;
  [[nodiscard]] hal::Signal choose_signal(const Situation& situation) const;

  std::optional<std::uint32_t> route_version_;
  OffsetPlan offsets_;
  Corridor corridor_ = Corridor::kOwnLane;
  Intent intent_;
  double gates_passed_m_ = 0.0;
  double junction_end_m_ = -kInfinity;
  double under_way_from_m_ = kInfinity;
  Tick gate_since_ = 0;
  Tick head_on_ticks_ = 0;
};

}  // namespace fourway::autonomy::art2007
