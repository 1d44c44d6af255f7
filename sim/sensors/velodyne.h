#pragma once

#include <span>
#include <vector>

#include "common/math/rng.h"
#include "hal/vehicle_profile.h"
#include "sim/world/body.h"

namespace fourway::sim {

/// A simulated HDL-64E over level ground. It holds only constants, so runs can share one.
///
/// Beams start at the sensor's origin, as in Marvin's calibration; per-laser offsets are not cast.
class Velodyne {
 public:
  explicit Velodyne(const hal::VehicleProfile::Velodyne& profile);

  /// One revolution, taken at one instant from a car at `pose`. The car's own body must not be
  /// among `bodies`.
  [[nodiscard]] hal::VelodyneSweep sweep(const Pose& pose, std::span<const Body> bodies,
                                         Rng& rng) const;

 private:
  hal::VehicleProfile::Velodyne profile_;
  hal::VelodyneGeometry geometry_;
  /// Drawing a million normal errors a second would cost more than the rays do, so each block takes
  /// a run from a random place in this table.
  std::vector<float> noise_m_;
  /// How far a beam's bearing on the ground can be from its block's azimuth.
  double bearing_margin_rad_ = 0.0;
  /// Where the flattest beam of the lower bank meets the ground.
  double lower_bank_reach_m_ = 0.0;
};

}  // namespace fourway::sim
