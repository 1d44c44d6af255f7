#pragma once

#include "autonomy/art2007/observation.h"

namespace fourway::autonomy {

/// A car that is moving along some lanes towards a place on them.
struct Approaching {
  /// From its nose to the place; negative once its nose is past.
  double distance_m = 0.0;
  double speed_mps = 0.0;
  double length_m = 0.0;
  /// Whether it has only just pulled away from a stop line.
  bool is_from_stop = false;
};

/// The moving cars that will come to `place`, or have their noses up to `past_m` beyond it.
std::vector<Approaching> cars_approaching(const ObserverContext& context, LanePosition place,
                                          double past_m);

/// Whether the car can go through the gate now: for each lane that its own path crosses, every car
/// there, seen or possibly hidden, passes either before it gets there or safely after it has gone.
Observation observe_gap(const ObserverContext& context, const HoldLine& gate);

/// Whether a car stands ready to turn across our way with the right of way. It is likely to be
/// waiting for the same gap as we are.
bool has_car_waiting_to_turn(const ObserverContext& context, const HoldLine& gate);

}  // namespace fourway::autonomy
