#pragma once

#include <span>

#include "sim/openscenario/spot.h"

namespace fourway::sim::openscenario {

/// The shortest through these in turn, setting out the way that the first points if that leads
/// there. Nothing if they are not all on linked roads.
std::optional<Route> find_route(const RoadFrames& roads, std::span<const Spot> waypoints);

/// How far `to` is along the roads, in s: under 0 if it is behind. It goes by `route` if both are
/// on that. Nothing if no road joins them.
std::optional<double> along_roads_m(const RoadFrames& roads, const Spot& from, const Spot& to,
                                    const Route* route);

}  // namespace fourway::sim::openscenario
