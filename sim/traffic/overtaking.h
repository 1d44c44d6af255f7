#pragma once

#include <optional>

#include "sim/traffic/human.h"
#include "sim/traffic/outlook.h"

namespace fourway::sim {

/// A way round the next thing in the lane, if that is an obstacle, a vehicle that has broken down,
/// a person or a cyclist, and the road has room. Whether the other lane is free is not asked.
std::optional<Detour> plan_overtaking(const Human& human, const Outlook& outlook);

/// Keeps a driver out for longer if the one that it passes is still beside it where it meant to
/// pull in. Call it once a tick during a detour.
void put_off_pulling_in(Human& human, const Neighbours& neighbours);

}  // namespace fourway::sim
