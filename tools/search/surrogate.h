#pragma once

#include <span>

#include "tools/search/space.h"

namespace fourway::tools {

/// Guesses how a run would rank among those made so far, without making it.
///
/// It is a Gaussian process, as in "Gaussian Processes for Machine Learning" (Rasmussen and
/// Williams). It is fitted to ranks, since margins have jumps and plateaus. Most of its kernel is a
/// sum over the dimensions, which learns from a dozen runs which way each one points.
class Surrogate {
 public:
  /// `dimensions` must outlive it. There is one of `margins` for each of `points`.
  Surrogate(std::span<const Dimension> dimensions, std::vector<Point> points,
            std::span<const double> margins);

  struct Guess {
    /// About -1 for as near to failing as the nearest run, and 1 for the furthest.
    double mean = 0.0;
    double deviation = 0.0;
  };
  [[nodiscard]] Guess at(const Point& point) const;

 private:
  [[nodiscard]] double kernel(const Point& a, const Point& b) const;
  /// Solves with the rows of `factor_` that there are so far.
  [[nodiscard]] std::vector<double> whitened(std::vector<double> values) const;
  [[nodiscard]] std::vector<double> likeness_to_known(const Point& point) const;

  std::span<const Dimension> dimensions_;
  std::vector<Point> points_;
  /// The lower Cholesky factor of the points' covariance, by rows.
  std::vector<std::vector<double>> factor_;
  std::vector<double> whitened_ranks_;
};

}  // namespace fourway::tools
