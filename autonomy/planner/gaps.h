#pragma once

#include "autonomy/briefing/briefing.h"

namespace fourway::autonomy {

/// The rules' safety area: the stretch before a stop line in which all expect to stop.
inline constexpr double kSafetyAreaM = 30.0;

/// A driver profile's gaps are meant for a car of the usual length. The rules count in lengths, so
/// a much longer or shorter body scales them.
inline double for_this_body_m(const Briefing& briefing, double gap_m) {
  constexpr double kShortestUsualM = 4.0;
  constexpr double kLongestUsualM = 5.0;
  const double length_m = briefing.vehicle.body.length_m;
  return gap_m * length_m / std::clamp(length_m, kShortestUsualM, kLongestUsualM);
}

inline double queue_gap_m(const Briefing& briefing) {
  return for_this_body_m(briefing, briefing.driver.spacing.queue_gap_m);
}

/// A short car needs as much room as any to swing out.
inline double usual_stand_off_m(const Briefing& briefing) {
  const double gap_m = briefing.driver.spacing.stand_off_m;
  return std::max(gap_m, for_this_body_m(briefing, gap_m));
}

}  // namespace fourway::autonomy
