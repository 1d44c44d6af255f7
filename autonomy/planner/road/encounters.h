#pragma once

#include "autonomy/planner/road/corridor.h"
#include "autonomy/planner/road/timetable.h"

namespace fourway::autonomy {

/// Being abreast of a road user who is going along the road, either way.
struct Encounter {
  const Prediction* other = nullptr;
  bool is_oncoming = false;
  /// Whether it is in the way of the lane's middle already, rather than only expected to be.
  bool is_in_lane = false;
  /// Whether it is now on the far side of the lane's middle from the kerb.
  bool is_on_traffic_side = false;
  /// For each row on which it may happen, the offsets that would be too close.
  std::vector<std::pair<std::size_t, Band>> closed{};
};

/// Whom the car would meet or catch up with, and where, if it kept to `timetable`.
std::vector<Encounter> find_encounters(const Problem& problem, const Reference& reference,
                                       const Timetable& timetable);

}  // namespace fourway::autonomy
