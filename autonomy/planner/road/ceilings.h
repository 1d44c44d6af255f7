#pragma once

#include "autonomy/planner/road/sweep.h"

namespace fourway::autonomy {

/// Out of its lane, the car goes by nothing faster than this.
inline constexpr double kGoingByMps = 8.0;

/// The most that the car may do at each row, whatever other road users do, and why.
struct Ceilings {
  double start_m = 0.0;
  std::vector<double> speeds_mps;
  std::vector<Reason> reasons;

  void lower(std::size_t row, double speed_mps, Reason reason) {
    if (speed_mps >= speeds_mps[row]) return;
    speeds_mps[row] = speed_mps;
    reasons[row] = reason;
  }
  /// The same speeds, lowered further so that each can be reached from the one before.
  [[nodiscard]] std::vector<double> with_braking(double deceleration_mps2) const;
};

/// By the speed limits, the bends of the line, and the approach to a stop line or a zone.
Ceilings road_ceilings(const Problem& problem, const Reference& reference, const OffsetLine& line);

/// Lowers them where the steering lags, in narrow places, off the road, and beside what a person
/// could step out from.
void slow_for_surroundings(const Problem& problem, const Reference& reference,
                           const OffsetLine& line, const Sweep& sweep, RoadUse use,
                           Ceilings& ceilings);

/// Lowers them to the speed from which the car can stop in what it sees of the road.
void keep_within_sight(const Problem& problem, Ceilings& ceilings);

}  // namespace fourway::autonomy
