#pragma once

#include <optional>
#include <span>
#include <vector>

#include "common/road/road_map.h"
#include "sim/body/body.h"

namespace fourway::sim {

/// A car that has come to rest at a stop line and not yet left it.
struct Arrival {
  BodyId body{};
  NodeId stop{};
  Tick tick = 0;
};

/// A vehicle whose bumper is this far over a line has left it.
inline constexpr double kOverLineM = 1.2;
/// Arrivals this close together are a tie, and the car on the right goes first.
inline constexpr Tick kTieTicks = to_ticks(0.5);

/// Whether `other` goes before `ours` by the rules of an all-way stop.
bool has_precedence(const RoadMap& map, const Arrival& other, const Arrival& ours);

/// Brings a car's arrival up to date, judging only by where it is and whether it moves.
void watch_for_arrival(const RoadMap& map, const Body& car, Tick now,
                       std::optional<Arrival>& arrival);

}  // namespace fourway::sim
