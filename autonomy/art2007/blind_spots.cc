#include "autonomy/art2007/blind_spots.h"

#include <array>

namespace fourway::autonomy::art2007 {
namespace {

/// Beyond this no sensor of ours could see a car in any case, so waiting would not help.
constexpr double kHorizonM = Visibility::kFarthestM - 10.0;

/// Whether any stretch has a point `distance_m` upstream that passes `test`.
template <typename Test>
bool any_point_at(const RoadMap& map, const std::vector<Upstream>& stretches, double distance_m,
                  Test test) {
  return std::any_of(stretches.begin(), stretches.end(), [&](const Upstream& stretch) {
    const double along_m = stretch.span.to_m + stretch.then_m - distance_m;
    return stretch.span.holds(along_m) &&
           test(map.lanes[stretch.span.lane].centre.point_at(along_m));
  });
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

}  // namespace fourway::autonomy::art2007
