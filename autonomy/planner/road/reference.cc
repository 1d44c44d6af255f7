#include "autonomy/planner/road/reference.h"

#include "autonomy/model/lane_association.h"
#include "common/math/check.h"

namespace fourway::autonomy {
namespace {

constexpr double kBehindTailM = 9.0;
constexpr double kShortestHorizonM = 60.0;
/// Fixed things a little past the end of the route still matter to the nose.
constexpr double kPastEndM = 12.0;
constexpr std::size_t kShortestKerbRows = 4;

double horizon_m(const Problem& problem) {
  const double limit_mps = std::min(problem.speed_limit_mps(), problem.driver().speed.top_mps);
  const double braking_m =
      square(problem.speed_mps()) / (2.0 * problem.driver().speed.deceleration_mps2);
  return std::max(
      {kShortestHorizonM, kPlanHorizonS * limit_mps, braking_m + kShortestHorizonM / 2.0});
}

/// Whether an offset is on the roadway that a lane shares with one that adjoins it.
bool is_towards_next_lane(const Row& row, double left_m) {
  const auto& edge = row.section->edge(left_m > 0.0 ? Side::kLeft : Side::kRight);
  return edge.neighbour && edge.neighbour->spacing_m < row.lane->width_m + kKerbM &&
         std::abs(left_m) < edge.neighbour->spacing_m + row.lane->width_m / 2.0;
}

}  // namespace

Reference::Reference(const Problem& problem)
    : start_m_(std::floor((problem.here_m() - problem.tail_m() - kBehindTailM) / kRowM) * kRowM),
      half_width_m_(problem.body().width_m / 2.0) {
  const LanePath& path = problem.route->path;
  FOURWAY_CHECK(!path.empty());
  const double end_m = std::min(problem.here_m() + horizon_m(problem),
                                std::max(path.end_m(), problem.here_m()) + kPastEndM);
  rows_.reserve(static_cast<std::size_t>((end_m - start_m_) / kRowM) + 1);
  while (station_m(size()) < end_m) {
    const LanePosition position = path.position_at(station_m(size()));
    const Lane& lane = path.map().lanes[position.lane];
    rows_.push_back({lane.centre.pose_at(position.along_m), 0.0, &lane, position,
                     &lane.section_at(position.along_m)});
    bounds_.add(rows_.back().pose.position);
  }
  for (std::size_t row = 1; row + 1 < size(); ++row)
    rows_[row].curvature_per_m =
        cross(rows_[row - 1].pose.direction, rows_[row + 1].pose.direction) / (2.0 * kRowM);
  bounds_ = bounds_.grown(kReachM);
  here_ = row_at(problem.here_m());
  FOURWAY_CHECK(here_ >= 2 && here_ + 4 < size());

  for (const FixedPoint& fixed : problem.model->fixed) {
    for_each_abreast(fixed.point, [&](double at_m, double left_m) {
      fixtures_.push_back({at_m, left_m, &fixed});
    });
  }
  std::stable_sort(fixtures_.begin(), fixtures_.end(),
                   [](const Fixture& a, const Fixture& b) { return a.station_m < b.station_m; });
  if (!problem.model->kerbs.empty()) find_kerbs(problem.model->kerbs);
}

/// A kerb is a step that runs along the road. One that only a row or two have is a pothole, or
/// something that lies on the road. One that the car straddles in the middle of its lane has no
/// side to be kept to. One between two adjoining lanes is the foot of a vehicle that has passed.
void Reference::find_kerbs(std::span<const Vec2> steps) {
  std::vector<Vec2> nearest_m(size(), {kInfinity, kInfinity});
  for (const Vec2 step : steps) {
    for_each_abreast(step, [&](double at_m, double left_m) {
      const std::size_t row = row_at(at_m + kRowM / 2.0);
      if (std::abs(left_m) < half_width_m_ || is_towards_next_lane(rows_[row], left_m)) return;
      Vec2& both_m = nearest_m[row];
      double& side_m = left_m > 0.0 ? both_m.x : both_m.y;
      side_m = std::min(side_m, std::abs(left_m));
    });
  }
  for (std::size_t first = 0; first + kShortestKerbRows <= size(); ++first) {
    Vec2 farthest_m;
    for (const Vec2 both_m : std::span(nearest_m).subspan(first, kShortestKerbRows))
      farthest_m = {std::max(farthest_m.x, both_m.x), std::max(farthest_m.y, both_m.y)};
    for (Row& row : std::span(rows_).subspan(first, kShortestKerbRows)) {
      row.left_kerb_m = std::min(row.left_kerb_m, farthest_m.x);
      row.right_kerb_m = std::max(row.right_kerb_m, -farthest_m.y);
    }
  }
}

}  // namespace fourway::autonomy
