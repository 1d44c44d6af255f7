#pragma once

#include "autonomy/perception/lidar/height_map.h"

namespace fourway::test {

/// The one whole revolution in the HDL-64E capture in ../shared, with its calibration.
struct RealSweep {
  RealSweep();

  /// The sensor stands level, at the height that the ground round it shows.
  [[nodiscard]] Frame3 sensor() const;
  [[nodiscard]] std::vector<autonomy::RaisedCell> obstacles() const;

  hal::VelodyneGeometry geometry;
  hal::VelodyneSweep sweep;
};

}  // namespace fourway::test
