#include "common/maps/network/trail.h"

#include <algorithm>

#include "common/math/check.h"

namespace fourway {
namespace {

/// Nearer points tell more of rounding than of direction.
constexpr double kLeastStepM = 0.02;
/// On each side of a gap.
constexpr double kEasingM = 20.0;
/// A step back further than this is no kink, and is followed.
constexpr double kLongestStepBackM = 10.0;

}  // namespace

Trail::Trail(const Network& network, StripId strip) {
  for (const LanePoint& point : network.strips[strip].points) add({point, strip});
}

Trail::Trail(std::span<const Trail> parts) {
  FOURWAY_CHECK(!parts.empty());
  points_ = parts.front().points_;
  for (const Trail& part : parts.subspan(1)) append(part);
}

void Trail::add(Point point) {
  point.along_m = 0.0;
  if (!points_.empty()) {
    const Vec2 step = point.place - points_.back().place;
    const bool goes_back = points_.size() > 1 && norm(step) < kLongestStepBackM &&
                           dot(step, points_.back().place - (points_.end() - 2)->place) < 0.0;
    if (norm(step) < kLeastStepM || goes_back) return;
    point.along_m = length_m() + norm(step);
  }
  points_.push_back(point);
}

void Trail::append(Trail next) {
  const Vec2 gap = next.points_.front().place - points_.back().place;
  const double before_m = std::min(length_m(), kEasingM);
  const double after_m = std::min(next.length_m(), kEasingM);
  std::vector<Point> eased;
  if (norm(gap) > 2.0 * kLeastStepM && before_m + after_m > 0.0) {
    const auto share = [&](double into_m) { return smooth_step(into_m / (before_m + after_m)); };
    const double start_m = length_m() - before_m;
    for (; points_.size() > 1 && points_.back().along_m > start_m; points_.pop_back()) {
      eased.push_back(points_.back());
      eased.back().place += gap * share(points_.back().along_m - start_m);
    }
    for (Point& point : next.points_) point.place += gap * (share(before_m + point.along_m) - 1.0);
  }
  std::for_each(eased.rbegin(), eased.rend(), [&](const Point& point) { add(point); });
  for (const Point& point : next.points_) add(point);
}

Trail::Point Trail::at(double along_m) const {
  if (along_m <= 0.0) return points_.front();
  if (along_m >= length_m()) return points_.back();
  const auto to = std::partition_point(points_.begin(), points_.end(),
                                       [&](const Point& point) { return point.along_m < along_m; });
  const Point& from = *(to - 1);
  const double share = (along_m - from.along_m) / (to->along_m - from.along_m);
  return {{mix(from.place, to->place, share), mix(from.height_m, to->height_m, share),
           mix(from.width_m, to->width_m, share),
           from.strip == to->strip ? mix(from.s_m, to->s_m, share) : to->s_m},
          to->strip,
          along_m};
}

Trail Trail::between(double from_m, double to_m) const {
  Trail part;
  part.add(at(from_m));
  for (auto point = std::partition_point(points_.begin(), points_.end(),
                                         [&](const Point& one) { return one.along_m <= from_m; });
       point != points_.end() && point->along_m < to_m - 2.0 * kLeastStepM; ++point)
    part.add(*point);
  part.add(at(to_m));
  return part;
}

Curve Trail::curve() const {
  std::vector<Vec2> places;
  places.reserve(points_.size());
  for (const Point& point : points_) places.push_back(point.place);
  return Curve(places);
}

double Trail::width_m() const {
  std::vector<double> widths_m;
  widths_m.reserve(points_.size());
  for (const Point& point : points_) widths_m.push_back(point.width_m);
  const auto middle = widths_m.begin() + std::ssize(widths_m) / 2;
  std::nth_element(widths_m.begin(), middle, widths_m.end());
  return *middle;
}

}  // namespace fourway
