#include "autonomy/planner/road/followers.h"

#include "autonomy/model/lane_association.h"
#include "autonomy/prediction/timing.h"

namespace fourway::autonomy {
namespace {

/// A change of lane has begun after this distance, and the car is in the way after this time more.
constexpr double kBegunM = 2.0;
constexpr double kGettingOverS = 1.5;

bool comes_up_behind(const Box& ours, const Prediction& other) {
  return std::any_of(other.paths.begin(), other.paths.end(), [&](const PredictedPath& path) {
    return std::any_of(path.samples.begin(), path.samples.end(), [&](const PathSample& sample) {
      const Vec2 local = ours.centre.to_local(sample.pose.position);
      return sample.along_m > ours.half_length_m && std::abs(local.x) < ours.half_length_m &&
             std::abs(local.y) < ours.half_width_m &&
             dot(sample.pose.direction, ours.centre.direction) > kSameWayCosine &&
             ours.centre.to_local(other.box.centre.position).x < 0.0;
    });
  });
}

/// A follower stays one while the car is out of the lane, unless it is drawing level or closing
/// fast.
bool is_following_us(const Problem& problem, const Prediction& other) {
  const Box ours = problem.body().footprint(problem.model->own.pose);
  if (comes_up_behind(ours, other)) return true;
  const double gap_m = -ours.centre.to_local(other.box.front()).x - ours.half_length_m;
  if (std::abs(problem.route->left_m) < ours.half_width_m || gap_m < kLeastGapM ||
      gap_m < unalarmed_gap_m(std::max(other.speed_mps - problem.speed_mps(), 0.0)))
    return false;
  const Pose lane =
      problem.route->path.pose_at(problem.here_m() - problem.body().wheelbase_m / 2.0);
  return comes_up_behind(
      {lane, ours.half_length_m, problem.route->path.lane_at(problem.here_m()).width_m / 2.0},
      other);
}

/// Once a change of lane has begun, giving it up leaves the car astride the line. So one who comes
/// up in the new lane is a follower if it has ample room to slow, or has to for our nose anyway.
/// One who is too fast for that will swerve round the nose, which must then stay where it is.
bool follows_into_new_lane(const Problem& problem, const Prediction& other,
                           std::span<const GiveWay> give_ways) {
  const auto is_begun = [&](const GiveWay& stretch) {
    return stretch.kind == GiveWay::Kind::kLaneChange &&
           problem.here_m() > stretch.from_m + kBegunM &&
           problem.route->path.lane_at(problem.here_m()).kind == LaneKind::kChange;
  };
  const Box ours = problem.body().footprint(problem.model->own.pose);
  const double gap_m = -ours.centre.to_local(other.box.front()).x - ours.half_length_m;
  if (gap_m < 0.0 || dot(other.box.centre.direction, ours.centre.direction) < kSameWayCosine ||
      std::none_of(give_ways.begin(), give_ways.end(), is_begun))
    return false;
  const double closing_mps = positive_part(other.speed_mps - problem.speed_mps());
  if (gap_m > unalarmed_gap_m(other.speed_mps) + kGettingOverS * closing_mps) return true;
  const std::vector<PathSample>& samples = other.paths.front().samples;
  return can_stop_within(closing_mps, gap_m) &&
         std::any_of(samples.begin(), samples.end(), [&](const PathSample& sample) {
           return axis_gap_m(ours, other.box_at(sample)) < kGiveWayMarginM;
         });
}

}  // namespace

bool is_follower(const Problem& problem, const Prediction& other,
                 std::span<const GiveWay> give_ways) {
  return is_following_us(problem, other) || follows_into_new_lane(problem, other, give_ways);
}

void drop_touches_from_behind(const Problem& problem, const PredictedPath& path,
                              std::vector<Touch>& touches) {
  const Box ours = problem.body().footprint(problem.model->own.pose);
  const auto is_from_behind = [&](const Touch& touch) {
    const Vec2 local = ours.centre.to_local(path.samples[touch.sample].pose.position);
    return touch.alignment > kSameWayCosine && local.x < -ours.half_length_m &&
           std::abs(local.y) < ours.half_width_m;
  };
  touches.erase(std::find_if(touches.begin(), touches.end(), is_from_behind), touches.end());
}

}  // namespace fourway::autonomy
