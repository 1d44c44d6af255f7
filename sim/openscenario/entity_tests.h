#pragma once

#include "sim/openscenario/cast.h"

namespace fourway::sim::openscenario {

/// Whether a condition about entities is true of one of its subjects.
bool is_true_of(const Condition& condition, EntityId subject, const Cast& cast, Tick now);

}  // namespace fourway::sim::openscenario
