#include "autonomy/mapping/lane_filter.h"

#include <numeric>
#include <utility>

#include "common/math/check.h"

namespace fourway::autonomy {
namespace {

/// Before anything is seen, and how much each wanders in a second, in the order of the states.
/// One line along the road cannot tell pitch from yaw, so if both wandered they would drift off
/// together. Pitch is the one that is held, since stop lines are placed by it.
constexpr std::array kStartSigmas{1.2, 1.2, 0.2, radians(0.7), radians(0.7)};
constexpr std::array kWanderSigmas{0.04, 0.04, 0.005, radians(0.15), radians(0.005)};
constexpr double kUsualGutterM = 0.5;
/// What `doubt` adds to the sigma of the GPS's offset, and of the camera's yaw.
constexpr double kDoubtM = 0.25;
constexpr double kDoubtRad = radians(0.5);

/// A map drifts over long distances, and gets the shape of single bends wrong.
constexpr double kDriftSigmaM = 0.8;
constexpr double kDriftOverM = 100.0;
constexpr double kShapeSigmaM = 0.25;
constexpr double kShapeOverM = 22.0;
/// It keeps the kernel's matrix well away from singular.
constexpr double kNuggetM2 = 1e-4;
constexpr double kKnotSpacingM = 9.0;
constexpr std::size_t kMostKnots = 32;
constexpr double kGateSigmas = 3.3;
constexpr double kNewViewM = 0.5;

/// Two rational quadratic kernels, which need neither a root nor an exponential.
double kernel_m2(Vec2 a, Vec2 b) {
  const double apart_m2 = norm_squared(a - b);
  return square(kDriftSigmaM / (1.0 + apart_m2 * (1.0 / square(kDriftOverM)))) +
         square(kShapeSigmaM / (1.0 + apart_m2 * (1.0 / square(kShapeOverM))));
}

double inner(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Adds `scale` v v' to a matrix.
void add_outer(std::vector<std::vector<double>>& matrix, const std::vector<double>& v,
               double scale) {
  for (std::size_t i = 0; i < v.size(); ++i) {
    for (std::size_t j = 0; j < v.size(); ++j) matrix[i][j] += v[i] * v[j] * scale;
  }
}

/// Gives a symmetric matrix one more row and column.
void grow(std::vector<std::vector<double>>& matrix, std::vector<double> border, double corner) {
  for (std::size_t i = 0; i < matrix.size(); ++i) matrix[i].push_back(border[i]);
  border.push_back(corner);
  matrix.push_back(std::move(border));
}

template <typename Item>
void erase(std::vector<Item>& items, std::size_t first, std::ptrdiff_t count) {
  const auto from = items.begin() + static_cast<std::ptrdiff_t>(first);
  items.erase(from, from + count);
}

}  // namespace

LaneFilter::LaneFilter() : mean_(kFirstKnot) {
  static_assert(kStartSigmas.size() == kFirstKnot && kWanderSigmas.size() == kFirstKnot);
  mean_[kGutter] = kUsualGutterM;
  for (const double sigma : kStartSigmas)
    grow(covariance_, Vector(covariance_.size()), square(sigma));
}

void LaneFilter::pass_time(double step_s) {
  for (std::size_t i = 0; i < kFirstKnot; ++i)
    covariance_[i][i] += square(kWanderSigmas[i]) * step_s;
}

void LaneFilter::move_gps_offset(Vec2 by_m) {
  mean_[kGpsEast] += by_m.x;
  mean_[kGpsNorth] += by_m.y;
}

void LaneFilter::doubt() {
  for (const State state : {kGpsEast, kGpsNorth}) covariance_[state][state] += square(kDoubtM);
  covariance_[kCameraYaw][kCameraYaw] += square(kDoubtRad);
}

LaneFilter::Blend LaneFilter::blend_at(Vec2 place) const {
  Vector kernels;
  kernels.reserve(knots_.size());
  for (const Vec2 knot : knots_) kernels.push_back(kernel_m2(place, knot));
  Blend blend;
  blend.weights.reserve(knots_.size());
  for (const Vector& row : inverse_kernel_) blend.weights.push_back(inner(row, kernels));
  blend.open_m2 =
      positive_part(kernel_m2(place, place) - inner(blend.weights, kernels)) + kNuggetM2;
  return blend;
}

LaneFilter::Vector LaneFilter::row_for(const Blend& blend, Vec2 normal) const {
  Vector row(mean_.size());
  for (std::size_t i = 0; i < blend.weights.size(); ++i) {
    row[kFirstKnot + 2 * i] = blend.weights[i] * normal.x;
    row[kFirstKnot + 2 * i + 1] = blend.weights[i] * normal.y;
  }
  return row;
}

LaneFilter::Vector LaneFilter::times_covariance(const Vector& row) const {
  // It is symmetric, so whole lines can be added up, and no sum waits for the one before.
  Vector product(row.size());
  for (std::size_t i = 0; i < row.size(); ++i) {
    const double weight = row[i];
    if (weight == 0.0) continue;
    for (std::size_t j = 0; j < row.size(); ++j) product[j] += covariance_[i][j] * weight;
  }
  return product;
}

Vec2 LaneFilter::shift_m(Vec2 place) const {
  Vec2 shift = gps_offset_m();
  for (std::size_t i = 0; i < knots_.size(); ++i)
    shift += amplitudes_[i] * kernel_m2(place, knots_[i]);
  return shift;
}

double LaneFilter::surprise_m(const LineOffset& line) const {
  return line.offset_m - dot(line.normal, shift_m(line.place)) - line.per_gutter * mean_[kGutter] -
         line.per_yaw_m * mean_[kCameraYaw] - line.per_pitch_m * mean_[kCameraPitch];
}

std::array<Vec2, 2> LaneFilter::spread_m2(Vec2 place) const {
  const Blend blend = blend_at(place);
  Vector east = row_for(blend, {1.0, 0.0});
  Vector north = row_for(blend, {0.0, 1.0});
  east[kGpsEast] = north[kGpsNorth] = 1.0;
  const Vector with_east = times_covariance(east);
  const double shared_m2 = inner(with_east, north);
  return {{{inner(with_east, east) + blend.open_m2, shared_m2},
           {shared_m2, inner(times_covariance(north), north) + blend.open_m2}}};
}

double LaneFilter::sigma_along_m(const Pose& pose) const {
  const auto [east_m2, north_m2] = spread_m2(pose.position);
  const Vec2 way = pose.direction;
  return std::sqrt(positive_part(dot(way, east_m2 * way.x + north_m2 * way.y)));
}

/// The inverse grows with the matrix, a knot at a time.
void LaneFilter::invert_kernel() {
  const std::vector<Vec2> knots = std::exchange(knots_, {});
  inverse_kernel_.clear();
  for (const Vec2 knot : knots) {
    Blend blend = blend_at(knot);
    add_outer(inverse_kernel_, blend.weights, 1.0 / blend.open_m2);
    for (double& weight : blend.weights) weight /= -blend.open_m2;
    grow(inverse_kernel_, std::move(blend.weights), 1.0 / blend.open_m2);
    knots_.push_back(knot);
  }
}

void LaneFilter::find_amplitudes() {
  amplitudes_.assign(knots_.size(), {});
  for (std::size_t i = 0; i < knots_.size(); ++i) {
    for (std::size_t j = 0; j < knots_.size(); ++j)
      amplitudes_[i] +=
          Vec2{mean_[kFirstKnot + 2 * j], mean_[kFirstKnot + 2 * j + 1]} * inverse_kernel_[i][j];
  }
}

void LaneFilter::drop_knot(std::size_t knot) {
  erase(knots_, knot, 1);
  erase(mean_, kFirstKnot + 2 * knot, 2);
  erase(covariance_, kFirstKnot + 2 * knot, 2);
  for (Vector& row : covariance_) erase(row, kFirstKnot + 2 * knot, 2);
}

void LaneFilter::add_knot(Vec2 place) {
  const Blend blend = blend_at(place);
  for (const Vec2 axis : {Vec2{1.0, 0.0}, Vec2{0.0, 1.0}}) {
    const Vector row = row_for(blend, axis);
    const Vector shared = times_covariance(row);
    grow(covariance_, shared, inner(shared, row) + blend.open_m2);
    mean_.push_back(inner(row, mean_));
  }
  knots_.push_back(place);
  if (knots_.size() > kMostKnots) {
    const auto farthest = std::max_element(knots_.begin(), knots_.end(), [&](Vec2 a, Vec2 b) {
      return norm_squared(a - place) < norm_squared(b - place);
    });
    drop_knot(static_cast<std::size_t>(farthest - knots_.begin()));
  }
  invert_kernel();
  find_amplitudes();
}

void LaneFilter::look_from(Vec2 place) {
  is_new_view_ = !viewed_from_ || distance(place, *viewed_from_) >= kNewViewM;
  if (is_new_view_) viewed_from_ = place;
}

LaneFilter::Vector LaneFilter::gps_part_across(const Vector& shared, Vec2 normal) {
  const Vec2 across = normal * dot(normal, {shared[kGpsEast], shared[kGpsNorth]});
  Vector part(shared.size());
  part[kGpsEast] = across.x;
  part[kGpsNorth] = across.y;
  return part;
}

bool LaneFilter::correct(const LineOffset& line) {
  FOURWAY_CHECK(line.sigma_m > 0.0);
  if (std::none_of(knots_.begin(), knots_.end(), [&](Vec2 knot) {
        return norm_squared(knot - line.place) < square(kKnotSpacingM);
      }))
    add_knot(line.place);
  const Blend blend = blend_at(line.place);
  Vector row = row_for(blend, line.normal);
  row[kGpsEast] = line.normal.x;
  row[kGpsNorth] = line.normal.y;
  row[kGutter] = line.per_gutter;
  row[kCameraYaw] = line.per_yaw_m;
  row[kCameraPitch] = line.per_pitch_m;
  const Vector shared = times_covariance(row);
  const double variance_m2 = inner(shared, row) + blend.open_m2 + square(line.sigma_m);
  const double innovation_m = line.offset_m - inner(row, mean_);
  if (square(innovation_m) > square(kGateSigmas) * variance_m2) return false;
  const Vector learnt = is_new_view_ ? shared : gps_part_across(shared, line.normal);
  for (std::size_t i = 0; i < mean_.size(); ++i) mean_[i] += learnt[i] * innovation_m / variance_m2;
  add_outer(covariance_, shared, -1.0 / variance_m2);
  if (!is_new_view_) {
    // What is not learnt stays uncertain, as in Schmidt's filter.
    Vector left_out = shared;
    for (std::size_t i = 0; i < left_out.size(); ++i) left_out[i] -= learnt[i];
    add_outer(covariance_, left_out, 1.0 / variance_m2);
  }
  find_amplitudes();
  return true;
}

}  // namespace fourway::autonomy
