#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "common/road/road_map.h"

namespace fourway {

/// The most that a mission may allow.
inline constexpr double kHighestSpeedLimitMph = 65.0;
/// The most that the 2007 event allowed, and the limit wherever a mission gives none.
inline constexpr double kEventSpeedLimitMps = 30.0 * kMpsPerMph;

/// An MDF, resolved against its map.
struct Mission {
  std::vector<NodeId> checkpoints;
  std::map<AreaId, double> speed_limits_mps;

  [[nodiscard]] double speed_limit_mps(AreaId area) const {
    const auto found = speed_limits_mps.find(area);
    return found == speed_limits_mps.end() ? kEventSpeedLimitMps : found->second;
  }
  /// The lowest of the map's own and those of the areas at its ends.
  [[nodiscard]] double speed_limit_mps(const Lane& lane) const {
    return std::min(
        {lane.speed_limit_mps, speed_limit_mps(lane.from_area), speed_limit_mps(lane.to_area)});
  }

  /// How many times the mission's repeating cycle has been completed once `reached` checkpoints are
  /// behind. A mission that never comes back to its first checkpoint has no laps.
  [[nodiscard]] int laps_after(std::size_t reached) const;
};

/// Speed limits for a mission without an MDF: the highest allowed where the map has its own, so
/// that those hold, and `otherwise_mps` elsewhere.
std::map<AreaId, double> usual_limits_mps(const RoadMap& map, double otherwise_mps);

/// A seeded mission through places that can each be reached from the last, starting at `start` if
/// that is given. Throws InputError if nothing leads anywhere from there.
Mission make_tour(const RoadMap& map, std::optional<NodeId> start, std::uint64_t seed);

/// "checkpoint 7 (1.2.12)", or "waypoint 1.2.12" for a place without a number.
std::string describe_checkpoint(const Node& node);

}  // namespace fourway
