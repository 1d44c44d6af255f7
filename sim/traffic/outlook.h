#pragma once

#include "sim/traffic/lights.h"
#include "sim/traffic/neighbours.h"
#include "sim/traffic/occupancy.h"
#include "sim/traffic/roads.h"

namespace fourway::sim {

/// All that a road user can see in one tick.
struct Outlook {
  const Roads& roads;
  Tick now = 0;
  Occupancy& occupancy;
  /// The lanes of those who are on a detour. They only keep others from starting one across them.
  Occupancy& intentions;
  const Neighbours& neighbours;
  const Lights& lights;
};

}  // namespace fourway::sim
