#pragma once

#include <span>
#include "common/math/rng.h"
#include "hal/vehicle_profile.h"
#include "sim/body/body.h"
#include "sim/sensors/ray_kernel.h"

namespace fourway::sim {

/// A simulated HDL-64E over level ground. It holds only constants, so runs can share one.
///
/// The car stays level, so the ground always looks the same and is cast once. Each body is then
/// tried only against the lasers, and the firings, that can meet it. Beams start at the sensor's
/// origin, as in Marvin's calibration; per-laser offsets are not cast.
class Velodyne {
 public:
  explicit Velodyne(const hal::VehicleProfile::Velodyne& profile);

  /// One revolution, taken at one instant from a car at `pose`. The car's own body must not be
  /// among `bodies`.
  [[nodiscard]] hal::VelodyneSweep sweep(const Pose& pose, std::span<const Body> bodies,
                                         Rng& rng) const;

 private:
  struct Laser {
    std::size_t number = 0;
    double elevation_sine = 0.0;
    /// Its beam is this far anticlockwise of the head's azimuth, give or take the margin.
    double rotation_turns = 0.0;
    double margin_turns = 0.0;
  };
  using Banks = std::array<Firings, 2>;

  void cast_ground(const hal::VelodyneGeometry& geometry);
  /// The body's footprint is measured from the sensor, along the car's axes.
  void add_strokes(const Body& body, const Banks& banks, std::vector<Stroke>& strokes) const;

  hal::VehicleProfile::Velodyne profile_;
  double tilt_rad_;
  /// Along the car's axes.
  hal::BeamFan fan_{};
  /// From the lowest up.
  std::vector<Laser> lasers_;
  /// For each bank, what every block would hold if it were that bank's.
  std::array<hal::VelodyneSweep, 2> ground_;
  /// For each place in the firing pattern at which a revolution can start.
  std::array<Banks, hal::kBlocksPerLowerBlock> firings_;
  RangeNoise noise_{};
};

}  // namespace fourway::sim
