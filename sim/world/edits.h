#pragma once

#include <memory>
#include <vector>

#include "sim/scenario/scenario.h"

namespace fourway::sim {

/// What has been put into a world by hand and taken out of it, for one kind of plan.
template <typename Plan>
struct Edits {
  struct Added {
    Tick tick = 0;
    /// Shared with snapshots, whose cars and obstacles point to it.
    std::shared_ptr<const Plan> plan;
  };
  struct Removed {
    Tick tick = 0;
    const Plan* plan = nullptr;
  };

  const Plan& add(Tick now, Plan plan) {
    added.push_back({now, std::make_shared<const Plan>(std::move(plan))});
    return *added.back().plan;
  }

  std::vector<Added> added;
  std::vector<Removed> removed;
};

}  // namespace fourway::sim
