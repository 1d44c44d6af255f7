#pragma once

namespace fourway::sim {

/// Which of a car's costly sensors are switched on.
struct SensorChoice {
  bool has_velodyne = true;
  bool has_sicks = true;
  /// If the conditions fit any.
  bool has_cameras = true;
};

}  // namespace fourway::sim
