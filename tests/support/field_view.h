#pragma once

#include "sim/sensors/velodyne.h"
#include "sim/world/stage.h"

namespace fourway::test {

/// What a Velodyne has round it at one moment of a run under field conditions.
struct FieldView {
  std::shared_ptr<const sim::Stage> stage;
  sim::Vantage vantage;
  std::vector<sim::Solid> solids;
  /// What those are the parts of.
  std::vector<sim::Body> bodies{};

  /// Without noise or lost returns.
  [[nodiscard]] hal::VelodyneSweep exact_sweep() const;
  [[nodiscard]] hal::VehicleProfile::Velodyne profile() const;

  struct Ray {
    Vec3 origin;
    Vec3 direction;
    /// When it is fired, from the end of the sweep.
    double time_s;
  };
  [[nodiscard]] Ray ray(const hal::VelodyneBlock& block, std::size_t slot) const;
  /// 0 if there was no return.
  [[nodiscard]] double range_m(const hal::VelodyneBlock& block, std::size_t slot) const;
};

/// Worked out in doubles, from the calibration's angles.
FieldView::Ray ray_of(const hal::VehicleProfile::Velodyne& profile, const sim::Vantage& vantage,
                      const hal::VelodyneBlock& block, std::size_t slot);

/// How far two casters may differ on terrain: 5 cm, and what 1 cm in the ground's height makes of
/// a range.
struct Agreement {
  double within_m = 0.05;
  double per_m = 0.004;

  [[nodiscard]] bool holds(double one_m, double other_m) const {
    return std::abs(one_m - other_m) <= within_m + per_m * other_m;
  }
};

/// Of seed 1.
FieldView field_view(const std::string& scenario, double at_s);

}  // namespace fourway::test
