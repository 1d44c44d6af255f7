#pragma once

#include "autonomy/perception/lidar/fusion_grid.h"
#include "autonomy/perception/lidar/sight_log.h"
#include "autonomy/perception/tracking/track.h"
#include "common/road/road_map.h"

namespace fourway::autonomy {

// The part of a wall, a rail or a hedge that shows slides along it as the car goes by. So where
// nearly everything is scenery, motion needs proof.

/// Whether a sighting is clear of every lane, sidewalk and zone, or so low that only an error in
/// the ground's height may have lifted it over a rail's.
bool may_be_scenery(const RoadMap& map, const Sighting& sighting, const Visibility& seen);

/// Whether a low sighting is in line with what the grid holds on both sides of it, or is the end of
/// an unbroken row. At a glancing angle a rail shows as a row of posts, each of which could be a
/// child.
bool is_part_of_rail(const Sighting& sighting, const FusionGrid& grid, const Visibility& seen);

/// Whether it is such a part, as tall as a child, and not proved to move. The proof overrules,
/// because a real child leaves a row of cells in the grid too, until beams have cleared them.
bool is_rail_like_a_child(const RoadMap& map, const Track& track, const Sighting& sighting,
                          const FusionGrid& grid, const SightLog& sight);

/// It is asked afresh whenever a track that stands seems to set off, and for as long as one moves
/// that is larger than a person. Beams must have lately passed through where it now shows, or must
/// now pass through where it did. Neither happens to what stands.
bool is_scenery(const RoadMap& map, const Track& track, const Sighting& sighting,
                const SightLog& sight);

/// Whether something that has measured just too low for a road user is seen to walk. The beams can
/// pass over a small child's head.
bool is_small_child(const Track& track, const Sighting& sighting, const FusionGrid& grid,
                    const SightLog& sight);

}  // namespace fourway::autonomy
