#pragma once

#include <optional>
#include <vector>

#include "common/math/units.h"
#include "common/road/traffic_light.h"
#include "sim/scenario/actor_plan.h"

namespace fourway::sim {

/// A part of a junction's cycle. Every light that it does not name is red.
struct Phase {
  std::vector<LightId> green;
  std::vector<LightId> arrow;
  /// Whether people may start to cross.
  bool is_walk = false;
  Tick duration = 0;
};

/// The fixed cycle of one junction's lights.
struct LightPlan {
  std::optional<NameId> name;
  /// The waypoint that names the junction.
  NodeId at{};
  IntersectionId junction{};
  std::vector<Phase> phases;
  /// These two follow each phase.
  Tick amber = 0;
  Tick all_red = 0;
  /// How far into the cycle the run starts.
  Tick start = 0;
  bool is_off = false;
};

}  // namespace fourway::sim
