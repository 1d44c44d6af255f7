#include "autonomy/calibration/calibration.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <utility>

#include "autonomy/calibration/patches.h"

namespace fourway::autonomy {
namespace {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using Shape = Eigen::Matrix<double, Patch::kShapeTerms, 1>;
using ShapeMatrix = Eigen::Matrix<double, Patch::kShapeTerms, Patch::kShapeTerms>;
constexpr auto kTerms = static_cast<Eigen::Index>(kLidarTerms);

/// Over a longer stretch, the GPS's wander would thicken the walls.
constexpr std::size_t kViewsInStretch = 12;
constexpr int kMostRounds = 30;
/// The first round has only this guess at the scatter.
constexpr double kFirstScatterM = 0.3;
/// A later round's scatter is that of the patch this far up the list, from the thinnest. Most
/// things beside a road are no flat wall.
constexpr double kTypicalFraction = 0.3;
constexpr double kLeastScatterM = 0.012;
constexpr double kThickestInScatters = 2.5;
/// A return this many scatters off its surface counts for half.
constexpr double kDoubtfulScatters = 2.5;
/// The returns of one patch share its flaws, so they count as no more than this many.
constexpr double kMostIndependent = 400.0;
constexpr double kSettledFraction = 0.02;
constexpr std::size_t kLeastStretchesToCompare = 4;

struct TermLimits {
  /// How far it may be from the profile.
  double prior_sigma;
  double tolerance;
};

TermLimits limits_of(std::size_t term) {
  if (term < kHeightM) return {radians(3.0), radians(0.1)};
  if (term == kRangeScale) return {0.03, 0.03 / 20.0};
  return {0.5, 0.03};
}

struct NormalEquations {
  Matrix information = Matrix::Zero(kTerms, kTerms);
  Vector gradient = Vector::Zero(kTerms);

  [[nodiscard]] Vector step() const { return -information.ldlt().solve(gradient); }
};

/// The trace keeps a term that a patch does not use from making it singular.
ShapeMatrix empty_shape_information() { return ShapeMatrix::Identity() * 1e-9; }
Shape per_shape(const Patch::Sample& sample) { return Shape(sample.per_shape.data()); }

/// Takes the best shape out of the distances, and returns their root mean square.
double flatten(Patch& patch) {
  ShapeMatrix information = empty_shape_information();
  Shape gradient = Shape::Zero();
  for (const Patch::Sample& sample : patch.samples) {
    information += per_shape(sample) * per_shape(sample).transpose();
    gradient += per_shape(sample) * sample.off_m;
  }
  const Shape shape = information.ldlt().solve(gradient);
  double sum_m2 = 0.0;
  for (Patch::Sample& sample : patch.samples)
    sum_m2 += square(sample.off_m -= shape.dot(per_shape(sample)));
  return std::sqrt(sum_m2 / static_cast<double>(patch.samples.size()));
}

/// Adds what a patch says of the terms, whatever its shape is: the Schur complement.
void add_patch(const Patch& patch, double scatter_m, NormalEquations& equations) {
  const double share = std::min(kMostIndependent / static_cast<double>(patch.samples.size()), 1.0);
  ShapeMatrix of_shape = empty_shape_information();
  Shape shape_gradient = Shape::Zero();
  Matrix shared = Matrix::Zero(Patch::kShapeTerms, kTerms);
  for (const Patch::Sample& sample : patch.samples) {
    const double weight =
        share / square(scatter_m) / (1.0 + square(sample.off_m / (kDoubtfulScatters * scatter_m)));
    const auto term = [&](std::size_t i) {
      return static_cast<Eigen::Index>(i < kFirstOffsetM ? i : i + sample.laser);
    };
    const Shape shape = per_shape(sample);
    of_shape += weight * shape * shape.transpose();
    shape_gradient += weight * sample.off_m * shape;
    for (std::size_t i = 0; i < sample.per_term.size(); ++i) {
      const double weighted = weight * sample.per_term[i];
      equations.gradient(term(i)) += weighted * sample.off_m;
      shared.col(term(i)) += weighted * shape;
      for (std::size_t j = 0; j < sample.per_term.size(); ++j)
        equations.information(term(j), term(i)) += weighted * sample.per_term[j];
    }
  }
  const Matrix absorbed = of_shape.ldlt().solve(shared);
  equations.information -= shared.transpose().lazyProduct(absorbed);
  equations.gradient -= absorbed.transpose() * shape_gradient;
}

/// Patches of one kind. Each round judges them by how thin they were in the round before, so that
/// no more than one stretch of them is ever in memory.
class Jury {
 public:
  void hear(Patch& patch, NormalEquations& equations) {
    if (patch.samples.empty()) return;
    const double thickness_m = thicknesses_m_.emplace_back(flatten(patch));
    if (thickness_m > kThickestInScatters * scatter_m_) return;
    add_patch(patch, scatter_m_, equations);
    ++believed_;
  }
  /// Returns how many were believed.
  std::size_t end_round() {
    std::sort(thicknesses_m_.begin(), thicknesses_m_.end());
    const auto typical =
        static_cast<std::size_t>(kTypicalFraction * static_cast<double>(thicknesses_m_.size()));
    if (!thicknesses_m_.empty()) scatter_m_ = std::max(thicknesses_m_[typical], kLeastScatterM);
    thicknesses_m_.clear();
    return std::exchange(believed_, 0);
  }

