#pragma once

#include "autonomy/planner/road/corridor.h"

namespace fourway::autonomy {

/// The ground that the body covers in following a line.
struct Sweep {
  /// The first body is the present one. Each other has its front axle abreast of the next row.
  std::vector<Box> bodies;
  std::vector<double> stations_m;
  /// For each body, the speed that the car has to keep to while its steering catches up.
  std::vector<double> steering_mps;
  /// For each body, the gap to the nearest fixed thing, and to the nearest that could hide a
  /// person.
  std::vector<double> gaps_m;
  std::vector<double> screen_gaps_m;
  /// And to parked cars, which could hide a child.
  std::vector<double> parked_gaps_m;
  std::optional<Blocker> blocker;

  /// With the front axle at a station. Beyond the ends it is the first or the last.
  [[nodiscard]] Box body_at(double station_m) const;
};

/// Drives a model of the car, with its slow steering, along the line under the pilot's own law, at
/// the speeds in `speeds_mps` (one for each row). What the line promises but the car cannot do
/// shows here, as a blocker. To set out on a pass takes more room than to go on with one.
Sweep sweep_along(const Problem& problem, const Reference& reference, const OffsetLine& line,
                  std::span<const double> speeds_mps, RoadUse use, bool is_setting_out);

}  // namespace fourway::autonomy
