#pragma once

#include "autonomy/art2007/observation.h"

namespace fourway::autonomy {

/// Whether enough lidar data is arriving to see the lanes that lead to `place`, for `reach_m`.
/// Shadows are not considered.
bool has_data_along(const ObserverContext& context, LanePosition place, double reach_m);

/// How soon a car that cannot be seen could reach `place`, and from how far.
struct HiddenCar {
  double distance_m = kInfinity;
  double time_s = kInfinity;
};

/// A car can be hidden somewhere only if it could have got there without showing in the last
/// seconds. Cars further off than `within_s` of driving are not looked for.
HiddenCar soonest_hidden_car(const ObserverContext& context, LanePosition place, double within_s);

}  // namespace fourway::autonomy
