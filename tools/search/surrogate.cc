#include "tools/search/surrogate.h"

#include <numeric>

#include "common/math/check.h"
#include "common/math/units.h"

namespace fourway::tools {
namespace {

/// The part of the variance that is left to the seed.
constexpr double kNoise = 0.05;
/// The weight of the sum over the dimensions. The rest is for what they do together.
constexpr double kAdditive = 0.7;
/// In fractions of a dimension's range: how far apart two values are half alike, in the sum and in
/// the product, and how far apart two unordered levels count.
constexpr double kAloneScale = 0.5;
constexpr double kTogetherScale = 0.8;
constexpr double kOtherLevel = 0.6;

double inner_product(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// From -1 to 1. Equal margins get equal ranks.
std::vector<double> ranks_of(std::span<const double> margins) {
  std::vector<double> ranks;
  for (const double margin : margins) {
    double balance = 0.0;
    for (const double other : margins)
      balance += (other < margin ? 1 : 0) - (other > margin ? 1 : 0);
    ranks.push_back(balance / static_cast<double>(margins.size()));
  }
  return ranks;
}

}  // namespace

Surrogate::Surrogate(std::span<const Dimension> dimensions, std::vector<Point> points,
                     std::span<const double> margins)
    : dimensions_(dimensions), points_(std::move(points)) {
  FOURWAY_CHECK(!dimensions.empty() && points_.size() == margins.size());
  for (const Point& point : points_) {
    std::vector<double> row = whitened(likeness_to_known(point));
    row.push_back(std::sqrt(1.0 + kNoise - inner_product(row, row)));
    factor_.push_back(std::move(row));
  }
  whitened_ranks_ = whitened(ranks_of(margins));
}

double Surrogate::kernel(const Point& a, const Point& b) const {
  double sum = 0.0;
  double product = 1.0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double apart = dimensions_[i].is_ordered || a[i] == b[i] ? a[i] - b[i] : kOtherLevel;
    sum += 1.0 / (1.0 + square(apart / kAloneScale));
    product /= 1.0 + square(apart / kTogetherScale);
  }
  return kAdditive * sum / static_cast<double>(a.size()) + (1.0 - kAdditive) * product;
}

std::vector<double> Surrogate::likeness_to_known(const Point& point) const {
  std::vector<double> likeness(factor_.size());
  for (std::size_t i = 0; i < likeness.size(); ++i) likeness[i] = kernel(point, points_[i]);
  return likeness;
}

std::vector<double> Surrogate::whitened(std::vector<double> values) const {
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = (values[i] - inner_product(std::span(values).first(i), factor_[i])) / factor_[i][i];
  return values;
}

Surrogate::Guess Surrogate::at(const Point& point) const {
  const std::vector<double> likeness = whitened(likeness_to_known(point));
  return {inner_product(likeness, whitened_ranks_),
          std::sqrt(positive_part(1.0 - inner_product(likeness, likeness)))};
}

}  // namespace fourway::tools
