#include "common/maps/opendrive/geometry.h"

#include <array>

namespace fourway::opendrive {
namespace {

/// With steps this small the quadrature is right to well under a millimetre.
constexpr double kSpiralStepRad = 0.5;
constexpr double kCubicStepM = 4.0;
constexpr double kLeastSteps = 8.0;
constexpr double kMostSteps = 1024.0;
constexpr int kNewtonSteps = 4;
constexpr double kSettledM = 1e-7;

/// By Gauss and Legendre, with four points.
template <typename Function>
auto integrate(double from, double to, Function function) {
  constexpr std::array<std::pair<double, double>, 2> kPlacesAndWeights{
      {{0.3399810435848563, 0.6521451548625461}, {0.8611363115940526, 0.3478548451374538}}};
  const double half = (to - from) / 2.0;
  decltype(function(from)) sum{};
  for (const auto& [place, weight] : kPlacesAndWeights)
    sum += (function(from + half * (1.0 - place)) + function(from + half * (1.0 + place))) * weight;
  return sum * half;
}

int step_count(double wanted) {
  return static_cast<int>(std::clamp(wanted, kLeastSteps, kMostSteps));
}

}  // namespace

Geometry Geometry::spiral(const Pose& start, double length_m, double first_per_m,
                          double last_per_m) {
  Geometry geometry;
  geometry.start_ = start;
  geometry.length_m_ = length_m;
  geometry.curvature_per_m_ = first_per_m;
  if (first_per_m == last_per_m) return geometry;
  geometry.sharpness_per_m2_ = (last_per_m - first_per_m) / length_m;
  const int steps =
      step_count(length_m * std::max(std::abs(first_per_m), std::abs(last_per_m)) / kSpiralStepRad);
  geometry.step_ = length_m / steps;
  geometry.places_.emplace_back();
  for (int i = 0; i < steps; ++i) {
    geometry.places_.push_back(geometry.places_.back() +
                               geometry.spiral_chord(i * geometry.step_, (i + 1) * geometry.step_));
  }
  return geometry;
}

Geometry Geometry::cubic(const Pose& start, double length_m, Cubic u, Cubic v,
                         std::optional<double> last_p) {
  Geometry geometry;
  geometry.start_ = start;
  geometry.length_m_ = length_m;
  geometry.u_ = u;
  geometry.v_ = v;
  const int steps = step_count(length_m / kCubicStepM);
  geometry.step_ = last_p.value_or(length_m) / steps;
  geometry.distances_m_.push_back(0.0);
  for (int i = 0; i < steps; ++i) {
    geometry.distances_m_.push_back(
        geometry.distances_m_.back() +
        geometry.arc_length_m(i * geometry.step_, (i + 1) * geometry.step_));
  }
  if (last_p) geometry.stretch_ = geometry.distances_m_.back() / length_m;
  return geometry;
}

Vec2 Geometry::spiral_direction(double along_m) const {
  return direction_of(along_m * (curvature_per_m_ + along_m * sharpness_per_m2_ / 2.0));
}

Vec2 Geometry::spiral_chord(double from_m, double to_m) const {
  return integrate(from_m, to_m, [&](double along_m) { return spiral_direction(along_m); });
}

Pose Geometry::on_spiral(double along_m) const {
  if (places_.empty()) return Pose{}.along_arc(along_m, curvature_per_m_);
  const double step = std::floor(along_m / step_);
  return {places_[static_cast<std::size_t>(step)] + spiral_chord(step * step_, along_m),
          spiral_direction(along_m)};
}

double Geometry::arc_length_m(double from_p, double to_p) const {
  return integrate(from_p, to_p, [&](double p) { return norm({u_.slope_at(p), v_.slope_at(p)}); });
}

Pose Geometry::on_cubic(double along_m) const {
  const auto next = std::upper_bound(distances_m_.begin() + 1, distances_m_.end() - 1, along_m);
  const double from_p = static_cast<double>(next - distances_m_.begin() - 1) * step_;
  const double rest_m = along_m - *(next - 1);
  double p = from_p + step_ * std::min(rest_m / std::max(*next - *(next - 1), kSettledM), 1.0);
  for (int i = 0; i < kNewtonSteps; ++i) {
    const double miss_m = rest_m - arc_length_m(from_p, p);
    if (std::abs(miss_m) < kSettledM) break;
    const double speed = std::max(norm({u_.slope_at(p), v_.slope_at(p)}), kSettledM);
    p = std::clamp(p + miss_m / speed, from_p, from_p + step_);
  }
  return {{u_.at(p), v_.at(p)}, unit({u_.slope_at(p), v_.slope_at(p)})};
}

Pose Geometry::pose_at(double along_m) const {
  const double within_m = std::clamp(along_m, 0.0, length_m_);
  return start_.to_world(distances_m_.empty() ? on_spiral(within_m) : on_cubic(within_m * stretch_))
      .advanced(along_m - within_m);
}

}  // namespace fourway::opendrive
