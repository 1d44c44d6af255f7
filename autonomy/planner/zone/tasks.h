#pragma once

#include "autonomy/planner/situation.h"
#include "autonomy/planner/zone/manoeuvre.h"

namespace fourway::autonomy {

/// Whether the car would have its side clearance all round at a pose.
bool stands_clear(const Situation& situation, const Pose& pose);

/// Turning round, within the road, into the lane at `onto`.
FreeTask u_turn_task(const Situation& situation, LanePosition onto);

/// Crossing a zone to one of its waypoints: a spot, an exit or a checkpoint on the perimeter.
FreeTask zone_task(const Situation& situation, NodeId target);

/// The paper's Escape: a zone made on the fly round the car and the first free place on its path
/// from `station_m` to `last_m`. None if there is no such place nearby.
std::optional<FreeTask> escape_task(const Situation& situation, double station_m, double last_m);

/// A region with a wide border all round, for when the task cannot be done within it.
Polygon widened_region(std::span<const Polygon> region);

/// The pose for a spot, moved by up to half a metre each way to where it is furthest from its
/// neighbours. None if even there it does not fit, so that the spot is taken.
std::optional<Pose> refine_spot(const Situation& situation, const Node& spot);

/// The last resort: to the first free place well along the path, by any ground and whatever the
/// rules.
std::optional<FreeTask> global_recovery_task(const Situation& situation);

/// To the nearest lane that leads to `goal`, for a car that is on none.
std::optional<FreeTask> back_on_track_task(const Situation& situation, NodeId goal);

}  // namespace fourway::autonomy
