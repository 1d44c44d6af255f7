#pragma once

#include <span>
#include <vector>

#include "common/math/vec2.h"

namespace fourway {

/// Corners in either direction; the last one joins the first.
using Polygon = std::vector<Vec2>;

/// An axis-aligned rectangle that grows to hold what is added to it.
struct Bounds {
  Vec2 low{kInfinity, kInfinity};
  Vec2 high{-kInfinity, -kInfinity};

  void add(Vec2 point) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }
  [[nodiscard]] Bounds grown(double margin_m) const {
    return {low - Vec2{margin_m, margin_m}, high + Vec2{margin_m, margin_m}};
  }
  [[nodiscard]] bool contains(Vec2 point) const {
    return point.x >= low.x && point.x <= high.x && point.y >= low.y && point.y <= high.y;
  }
  [[nodiscard]] Vec2 size() const { return high - low; }
  [[nodiscard]] Vec2 centre() const { return mix(low, high, 0.5); }
};

Bounds bounds_of(std::span<const Vec2> points);
double distance_to_segment_m(Vec2 point, Vec2 from, Vec2 to);
bool contains(std::span<const Vec2> polygon, Vec2 point);
/// The distance to the outline: negative inside.
double signed_distance_m(std::span<const Vec2> polygon, Vec2 point);
bool is_anticlockwise(std::span<const Vec2> polygon);
bool crosses_itself(std::span<const Vec2> polygon);
/// Anticlockwise.
Polygon convex_hull(std::vector<Vec2> points);

}  // namespace fourway
