#pragma once

#include "common/math/box.h"
#include "sim/body/body.h"

namespace fourway::sim {

/// The distance between two footprints: exactly zero when they touch or overlap.
double clearance_m(const Box& a, const Box& b);

/// Where a body will be if it keeps its speed and its steering.
Box footprint_after(const Body& body, double time_s);

/// When two bodies would touch if both did so; infinity if not within `horizon_s`.
double time_to_collision_s(const Body& a, const Body& b, double horizon_s);

}  // namespace fourway::sim
