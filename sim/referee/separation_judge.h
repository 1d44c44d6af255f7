#pragma once

#include "sim/referee/charge_sheet.h"
#include "sim/referee/scene.h"

namespace fourway::sim {

struct Contact {
  BodyId other{};
  bool was_at_rest_in_lane = false;
};

/// A.7 and A.9: contact, and clearance all round. A.9, B.3 and B.4: the gap to what is ahead.
class SeparationJudge {
 public:
  void judge(const Scene& scene, const LaneLocation& where, bool is_out_of_lane,
             ChargeSheet& sheet);

  [[nodiscard]] const std::optional<Contact>& contact() const { return contact_; }

 private:
  void judge_clearance(const Scene& scene, bool is_out_of_lane, ChargeSheet& sheet);
  [[nodiscard]] bool was_cut_up(const Scene& scene, const LaneLocation& where);
  void judge_queue(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet);

  /// What is ahead, and whether that came in from the side with too short a gap.
  struct Lead {
    BodyId body{};
    bool has_cut_in = false;
    Tick since = 0;
  };

  std::optional<Contact> contact_;
  std::optional<Lead> lead_;
  double last_speed_mps_ = 0.0;
  Tick hanging_back_ticks_ = 0;
};

}  // namespace fourway::sim
