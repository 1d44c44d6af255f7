#pragma once

#include "autonomy/perception/tracking/object_tracker.h"

namespace fourway::autonomy {

/// What is built up from sweep to sweep, whether the sweeps come from a Velodyne or as points.
struct LidarScene {
  SightLog sight;
  FusionGrid grid;
  ObjectTracker objects;

  void add_sweep(const RoadMap& map, std::span<const RaisedCell> raised,
                 std::shared_ptr<const Visibility> seen, Vec2 sensor, Tick now) {
    sight.add(std::move(seen), now);
    grid.add_sweep(raised, sight.latest(), now);
    objects.update(map, raised, grid, sight, sensor, now);
  }
};

}  // namespace fourway::autonomy
