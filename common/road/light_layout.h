#pragma once

#include "common/road/road_map.h"

namespace fourway {

/// A light's stop line is this far short of its junction, which leaves room for a crosswalk.
inline constexpr double kLightSetBackM = 4.5;

/// Gives every way into a junction a stop line with a light, in place of any stop sign. The right
/// of way becomes that on green, and lanes can no longer be changed across the new lines. Ids that
/// the map had keep their meaning.
void put_up_lights(RoadMap& map, IntersectionId junction);

/// Whether two lights of one junction face the same way, opposite ways, or neither.
enum class Facing : std::uint8_t { kAbreast, kOncoming, kAcross };
Facing facing_of(const RoadMap& map, LightId one, LightId other);

/// Whether a turn across oncoming traffic can be made from a light's line.
bool has_far_turn(const RoadMap& map, LightId light);

}  // namespace fourway
