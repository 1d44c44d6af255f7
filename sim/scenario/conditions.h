#pragma once

#include "common/text/json_reader.h"
#include "common/text/json_writer.h"
#include "hal/velodyne_geometry.h"

namespace fourway::sim {

/// How rich the world is, and how far the truth may be from what the stack is told. The seed draws
/// each error from within its bound, either way. The defaults are `ideal`.
struct Conditions {
  /// The steepest that the hills get.
  double grade_percent = 0.0;
  /// Of each angle of each sensor's mount.
  double mount_error_deg = 0.0;
  /// A fraction of the mass, the brake, the engine and the steering.
  double vehicle_error = 0.0;
  /// A fraction of the Velodyne's ranges, and a length for each of its lasers.
  double range_error = 0.0;
  double laser_error_m = 0.0;
  /// The GPS's true sigma is from 1 / (1 + this) to 1 + this times the one that it states.
  double gps_sigma_error = 0.0;
  /// Crowned roads between kerbs and rough verges.
  bool has_kerbs = false;
  /// Buildings, hedges, poles and trees beside the roads.
  bool has_clutter = false;
  /// The body dives, squats and leans.
  bool is_sprung = false;
  /// A sweep takes time, and weak returns are lost.
  bool has_lidar_artefacts = false;
  /// Of any place on the map that the stack is given.
  double map_error_m = 0.0;
  /// The forward camera, and with it the second of a pair.
  bool has_camera = false;
  bool has_stereo = false;

  static constexpr Conditions field() {
    return {8.0, 0.5, 0.2, 0.002, 0.03, 1.0, true, true, true, true, 1.0, true};
  }
  /// Of the Velodyne's head, or 0 for sweeps that are taken at one instant.
  [[nodiscard]] double turn_s() const {
    return has_lidar_artefacts ? to_seconds(hal::kTicksPerSweep) : 0.0;
  }
  friend bool operator==(const Conditions&, const Conditions&) = default;
};

/// A name, or an object that `extends` one.
Conditions read_conditions(const JsonValue& value);
/// As "field" if they are exactly those, and otherwise as an object.
void write_conditions(const Conditions& conditions, JsonWriter& json);

}  // namespace fourway::sim
