#include "autonomy/art2007/nearby_cars.h"

#include <algorithm>

namespace fourway::autonomy::art2007 {

std::vector<NearbyCar> cars_in_lane(const Situation& situation, double left_m, double from_m,
                                    double to_m) {
  constexpr double kInLaneM = 1.6;
  constexpr double kSlackM = 10.0;
  const RoutePlan& route = *situation.route;
  const Pose here = route.path.pose_at(route.bumper_m);
  std::vector<NearbyCar> cars;
  for (const Track& track : situation.perception->tracks()) {
    const Box box = track.box();
    const Vec2 local = here.to_local(box.centre.position);
    const double guess_m = std::copysign(norm(local), local.x);
    if (!track.is_road_user() || guess_m < from_m - kSlackM || guess_m > to_m + kSlackM) continue;
    const CurvePosition at = route.path.project(box.centre.position, route.bumper_m + guess_m);
    const Vec2 direction = route.path.pose_at(at.along_m).direction;
    const double middle_m = at.along_m - route.bumper_m;
    const NearbyCar car{middle_m - box.reach_along_m(direction),
                        middle_m + box.reach_along_m(direction), at.left_m,
                        track.is_moving() ? dot(track.velocity_mps(), direction) : 0.0};
    if (std::abs(car.left_m - left_m) < kInLaneM && car.far_m > from_m && car.near_m < to_m)
      cars.push_back(car);
  }
  std::stable_sort(cars.begin(), cars.end(),
                   [](const NearbyCar& a, const NearbyCar& b) { return a.near_m < b.near_m; });
  return cars;
}

}  // namespace fourway::autonomy::art2007
