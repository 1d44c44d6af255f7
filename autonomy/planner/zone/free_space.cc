#include "autonomy/planner/zone/free_space.h"

namespace fourway::autonomy {
namespace {

constexpr double kMostCells = 300'000;
constexpr double kBorderM = 4.0;
/// Outline points this far apart misjudge a clearance of a metre by under 5 cm.
constexpr double kOutlineStepM = 0.62;

std::vector<Vec2> outline_of(const CarBody& body) {
  const std::array<Vec2, 4> corners = body.footprint({}).corners();
  std::vector<Vec2> outline;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Vec2 next = corners[(i + 1) % corners.size()];
    const int steps = static_cast<int>(distance(corners[i], next) / kOutlineStepM) + 1;
    for (int step = 0; step < steps; ++step)
      outline.push_back(mix(corners[i], next, static_cast<double>(step) / steps));
  }
  return outline;
}

}  // namespace

std::vector<Vec2> obstacles_for(const FreeTask& task, const FusionGrid& grid) {
  std::vector<Vec2> obstacles = task.keep_off;
  grid.for_each_in(bounds_of_region(task.region, kBorderM), [&](const GridCell& cell) {
    if (!cell.is_moving) obstacles.push_back(cell.point);
  });
  return obstacles;
}

FreeSpace::FreeSpace(const CarBody& body, std::span<const Polygon> region,
                     std::span<const Vec2> obstacles)
    : body_(body),
      bounds_(bounds_of_region(region, kBorderM)),
      raster_(bounds_, kCellM, kMostCells),
      reach_m_(kFarM + norm({body.length_m / 6.0, body.width_m / 2.0})),
      inside_(raster_.fill(region)),
      distances_m2_(raster_.size(), static_cast<float>(square(reach_m_ + raster_.cell_m))),
      outline_(outline_of(body)),
      spine_{{{body.centre_m() - body.length_m / 3.0, 0.0},
              {body.centre_m(), 0.0},
              {body.centre_m() + body.length_m / 3.0, 0.0}}} {
  for (const Vec2 obstacle : obstacles) stamp(obstacle);
}

void FreeSpace::stamp(Vec2 obstacle) {
  const Vec2 at = (obstacle - raster_.corner) / raster_.cell_m - Vec2{0.5, 0.5};
  const double reach = reach_m_ / raster_.cell_m + 1.0;
  const auto clipped = [](double cells, int count) {
    return static_cast<int>(std::clamp(cells, 0.0, static_cast<double>(count)));
  };
  const int first = clipped(at.x - reach + 1.0, raster_.columns);
  const int end = clipped(at.x + reach + 1.0, raster_.columns);
  const auto cell_m2 = static_cast<float>(square(raster_.cell_m));
  const auto x = static_cast<float>(at.x);
  for (int row = clipped(at.y - reach + 1.0, raster_.rows);
       row < clipped(at.y + reach + 1.0, raster_.rows); ++row) {
    const auto up2 = static_cast<float>(square(row - at.y));
    float* const distances_m2 = &distances_m2_[raster_.index(0, row)];
    for (int column = first; column < end; ++column) {
      const float across = static_cast<float>(column) - x;
      distances_m2[column] = std::min(distances_m2[column], (across * across + up2) * cell_m2);
    }
  }
}

bool FreeSpace::is_inside(Vec2 point) const {
  const std::optional<std::size_t> cell = raster_.cell_at(point);
  return cell && inside_[*cell] != 0;
}

double FreeSpace::distance_m(Vec2 point) const {
  // Between the four nearest cell centres. Squared distances interpolate well, being nearly
  // quadratic.
  const Vec2 at = (point - raster_.corner) / raster_.cell_m - Vec2{0.5, 0.5};
  if (!(at.x >= 0.0 && at.y >= 0.0 && at.x < raster_.columns - 1 && at.y < raster_.rows - 1))
    return 0.0;
  const int column = static_cast<int>(at.x);
  const int row = static_cast<int>(at.y);
  const auto along_row = [&](int which) {
    const std::size_t cell = raster_.index(column, which);
    return mix(distances_m2_[cell], distances_m2_[cell + 1], at.x - column);
  };
  return std::sqrt(mix(along_row(row), along_row(row + 1), at.y - row));
}

bool FreeSpace::has_wheels_inside(const Pose& pose) const {
  const double side_m = body_.width_m / 2.0;
  return is_inside(pose.to_world(Vec2{0.0, side_m})) &&
         is_inside(pose.to_world(Vec2{0.0, -side_m})) &&
         is_inside(pose.to_world(Vec2{body_.wheelbase_m, side_m})) &&
         is_inside(pose.to_world(Vec2{body_.wheelbase_m, -side_m}));
}

double FreeSpace::clearance_m(const Pose& pose) const {
  double spine_m = kInfinity;
  for (const Vec2 point : spine_) spine_m = std::min(spine_m, distance_m(pose.to_world(point)));
  if (spine_m >= reach_m_) return kFarM;
  if (spine_m < body_.width_m / 2.0) return 0.0;
  double least_m = kFarM;
  for (const Vec2 point : outline_) least_m = std::min(least_m, distance_m(pose.to_world(point)));
  return least_m;
}

}  // namespace fourway::autonomy
