#pragma once

#include <deque>

#include "autonomy/perception/tracking/track.h"
#include "common/road/road_map.h"

namespace fourway::autonomy {

/// Starts the tracks that a first sight cannot: of what is out of its gate by the next sweep, and
/// of what is too low to be taken for a road user until it moves.
///
/// In: each sweep's clusters that no settled track explains. Out: those that end a chain, which is
/// one cluster from each of the last sweeps, evenly spaced along a lane, where no other sweep had
/// any.
class ChainFinder {
 public:
  struct Mover {
    Sighting sighting;
    Vec2 velocity_mps;
  };

  std::vector<Mover> update(const RoadMap& map, std::vector<Sighting> loose, Vec2 sensor, Tick now);

 private:
  struct Sweep {
    Tick tick = 0;
    Vec2 sensor;
    /// The near end of each cluster.
    std::vector<Vec2> ends;
  };

  [[nodiscard]] std::optional<Vec2> velocity_of_chain(Vec2 end, Vec2 along, Tick now) const;
  [[nodiscard]] bool is_held(Vec2 place, const Sweep* but_for) const;

  /// The latest first.
  std::deque<Sweep> sweeps_;
};

}  // namespace fourway::autonomy
