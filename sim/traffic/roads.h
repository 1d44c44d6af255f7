#pragma once

#include <vector>

#include "common/road/mission.h"
#include "sim/terrain/hills.h"

namespace fourway::sim {

/// What human drivers know of a map, worked out once.
class Roads {
 public:
  static constexpr double kSlowingMps2 = 1.2;

  Roads(const RoadMap& map, const Mission& mission, const Hills& hills = {});

  [[nodiscard]] const RoadMap& map() const { return *map_; }
  /// What gravity adds to the acceleration of a vehicle at a pose.
  [[nodiscard]] double gravity_mps2(const Pose& pose) const {
    return hills_.is_level() ? 0.0
                             : -kGravityMps2 * dot(hills_.gradient(pose.position), pose.direction);
  }
  [[nodiscard]] double speed_limit_mps(LaneId lane) const { return speed_limits_mps_[lane]; }
  /// The speed that the bends in the rest of this lane allow here.
  [[nodiscard]] double bend_speed_mps(LanePosition at) const {
    return bend_speeds_mps_[at.lane][map_->lanes[at.lane].centre.nearest_sample(at.along_m)];
  }
  /// Whether a car can drive on for ever from a waypoint, without zones, U-turns or lane changes.
  [[nodiscard]] bool is_endless(NodeId node) const { return endless_[index_of(node)]; }
  /// The lanes that start at a cut edge of the map, or in a dead end. An RNDF is a closed course,
  /// and has none.
  [[nodiscard]] const std::vector<LaneId>& entrances() const { return entrances_; }
  /// The edges that a roaming car chooses among. On a map without entrances, those are the endless
  /// ones, if there are any.
  [[nodiscard]] std::vector<const Edge*> ways_on_from(NodeId node) const;

 private:
  const RoadMap* map_;
  Hills hills_;
  IdVector<LaneId, double> speed_limits_mps_;
  IdVector<LaneId, std::vector<double>> bend_speeds_mps_;
  std::vector<bool> endless_;
  std::vector<LaneId> entrances_;
};

}  // namespace fourway::sim
