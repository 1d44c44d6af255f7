#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "common/math/prefetch.h"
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
  [[nodiscard]] double speed_limit_mps(LaneId lane) const { return lanes_[lane].speed_limit_mps; }
  /// The speed that the bends in the rest of this lane allow here.
  [[nodiscard]] const double& bend_speed_mps(LanePosition at) const {
    const LaneRecord& lane = lanes_[at.lane];
    const auto sample =
        static_cast<std::size_t>(std::clamp(at.along_m / lane.step_m + 0.5, 0.0, lane.last_sample));
    return sample < lane.even_samples ? lane.entry_bend_mps
                                      : bend_speeds_mps_[lane.first_bend + sample];
  }
  /// Where other lanes split off a lane, in order along it.
  [[nodiscard]] std::span<const ConflictZone> forks(LaneId lane) const {
    return std::span(forks_).subspan(lanes_[lane].first_fork, lanes_[lane].forks);
  }
  /// Whether a car can drive on for ever from a waypoint, without zones, U-turns or lane changes.
  [[nodiscard]] bool is_endless(NodeId node) const { return endless_[index_of(node)]; }
  /// The lanes that start at a cut edge of the map, or in a dead end. An RNDF is a closed course,
  /// and has none.
  [[nodiscard]] const std::vector<LaneId>& entrances() const { return entrances_; }
  /// The edges that a roaming car chooses among. On a map without entrances, those are the endless
  /// ones, if there are any.
  [[nodiscard]] std::vector<const Edge*> ways_on_from(NodeId node) const;

  void prefetch_lane(LaneId lane) const { prefetch(&lanes_[lane]); }

 private:
  /// What a driver reads of each lane ahead in every tick, packed so that one load brings it.
  struct alignas(kCacheLineBytes) LaneRecord {
    double speed_limit_mps = 0.0;
    /// Of the samples of the lane's centre.
    double step_m = 0.0;
    double last_sample = 0.0;
    /// The bend speed of this many samples from the start, which is all of them on a straight.
    double entry_bend_mps = 0.0;
    std::size_t even_samples = 0;
    /// The lane's parts of the two tables.
    std::size_t first_bend = 0;
    std::size_t first_fork = 0;
    std::size_t forks = 0;
  };

  void add_record(const Lane& lane, double speed_limit_mps);

  const RoadMap* map_;
  Hills hills_;
  IdVector<LaneId, LaneRecord> lanes_;
  std::vector<double> bend_speeds_mps_;
  std::vector<ConflictZone> forks_;
  std::vector<bool> endless_;
  std::vector<LaneId> entrances_;
};

}  // namespace fourway::sim