 private:
  double scatter_m_ = kFirstScatterM;
  std::vector<double> thicknesses_m_;
  std::size_t believed_ = 0;
};

NormalEquations with_prior(std::span<const NormalEquations> stretches, const LidarTerms& terms,
                           const LidarTerms& start) {
  NormalEquations all;
  for (std::size_t term = 0; term < kLidarTerms; ++term) {
    const auto i = static_cast<Eigen::Index>(term);
    all.information(i, i) = 1.0 / square(limits_of(term).prior_sigma);
    all.gradient(i) = all.information(i, i) * (terms[term] - start[term]);
  }
  for (const NormalEquations& stretch : stretches) {
    all.information += stretch.information;
    all.gradient += stretch.gradient;
  }
  return all;
}

LidarTerms standard_errors(const NormalEquations& all, std::span<const NormalEquations> stretches) {
  Vector variances = all.information.ldlt().solve(Matrix::Identity(kTerms, kTerms)).diagonal();
  if (stretches.size() >= kLeastStretchesToCompare) {
    const Vector step = all.step();
    Vector spread = Vector::Zero(kTerms);
    for (const NormalEquations& left_out : stretches) {
      const NormalEquations rest{all.information - left_out.information,
                                 all.gradient - left_out.gradient};
      spread += (rest.step() - step).cwiseAbs2();
    }
    variances = variances.cwiseMax(spread);
  }
  LidarTerms sigmas{};
  for (std::size_t term = 0; term < kLidarTerms; ++term)
    sigmas[term] = std::sqrt(variances(static_cast<Eigen::Index>(term)));
  return sigmas;
}

/// Returns whether the terms have settled.
bool take_step(const Vector& step, LidarTerms& terms) {
  bool has_settled = true;
  for (std::size_t term = 0; term < kLidarTerms; ++term) {
    const double change = step(static_cast<Eigen::Index>(term));
    terms[term] += change;
    has_settled = has_settled && std::abs(change) < kSettledFraction * limits_of(term).tolerance;
  }
  return has_settled;
}

}  // namespace

bool Calibration::can_tell(std::size_t term) const {
  return 2.0 * sigmas[term] < limits_of(term).tolerance;
}

Calibration calibrate(const Survey& survey, const hal::VehicleProfile::Velodyne& start) {
  Calibration found{terms_of(start)};
  Jury walls;
  Jury tracks;
  bool has_settled = false;
  for (int round = 0; round < kMostRounds && !has_settled; ++round) {
    const LidarModel model(start, found.terms);
    std::vector<NormalEquations> stretches;
    for (std::span<const View> rest = survey.views(); !rest.empty();) {
      const std::span<const View> views = rest.first(std::min(rest.size(), kViewsInStretch));
      rest = rest.subspan(views.size());
      NormalEquations& equations = stretches.emplace_back();
      for (Patch& wall : wall_patches(model, views)) walls.hear(wall, equations);
      for (const View& view : views) {
        Patch track = track_patch(model, view, survey.straight_at(view));
        tracks.hear(track, equations);
      }
    }
    found.walls = walls.end_round();
    found.tracks = tracks.end_round();
    const NormalEquations all = with_prior(stretches, found.terms, terms_of(start));
    found.sigmas = standard_errors(all, stretches);
    // The first round goes by a guess at the scatter.
    has_settled = take_step(all.step(), found.terms) && round > 0;
  }
  return found;
}

}  // namespace fourway::autonomy
