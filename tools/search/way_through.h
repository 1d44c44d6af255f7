#pragma once

#include "sim/world/world.h"

namespace fourway::tools {

/// Whether our car could go on towards a checkpoint if all that stands stayed where it is: on the
/// road, a metre clear of everything, along its route or after turning round for another. The car
/// is taken for a disc as wide as it is, so a way may need some shuffling.
bool has_way_through(const sim::World& world, NodeId checkpoint);

}  // namespace fourway::tools
