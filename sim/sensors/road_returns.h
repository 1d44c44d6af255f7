#pragma once

#include "hal/velodyne_geometry.h"
#include "sim/paint/road_surface.h"

namespace fourway::sim {

/// Gives the lower bank's returns from the road the intensities of its paint, patches and cracks,
/// with speckle, and with a gain of each laser's own. As in real sweeps, paint is about one and a
/// half times as bright as asphalt, and the two overlap.
class RoadReturns {
 public:
  explicit RoadReturns(Rng rng);

  /// `placer` puts the sweep on the map, round `sensor`.
  void shade(const RoadSurface& surface, const hal::SweepPlacer& placer, Vec2 sensor,
             hal::VelodyneSweep& sweep);

 private:
  Rng rng_;
  std::array<float, hal::kLasersPerBank> gains_{};
};

}  // namespace fourway::sim
