#pragma once

#include "common/maps/rndf/mdf.h"
#include "common/road/mission.h"

namespace fourway {

/// Throws InputError, naming it, for a checkpoint that the map lacks or that cannot be reached from
/// the one before.
Mission resolve_mission(const Mdf& mdf, const RoadMap& map, Warnings& warnings);

}  // namespace fourway
