#include "autonomy/model/lane_association.h"

namespace fourway::autonomy {
namespace {

/// Far enough for a cyclist beside the lane, or a person on the sidewalk.
constexpr double kReachM = 4.8;
constexpr double kLeastAlignment = 0.87;
/// The misfit for being at right angles to a lane, and for going against it.
constexpr double kCrosswiseM = 4.0;
constexpr double kAgainstM = 2.2;
constexpr double kNearlyAsGoodM = 0.7;
/// Nobody rides beside a way through a junction; they are on it or not.
constexpr double kExitReachM = 2.0;

}  // namespace

std::vector<LaneAssociation> associate_with_lanes(const RoadMap& map, const Pose& pose) {
  std::vector<std::pair<double, LaneAssociation>> fits;
  for (const LaneMatch& match : map.lanes_near(pose.position, kReachM)) {
    const Lane& lane = map.lanes[match.lane];
    const Vec2 heading = unrotate(pose.direction, map.pose_at(match.position()).direction);
    const bool is_against = heading.x < 0.0;
    if (lane.kind == LaneKind::kChange || !match.at.is_abreast() ||
        std::abs(heading.x) < kLeastAlignment ||
        (lane.kind == LaneKind::kExit && (is_against || match.at.distance_m > kExitReachM)))
      continue;
    fits.emplace_back(
        match.at.distance_m + kCrosswiseM * std::abs(heading.y) + (is_against ? kAgainstM : 0.0),
        LaneAssociation{match.position(), match.at.left_m, is_against});
  }
  std::stable_sort(fits.begin(), fits.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  std::vector<LaneAssociation> lanes;
  for (const auto& [misfit_m, lane] : fits) {
    if (misfit_m < fits.front().first + kNearlyAsGoodM) lanes.push_back(lane);
  }
  return lanes;
}

bool is_on_road(const RoadMap& map, const Box& box) {
  const std::vector<LaneMatch> near = map.lanes_near(box.centre.position, LaneIndex::kReachM / 2.0);
  return std::any_of(near.begin(), near.end(), [&](const LaneMatch& match) {
    return match.at.distance_m < map.lanes[match.lane].width_m / 2.0 + kOnKerbM;
  });
}

}  // namespace fourway::autonomy
