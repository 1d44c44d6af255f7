#include "autonomy/art2007/blind_spots.h"

#include <array>

namespace fourway::autonomy {
namespace {

constexpr double kProbeStepM = 2.0;
constexpr double kCarLengthM = 4.0;
/// Beyond this no sensor of ours could see a car in any case, so waiting would not help.
constexpr double kHorizonM = Visibility::kFarthestM - 10.0;
/// The speeds that a hidden car is tried at, as fractions of the limit.
constexpr std::array<double, 2> kSpeedFractions{1.0, 0.65};
/// A car behind one of these is so near that it shows round or over it.
constexpr double kTooNearToHideM = 6.0;

/// The points on all stretches that are `distance_m` upstream.
template <typename Test>
bool any_point_at(const RoadMap& map, const std::vector<Upstream>& stretches, double distance_m,
                  Test test) {
  return std::any_of(stretches.begin(), stretches.end(), [&](const Upstream& stretch) {
    const double along_m = stretch.span.to_m + stretch.then_m - distance_m;
    return stretch.span.holds(along_m) &&
           test(map.lanes[stretch.span.lane].centre.point_at(along_m));
  });
}

/// Whether a car with its nose `distance_m` upstream would have been hidden from end to end.
bool could_hide(const RoadMap& map, const std::vector<Upstream>& stretches, const Visibility& seen,
                double distance_m) {
  const auto is_hidden = [&](Vec2 point) { return !seen.could_see_car_at(point); };
  return any_point_at(map, stretches, distance_m, is_hidden) &&
         any_point_at(map, stretches, distance_m + kCarLengthM / 2.0, is_hidden) &&
         any_point_at(map, stretches, distance_m + kCarLengthM, is_hidden);
}

}  // namespace

bool has_data_along(const ObserverContext& context, LanePosition place, double reach_m) {
  const Vec2 here = context.perception->odometry().pose.position;
  const double needed_m = std::min(
      reach_m, context.briefing->driver.timers.clear_gap_s *
                   context.briefing->mission.speed_limit_mps(context.map().lanes[place.lane]));
  const std::vector<Upstream> stretches = upstream_of(context.map(), place, needed_m);
  const auto is_out_of_reach = [&](Vec2 point) {
    return std::min(distance(point, here), kHorizonM) >
           context.perception->visibility().reach_m(point);
  };
  constexpr int kProbes = 8;
  for (int probe = 0; probe <= kProbes; ++probe) {
    if (any_point_at(context.map(), stretches, needed_m * probe / kProbes, is_out_of_reach))
      return false;
  }
  return true;
}

HiddenCar soonest_hidden_car(const ObserverContext& context, LanePosition place, double within_s) {
  const RoadMap& map = context.map();
  const Perception& perception = *context.perception;
  const double limit_mps = context.briefing->mission.speed_limit_mps(map.lanes[place.lane]);
  const double start_m = distance(map.pose_at(place).position, perception.odometry().pose.position);
  const double reach_m = std::min(limit_mps * within_s, kHorizonM - start_m);
  const std::vector<Upstream> stretches = upstream_of(map, place, Visibility::kFarthestM + reach_m);
  HiddenCar soonest;
  for (int probe = 0; probe * kProbeStepM < reach_m; ++probe) {
    const double distance_m = probe * kProbeStepM;
    if (distance_m + start_m < kTooNearToHideM ||
        !could_hide(map, stretches, perception.visibility(), distance_m))
      continue;
    for (const double share : kSpeedFractions) {
      const double speed_mps = share * limit_mps;
      const auto hid_then = [&](const Perception::Glimpse& glimpse) {
        return could_hide(map, stretches, *glimpse.seen,
                          distance_m + speed_mps * to_seconds(context.now - glimpse.tick));
      };
      const double time_s = distance_m / speed_mps;
      if (time_s < std::min(within_s, soonest.time_s) &&
          std::all_of(perception.glimpses().begin(), perception.glimpses().end(), hid_then)) {
        soonest = {distance_m, time_s};
      }
    }
  }
  return soonest;
}

}  // namespace fourway::autonomy
