#pragma once

#include "sim/world/world.h"

namespace fourway::sim {

/// A scenario that starts where a world is now, with everyone at their present speed. What drivers
/// and the stack remember is lost.
///
/// `later` may be the same run at later times, about a second apart. Then only the actors that come
/// near our car are kept, and they are told to do what they did there, whatever their mood.
StagedScenario restaged_scenario(const World& world, std::size_t checkpoints_behind,
                                 std::span<const World* const> later = {});

}  // namespace fourway::sim
