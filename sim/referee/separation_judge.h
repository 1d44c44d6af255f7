#pragma once

#include "sim/referee/charge_sheet.h"
#include "sim/referee/scene.h"

namespace fourway::sim {

/// A.7 and A.9: contact, and clearance all round. A.9, B.3 and B.4: the gap to what is ahead.
class SeparationJudge {
 public:
  void judge(const Scene& scene, const Whereabouts& where, bool is_out_of_lane, ChargeSheet& sheet);

  [[nodiscard]] bool has_made_contact() const { return has_made_contact_; }

 private:
  void judge_clearance(const Scene& scene, ChargeSheet& sheet);
  void judge_queue(const Scene& scene, const Whereabouts& where, ChargeSheet& sheet);

  bool has_made_contact_ = false;
  Tick hanging_back_ticks_ = 0;
};

}  // namespace fourway::sim
