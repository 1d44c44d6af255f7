#pragma once

#include "sim/referee/charge_sheet.h"
#include "sim/referee/scene.h"

namespace fourway::sim {

/// A.8: the car comes to rest at each stop line, unless it has a light that is lit. B.2: it then
/// goes in its turn.
class StopJudge {
 public:
  void judge(const Scene& scene, ChargeSheet& sheet);

  /// Whether the car is at a line where it is right to wait for someone else.
  [[nodiscard]] bool must_wait() const { return must_wait_; }

 private:
  struct Approach {
    NodeId stop{};
    /// The nearest to the line that the bumper has come to rest; negative is short of it.
    std::optional<double> rested_m;
    double slowest_mps = kInfinity;
  };

  void find_approach(const Scene& scene);
  void watch_others(const Scene& scene, NodeId stop_id);
  void judge_crossing(const Scene& scene, const Approach& approach, ChargeSheet& sheet) const;

  std::optional<Approach> approach_;
  std::optional<Arrival> ours_;
  std::vector<Arrival> others_;
  /// How many have precedence, and since when that number has stood.
  std::size_t cars_ahead_ = 0;
  Tick cars_ahead_since_ = 0;
  bool must_wait_ = false;
};

}  // namespace fourway::sim
