#include "autonomy/perception/tracking/clusters.h"

#include <cstdint>
#include <tuple>

#include "common/math/partition.h"
#include "common/math/polygon.h"

namespace fourway::autonomy {
namespace {

constexpr double kBucketM = 0.5;
/// Points further inside than this are on a roof or a second object, and count no worse for it.
constexpr double kOutlierM = 0.4;
/// Added to the misfit, for each point and step away from the guess, so that noise does not turn
/// it.
constexpr double kTurnCostM = 0.002;

struct Bucketed {
  std::int64_t bucket;
  std::size_t point;
};

constexpr std::int64_t kRowStride = std::int64_t{1} << 32U;

double misfit_m(std::span<const Vec2> points, Vec2 direction) {
  const Box box = box_around(points, direction);
  double sum_m = 0.0;
  for (const Vec2 point : points) {
    const Vec2 local = box.centre.to_local(point);
    sum_m += std::min(
        {box.half_length_m - std::abs(local.x), box.half_width_m - std::abs(local.y), kOutlierM});
  }
  return sum_m / static_cast<double>(points.size());
}

}  // namespace

std::vector<std::vector<std::size_t>> cluster(std::span<const Vec2> points) {
  std::vector<Bucketed> sorted;
  sorted.reserve(points.size());
  for (const Vec2 point : points) {
    const auto column = static_cast<std::int64_t>(std::floor(point.x / kBucketM));
    const auto row = static_cast<std::int64_t>(std::floor(point.y / kBucketM));
    sorted.push_back({row * kRowStride + column, sorted.size()});
  }
  std::sort(sorted.begin(), sorted.end(), [](const Bucketed& a, const Bucketed& b) {
    return std::tie(a.bucket, a.point) < std::tie(b.bucket, b.point);
  });

  Partition groups(sorted.size());
  std::size_t below = 0;
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    const std::int64_t bucket = sorted[i].bucket;
    if (i > 0 && sorted[i - 1].bucket >= bucket - 1) groups.join(i, i - 1);
    while (sorted[below].bucket < bucket - kRowStride - 1) ++below;
    for (std::size_t j = below; sorted[j].bucket <= bucket - kRowStride + 1; ++j) groups.join(i, j);
  }

  std::vector<std::vector<std::size_t>> clusters;
  std::vector<std::size_t> numbers(sorted.size(), 0);
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    std::size_t& number = numbers[groups.root(i)];
    if (number == 0) {
      clusters.emplace_back();
      number = clusters.size();
    }
    clusters[number - 1].push_back(sorted[i].point);
  }
  return clusters;
}

Box box_around(std::span<const Vec2> points, Vec2 direction) {
  const Pose frame{points.front(), direction};
  Bounds bounds;
  for (const Vec2 point : points) bounds.add(frame.to_local(point));
  return {
      {frame.to_world(bounds.centre()), direction}, bounds.size().x / 2.0, bounds.size().y / 2.0};
}

Vec2 fit_direction(std::span<const Vec2> points, Vec2 guess, double step_rad, int steps) {
  Vec2 best = guess;
  double best_m = misfit_m(points, guess);
  const Vec2 left_step = direction_of(step_rad);
  for (const Vec2 step : {left_step, Vec2{left_step.x, -left_step.y}}) {
    Vec2 direction = guess;
    for (int i = 1; i <= steps; ++i) {
      direction = rotate(direction, step);
      const double cost_m = misfit_m(points, direction) + kTurnCostM * i;
      if (cost_m < best_m) {
        best_m = cost_m;
        best = direction;
      }
    }
  }
  return unit(best);
}

}  // namespace fourway::autonomy
