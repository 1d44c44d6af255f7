#pragma once

#include "sim/scenario/place_reader.h"

namespace fourway::sim {

/// The rear axle of a car that is centred on `place`, or drawn back from there if its bumper would
/// be over a stop line or past the end of its lane.
Pose start_pose_at(const RoadMap& map, Place place, const CarBody& body);

/// The rear axle of a car that waits in lane shortly before the mission's first checkpoint.
Pose start_pose_before(const RoadMap& map, NodeId checkpoint, const CarBody& body);

/// The way from a starting pose to the mission's first checkpoint.
std::optional<Route> route_from_start(const RoadMap& map, const Mission& mission, const Pose& start,
                                      const CarBody& body);

}  // namespace fourway::sim
