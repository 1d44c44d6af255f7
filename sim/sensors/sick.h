#pragma once

#include <array>
#include <span>

#include "common/math/rng.h"
#include "hal/vehicle_profile.h"
#include "sim/body/body.h"

namespace fourway::sim {

/// A simulated SICK LMS, which sees one level plane. It holds only constants.
class Sick {
 public:
  explicit Sick(const hal::VehicleProfile::Sick& profile);

  /// The car's own body must not be among `bodies`.
  [[nodiscard]] hal::SickScan scan(const Pose& pose, std::span<const Body> bodies, Rng& rng) const;

 private:
  using Ranges = std::array<double, hal::SickScan::kBeams>;

  void shorten_to(const Box& box, Ranges& ranges_m) const;

  hal::VehicleProfile::Sick profile_;
  std::array<Vec2, hal::SickScan::kBeams> beams_;
};

}  // namespace fourway::sim
