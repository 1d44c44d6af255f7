#include "sim/openscenario/path.h"

namespace fourway::sim::openscenario {
namespace {

/// A place and a time, each times a weight.
struct Weighted {
  Vec2 position;
  double time_s = 0.0;
  double weight = 1.0;
};

/// By de Boor's algorithm.
Weighted on_nurbs(const Shape& shape, std::span<const Pose> controls, double u) {
  const std::vector<double>& knots = shape.knots;
  const std::size_t degree = shape.order - 1;
  std::size_t span = degree;
  while (span + 1 < controls.size() && knots[span + 1] <= u) ++span;
  std::vector<Weighted> points;
  for (std::size_t i = span - degree; i <= span; ++i) {
    const double weight = shape.nodes[i].weight;
    points.push_back(
        {controls[i].position * weight, shape.nodes[i].time_s.value_or(0.0) * weight, weight});
  }
  for (std::size_t level = 1; level <= degree; ++level) {
    for (std::size_t j = degree; j >= level; --j) {
      const double low = knots[j + span - degree];
      const double high = knots[j + 1 + span - level];
      const double share = high > low ? std::clamp((u - low) / (high - low), 0.0, 1.0) : 0.0;
      const Weighted& before = points[j - 1];
      points[j] = {mix(before.position, points[j].position, share),
                   mix(before.time_s, points[j].time_s, share),
                   mix(before.weight, points[j].weight, share)};
    }
  }
  return points.back();
}

double share_of(double value, double from, double to) {
  return to > from ? std::clamp((value - from) / (to - from), 0.0, 1.0) : 1.0;
}

}  // namespace

Path::Path(const Shape& shape, std::span<const Pose> starts, const Pose& here) {
  if (shape.kind == Shape::Kind::kClothoids) add_clothoids(shape, starts, here);
  if (shape.kind == Shape::Kind::kNurbs) add_nurbs(shape, starts);
  for (std::size_t i = 0; shape.kind == Shape::Kind::kPolyline && i < starts.size(); ++i) {
    const Shape::Node& node = shape.nodes[i];
    const bool is_oriented = node.position && node.position->orientation;
    add(starts[i].position, is_oriented ? std::optional(starts[i].direction) : std::nullopt,
        node.time_s.value_or(0.0));
  }
  if (const Point first = points_.front(); shape.is_closed || points_.size() == 1)
    add(first.position, first.direction, end_s());
}

void Path::add(Vec2 position, std::optional<Vec2> direction, double time_s) {
  Point point{position, direction, time_s};
  if (!points_.empty()) {
    point.along_m = length_m() + distance(points_.back().position, position);
    point.time_s = std::max(time_s, end_s());
  }
  points_.push_back(point);
}

void Path::add_clothoids(const Shape& shape, std::span<const Pose> starts, Pose end) {
  auto start = starts.begin();
  for (auto node = shape.nodes.begin(); node != shape.nodes.end(); ++node) {
    if (node->position) end = *start++;
    end.direction = rotate(end.direction, direction_of(node->kink_rad));
    const double from_s = node->time_s.value_or(0.0);
    const double to_s =
        (node + 1 == shape.nodes.end() ? shape.end_s : (node + 1)->time_s).value_or(from_s);
    const int steps = static_cast<int>(node->length_m / kStepM) + 1;
    add(end.position, end.direction, from_s);
    for (int step = 0; step < steps; ++step) {
      end = end.along_arc(node->length_m / steps,
                          mix(node->first_per_m, node->last_per_m, (step + 0.5) / steps));
      add(end.position, end.direction, mix(from_s, to_s, (step + 1.0) / steps));
    }
  }
}

void Path::add_nurbs(const Shape& shape, std::span<const Pose> starts) {
  const std::size_t steps = kStepsForEachControlPoint * starts.size();
  for (std::size_t step = 0; step <= steps; ++step) {
    const double u = mix(shape.knots[shape.order - 1], shape.knots[starts.size()],
                         static_cast<double>(step) / static_cast<double>(steps));
    const Weighted point = on_nurbs(shape, starts, u);
    add(point.position / point.weight, std::nullopt, point.time_s / point.weight);
  }
}

Pose Path::pose_at(double along_m) const {
  auto to = std::partition_point(points_.begin() + 1, points_.end() - 1,
                                 [&](const Point& point) { return point.along_m <= along_m; });
  // A wait at the end leaves the heading as it was.
  while (to - 1 != points_.begin() && to->along_m == (to - 1)->along_m) --to;
  const Point& from = *(to - 1);
  const double share = share_of(along_m, from.along_m, to->along_m);
  Vec2 direction = unit(to->position - from.position);
  if (from.direction && to->direction)
    direction = rotate(*from.direction,
                       direction_of(share * angle_between(*from.direction, *to->direction)));
  return {mix(from.position, to->position, share), direction};
}

double Path::along_at_m(double time_s) const {
  const auto to = std::partition_point(points_.begin() + 1, points_.end() - 1,
                                       [&](const Point& point) { return point.time_s <= time_s; });
  const Point& from = *(to - 1);
  const double share = share_of(time_s, from.time_s, to->time_s);
  return mix(from.along_m, to->along_m, share * mix(from.speed_ratio, 1.0, share));
}

void Path::smooth_speeds(double speed_mps) {
  for (std::size_t i = 1; i < points_.size(); ++i) {
    Point& from = points_[i - 1];
    const double span_s = points_[i].time_s - from.time_s;
    const double mean_mps = span_s > 0.0 ? (points_[i].along_m - from.along_m) / span_s : 0.0;
    from.speed_ratio = mean_mps > 0.0 ? std::min(speed_mps / mean_mps, 2.0) : 1.0;
    speed_mps = mean_mps * (2.0 - from.speed_ratio);
  }
}

double Path::nearest_m(Vec2 point) const {
  std::pair least{kInfinity, 0.0};
  for (std::size_t i = 1; i < points_.size(); ++i) {
    const Point& from = points_[i - 1];
    const Pose line{from.position, unit(points_[i].position - from.position)};
    const double on_m = std::clamp(line.to_local(point).x, 0.0, points_[i].along_m - from.along_m);
    least = std::min(least, {distance(line.ahead(on_m), point), from.along_m + on_m});
  }
  return least.second;
}

}  // namespace fourway::sim::openscenario
