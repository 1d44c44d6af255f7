#pragma once

#include "autonomy/planner/road/encounters.h"

namespace fourway::autonomy {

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
