#pragma once

#include <vector>

#include "common/road/mission.h"

namespace fourway::sim {

/// What human drivers know of a map, worked out once.
class Roads {
 public:
  static constexpr double kSlowingMps2 = 1.2;

  Roads(const RoadMap& map, const Mission& mission);

  [[nodiscard]] const RoadMap& map() const { return *map_; }
  [[nodiscard]] double speed_limit_mps(LaneId lane) const { return speed_limits_mps_[lane]; }
  /// The speed that the bends in the rest of this lane allow here.
  [[nodiscard]] double bend_speed_mps(LanePosition at) const {
    return bend_speeds_mps_[at.lane][map_->lanes[at.lane].centre.nearest_sample(at.along_m)];
  }
  /// Whether a car can drive on for ever from a waypoint, without zones, U-turns or lane changes.
  [[nodiscard]] bool is_endless(NodeId node) const { return endless_[index_of(node)]; }
  /// The edges that a roaming car chooses among: the endless ones, if there are any.
  [[nodiscard]] std::vector<const Edge*> ways_on_from(NodeId node) const;

 private:
  const RoadMap* map_;
  IdVector<LaneId, double> speed_limits_mps_;
  IdVector<LaneId, std::vector<double>> bend_speeds_mps_;
  std::vector<bool> endless_;
};

}  // namespace fourway::sim
