#pragma once

#include <algorithm>
#include <cmath>

#include "common/math/portable.h"
#include "common/math/units.h"

namespace fourway {

/// A point or vector in the plane. In the map frame x is east and y north; in a body's frame x is
/// forward and y left.
struct Vec2 {
  double x = 0.0;
  double y = 0.0;

  friend constexpr bool operator==(Vec2, Vec2) = default;
  friend constexpr Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
  friend constexpr Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
  friend constexpr Vec2 operator-(Vec2 a) { return {-a.x, -a.y}; }
  friend constexpr Vec2 operator*(Vec2 a, double k) { return {a.x * k, a.y * k}; }
  friend constexpr Vec2 operator/(Vec2 a, double k) { return {a.x / k, a.y / k}; }
  constexpr Vec2& operator+=(Vec2 b) { return *this = *this + b; }
};

constexpr double dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
/// Positive when `b` points to the left of `a`.
constexpr double cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
constexpr double norm_squared(Vec2 a) { return dot(a, a); }
constexpr Vec2 left_of(Vec2 a) { return {-a.y, a.x}; }
constexpr Vec2 mix(Vec2 a, Vec2 b, double share) { return a + (b - a) * share; }
constexpr double mix(double a, double b, double share) { return a + (b - a) * share; }
inline double norm(Vec2 a) { return std::sqrt(norm_squared(a)); }
inline double distance(Vec2 a, Vec2 b) { return norm(a - b); }

/// The unit vector along `a`; east for a vector too short to have a direction.
inline Vec2 unit(Vec2 a) {
  constexpr double kShortest = 1e-12;
  const double length = norm(a);
  return length > kShortest ? a / length : Vec2{1.0, 0.0};
}

inline Vec2 direction_of(double heading_rad) {
  const auto [sine, cosine] = portable::sincos(heading_rad);
  return {cosine, sine};
}

inline double heading_of(Vec2 a) { return portable::atan2(a.y, a.x); }

/// `a` turned by the angle of the unit vector `by`.
constexpr Vec2 rotate(Vec2 a, Vec2 by) { return by * a.x + left_of(by) * a.y; }
constexpr Vec2 unrotate(Vec2 a, Vec2 by) { return {dot(by, a), cross(by, a)}; }

/// The turn that takes `from` to `to`, anticlockwise positive, within half a circle.
inline double angle_between(Vec2 from, Vec2 to) { return heading_of(unrotate(to, from)); }

inline double wrap_angle(double angle_rad) {
  return angle_rad - 2.0 * kPi * std::floor((angle_rad + kPi) / (2.0 * kPi));
}

/// `value` moved towards `target` by no more than `step`.
constexpr double approach(double value, double target, double step) {
  return value + std::clamp(target - value, -step, step);
}

/// Rises from 0 to 1 as its argument does, with no slope at either end.
constexpr double smooth_step(double share) {
  const double t = std::clamp(share, 0.0, 1.0);
  return t * t * (3.0 - 2.0 * t);
}

}  // namespace fourway
