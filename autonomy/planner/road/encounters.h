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
  /// For each row on which it may happen, the offsets that would be too close.
  std::vector<std::pair<std::size_t, Band>> closed{};
};

/// Whom the car would meet or catch up with, and where, if it kept to `timetable`.
std::vector<Encounter> find_encounters(const Problem& problem, const Reference& reference,
                                       const Timetable& timetable);

struct Avoidance {
  /// Those that the line goes round, and that are therefore not followed.
  std::vector<const Prediction*> passed;
  /// By how much the corridor is too narrow to keep clear of what comes the other way.
  double shortfall_m = 0.0;
  /// Whether something comes the other way in our lane.
  bool is_met_in_lane = false;
  /// The speed at which the car drops back behind someone alongside whom it is not to pass.
  double drop_back_mps = kInfinity;
};

/// Narrows what the corridor wants, so that the line keeps away from these road users. One that
/// goes our way and cannot be cleared is left alone, to be followed.
Avoidance avoid(const Problem& problem, const Reference& reference,
                std::span<const Encounter> encounters, RoadUse use, Corridor& corridor);

}  // namespace fourway::autonomy
