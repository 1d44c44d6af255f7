#include "autonomy/perception/tracking/clusters.h"

#include <cstdint>

#include "common/math/partition.h"
#include "common/math/polygon.h"
#include "common/math/sorted_order.h"

namespace fourway::autonomy {
namespace {

constexpr double kBucketM = 0.5;
/// Within this angle the misfit has one minimum, so a search can end where it rises.
constexpr double kOneMinimumRad = radians(15.0);
constexpr std::size_t kUsualPoints = 32;
/// Points further inside than this are on a roof or a second object, and count no worse for it.
constexpr double kOutlierM = 0.4;
/// Added to the misfit, for each point and step away from the guess, so that noise does not turn
/// it.
constexpr double kTurnCostM = 0.002;

/// The square that each point is in, numbered row by row with an empty one between the rows.
struct Buckets {
  explicit Buckets(std::span<const Vec2> points) {
    const Bounds bounds = bounds_of(points);
    const Vec2 corner{std::floor(bounds.low.x / kBucketM), std::floor(bounds.low.y / kBucketM)};
    const auto count = [](double buckets) {
      return static_cast<std::uint64_t>(static_cast<std::int64_t>(buckets));
    };
    stride = count(bounds.high.x / kBucketM - corner.x) + 2;
    numbers.reserve(points.size());
    for (const Vec2 point : points) {
      const Vec2 place = point / kBucketM - corner;
      numbers.push_back(count(place.y) * stride + count(place.x));
    }
  }

  std::vector<std::uint64_t> numbers;
  std::uint64_t stride;
};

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
  if (points.empty()) return {};
  const Buckets buckets(points);
  const std::vector<std::uint32_t> order = sorted_order(buckets.numbers);
  const auto bucket_at = [&](std::size_t i) { return buckets.numbers[order[i]]; };

  Partition groups(order.size());
  std::size_t below = 0;
  for (std::size_t i = 0; i < order.size(); ++i) {
    const std::uint64_t bucket = bucket_at(i);
    if (i > 0 && bucket_at(i - 1) + 1 >= bucket) groups.join(i, i - 1);
    if (i > 0 && bucket_at(i - 1) == bucket) continue;
    while (bucket_at(below) + buckets.stride + 1 < bucket) ++below;
    for (std::size_t j = below; bucket_at(j) + buckets.stride <= bucket + 1; ++j) groups.join(i, j);
  }

  std::vector<std::vector<std::size_t>> clusters;
  std::vector<std::size_t> numbers(order.size(), 0);
  for (std::size_t i = 0; i < order.size(); ++i) {
    std::size_t& number = numbers[groups.root(i)];
    if (number == 0) {
      clusters.emplace_back().reserve(kUsualPoints);
      number = clusters.size();
    }
    clusters[number - 1].push_back(order[i]);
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
      } else if (step_rad * steps < kOneMinimumRad) {
        break;
      }
    }
  }
  return unit(best);
}

}  // namespace fourway::autonomy
