#pragma once

#include <array>
#include <vector>

#include "common/math/vec2.h"

namespace fourway {

struct CubicBezier {
  std::array<Vec2, 4> control;

  /// The same curve as the Hermite piece with these ends and derivatives.
  static constexpr CubicBezier from_hermite(Vec2 from, Vec2 from_rate, Vec2 to, Vec2 to_rate) {
    return {{from, from + from_rate / 3.0, to - to_rate / 3.0, to}};
  }

  /// The control points weighted by the Bernstein polynomials of degree three.
  [[nodiscard]] constexpr Vec2 at(double t) const {
    const double u = 1.0 - t;
    return control[0] * (u * u * u) + control[1] * (3.0 * u * u * t) +
           control[2] * (3.0 * u * t * t) + control[3] * (t * t * t);
  }

  /// Appends points a few decimetres apart, leaving out the first.
  void append_to(std::vector<Vec2>& points) const {
    constexpr double kPointsPerMetre = 4.0;
    const double hull_m = distance(control[0], control[1]) + distance(control[1], control[2]) +
                          distance(control[2], control[3]);
    const int count = 1 + static_cast<int>(hull_m * kPointsPerMetre);
    for (int i = 1; i <= count; ++i) points.push_back(at(static_cast<double>(i) / count));
  }
};

}  // namespace fourway
