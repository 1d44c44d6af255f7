#pragma once

#include <vector>

#include "sim/body/body.h"

namespace fourway::sim {

/// Adds the few upright prisms that a body is made of. They lie within its own, and reach each of
/// its sides.
void append_prisms(const Body& body, std::vector<Body>& prisms);

}  // namespace fourway::sim
