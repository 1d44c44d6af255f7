#pragma once

#include <span>

#include "sim/traffic/human.h"
#include "sim/traffic/outlook.h"

namespace fourway::sim {

/// A large fleet and its lanes outgrow the processor's cache, and each driver would then wait for
/// one load after another. A pass over the fleet calls one of these with the drivers that are still
/// to come, so that their data arrives meanwhile. They change no result.
inline constexpr std::size_t kLargeFleet = 1000;

/// For a pass that reads where each driver is, and the crossings that it has claimed.
void prefetch_places(std::span<const Human> to_come);

/// For a pass in which each driver looks along its path, and moves.
void prefetch_roads_ahead(std::span<const Human> to_come, const Outlook& outlook);

}  // namespace fourway::sim
