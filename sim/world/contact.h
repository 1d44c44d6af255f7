#pragma once

#include "common/math/box.h"

namespace fourway::sim {

/// The distance between two footprints: exactly zero when they touch or overlap.
double clearance_m(const Box& a, const Box& b);

}  // namespace fourway::sim
