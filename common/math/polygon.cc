#include "common/math/polygon.h"

#include <utility>

namespace fourway {
namespace {

bool segments_cross(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  return cross(b - a, c - a) * cross(b - a, d - a) < 0.0 &&
         cross(d - c, a - c) * cross(d - c, b - c) < 0.0;
}

/// Appends the chain of the hull that lies to the right of the sorted points, less its last corner.
void append_half_hull(const std::vector<Vec2>& sorted, Polygon& hull) {
  const std::size_t base = hull.size();
  for (const Vec2 point : sorted) {
    while (hull.size() >= base + 2 &&
           cross(hull.back() - hull[hull.size() - 2], point - hull.back()) <= 0.0) {
      hull.pop_back();
    }
    hull.push_back(point);
  }
  hull.pop_back();
}

}  // namespace

Bounds bounds_of(std::span<const Vec2> points) {
  Bounds bounds;
  for (const Vec2 point : points) bounds.add(point);
  return bounds;
}

double distance_to_segment_m(Vec2 point, Vec2 from, Vec2 to) {
  const double length_squared = norm_squared(to - from);
  if (length_squared == 0.0) return distance(point, from);
  const double share = std::clamp(dot(point - from, to - from) / length_squared, 0.0, 1.0);
  return distance(point, mix(from, to, share));
}

bool contains(std::span<const Vec2> polygon, Vec2 point) {
  bool inside = false;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vec2 a = polygon[i];
    const Vec2 b = polygon[i + 1 == polygon.size() ? 0 : i + 1];
    if ((a.y > point.y) != (b.y > point.y) &&
        point.x < mix(a.x, b.x, (point.y - a.y) / (b.y - a.y))) {
      inside = !inside;
    }
  }
  return inside;
}

double signed_distance_m(std::span<const Vec2> polygon, Vec2 point) {
  double nearest_m = kInfinity;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vec2 next = polygon[i + 1 == polygon.size() ? 0 : i + 1];
    nearest_m = std::min(nearest_m, distance_to_segment_m(point, polygon[i], next));
  }
  return contains(polygon, point) ? -nearest_m : nearest_m;
}

bool is_anticlockwise(std::span<const Vec2> polygon) {
  double area = 0.0;
  for (std::size_t i = 2; i < polygon.size(); ++i)
    area += cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]);
  return area > 0.0;
}

bool crosses_itself(std::span<const Vec2> polygon) {
  const std::size_t count = polygon.size();
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = i + 2; j < count; ++j) {
      if (segments_cross(polygon[i], polygon[i + 1], polygon[j], polygon[(j + 1) % count])) {
        return true;
      }
    }
  }
  return false;
}

Polygon convex_hull(std::vector<Vec2> points) {
  if (points.size() < 3) return points;
  std::sort(points.begin(), points.end(), [](Vec2 a, Vec2 b) {
    return std::pair{a.x, a.y} < std::pair{b.x, b.y};
  });
  Polygon hull;
  append_half_hull(points, hull);
  std::reverse(points.begin(), points.end());
  append_half_hull(points, hull);
  return hull;
}

}  // namespace fourway
