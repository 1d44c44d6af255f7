#pragma once

#include "common/math/rng.h"
#include "sim/vehicle/car.h"

namespace fourway::sim {

/// A simulated POS-LV. An inertial solution is smooth, so its errors wander rather than jitter.
class Applanix {
 public:
  Applanix(const hal::VehicleProfile::Applanix& profile, Rng rng);

  /// Call once a tick.
  hal::NavigationFix measure(const hal::VehicleProfile& profile, const Projection& projection,
                             const Car& car);

 private:
  Rng rng_;
  Vec2 position_error_m_;
  double heading_error_rad_;
};

}  // namespace fourway::sim
