#pragma once

#include <span>
#include <vector>

#include "common/math/rng.h"
#include "sim/scenario/actor_plan.h"
#include "sim/traffic/roads.h"

namespace fourway::sim {

/// The vehicles that can come in at a map's entrances, in place of roaming ones that have left it.
class Newcomers {
 public:
  /// `mix` has the share of each type.
  Newcomers(const Roads& roads, std::span<const double> mix);

  /// Faster roads bring more of them. Null if none fits any entrance.
  [[nodiscard]] const CarPlan* draw(Rng& rng) const;

 private:
  std::vector<CarPlan> plans_;
  /// For each plan, its share and those of all before it.
  std::vector<double> running_shares_;
};

}  // namespace fourway::sim
