#include "autonomy/planner/road/line.h"

namespace fourway::autonomy {
namespace {

constexpr double kSmoothingM = 3.6;
constexpr double kSmoothingS = 0.85;
/// Of a bound, as a fraction of the stiffness against bending.
constexpr double kBoundStiffness = 3.0;
constexpr int kMostRounds = 24;
/// The sharpest swerve: of the full lock, and of the driver's usual sideways acceleration.
constexpr double kLockFraction = 0.45;
constexpr double kSwerveRatio = 0.9;
constexpr double kReversalRatio = 0.6;
constexpr double kSteepestStart = 0.6;

/// A symmetric matrix with two bands beside its diagonal, and a right-hand side.
struct BandedSystem {
  explicit BandedSystem(std::size_t size) : bands(size), right(size) {}

  /// Adds weight * (sum of factors[i] * x[first + i])^2 to what is minimised.
  void add_square(std::size_t first, std::span<const double> factors, double weight) {
    for (std::size_t i = 0; i < factors.size(); ++i) {
      for (std::size_t j = i; j < factors.size(); ++j)
        bands[first + i][j - i] += weight * factors[i] * factors[j];
    }
  }
  void pull(std::size_t row, double to_m, double weight) {
    bands[row][0] += weight;
    right[row] += weight * to_m;
  }
  /// By Gaussian elimination, which needs no pivoting because the matrix is positive definite.
  std::vector<double>& solve() {
    const std::size_t size = right.size();
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t k = 1; k <= 2 && i + k < size; ++k) {
        const double factor = bands[i][k] / bands[i][0];
        for (std::size_t j = k; j <= 2; ++j) bands[i + k][j - k] -= factor * bands[i][j];
        right[i + k] -= factor * right[i];
      }
    }
    for (std::size_t i = size; i-- > 0;) {
      for (std::size_t k = 1; k <= 2 && i + k < size; ++k) right[i] -= bands[i][k] * right[i + k];
      right[i] /= bands[i][0];
    }
    return right;
  }

  std::vector<std::array<double, 3>> bands;
  std::vector<double> right;
};

Band bounds_of(const Corridor::Slice& slice) {
  Band wanted = slice.wanted;
  if (wanted.low_m > wanted.high_m)
    wanted.low_m = wanted.high_m = mix(wanted.low_m, wanted.high_m, 0.5);
  return {slice.hard.nearest_to(wanted.low_m), slice.hard.nearest_to(wanted.high_m)};
}

/// A wish that follows hard on an opposite one gives way, so far that the car need not slow down to
/// steer from one to the other. Slowing would undo the timing that the wishes were made for.
void ease_reversals(const Problem& problem, std::span<const Corridor::Slice> slices,
                    std::span<Band> bounds) {
  const double bend_per_m = kReversalRatio * problem.driver().speed.lateral_mps2 /
                            square(std::max(problem.speed_mps(), 1.0));
  for (std::size_t from = 0; from < bounds.size(); ++from) {
    const Band first = bounds[from];
    if (first.nearest_to(slices[from].target_m) == slices[from].target_m) continue;
    for (std::size_t row = from + 1; row < bounds.size(); ++row) {
      const double shift_m = bend_per_m * square(static_cast<double>(row - from) * kRowM) / 2.0;
      if (shift_m > Reference::kReachM / 2.0) break;
      const Band& hard = slices[row].hard;
      bounds[row].high_m =
          std::max(bounds[row].high_m, std::min(first.low_m - shift_m, hard.high_m));
      bounds[row].low_m = std::min(bounds[row].low_m, std::max(first.high_m + shift_m, hard.low_m));
    }
  }
}

/// The bounds of the rows from the car's onwards, each eased to what can be steered to.
std::vector<Band> reachable_bounds(const Problem& problem, std::span<const Corridor::Slice> slices,
                                   double first_m, double second_m) {
  const double sharpest_per_m =
      std::min(kLockFraction * problem.briefing->vehicle.tightest_curvature_per_m(),
               kSwerveRatio * problem.driver().speed.lateral_mps2 /
                   square(std::max(problem.speed_mps(), 1.0)));
  std::vector<Band> bounds{{}, {}};
  for (std::size_t row = 2; row < slices.size(); ++row) {
    const auto steps = static_cast<double>(row - 1);
    const double straight_m = second_m + steps * (second_m - first_m);
    const double swerve_m = sharpest_per_m * square(steps * kRowM) / 2.0;
    const Band wanted = bounds_of(slices[row]);
    bounds.push_back({std::min(wanted.low_m, straight_m + swerve_m),
                      std::max(wanted.high_m, straight_m - swerve_m)});
  }
  ease_reversals(problem, slices, bounds);
  return bounds;
}

}  // namespace

OffsetLine fit_line(const Problem& problem, const Reference& reference, const Corridor& corridor,
                    const OffsetLine& previous) {
  std::vector<double> rows_m;
  rows_m.reserve(reference.size());
  for (std::size_t row = 0; row <= reference.here() + 1; ++row)
    rows_m.push_back(previous.row_at(reference.station_m(row)));
  const std::array<double, 2> fixed_m{rows_m[reference.here()], rows_m.back()};
  const auto slices = std::span(corridor.slices).subspan(reference.here());
  const std::vector<Band> bounds = reachable_bounds(problem, slices, fixed_m[0], fixed_m[1]);

  const double slope_weight = square((kSmoothingM + kSmoothingS * problem.speed_mps()) / kRowM);
  const double bend_weight = square(slope_weight);
  constexpr double kFixedStiffness = 1e6;
  BandedSystem smooth(slices.size());
  for (std::size_t row = 0; row < slices.size(); ++row) {
    smooth.pull(row, slices[row].target_m, 1.0);
    if (row < fixed_m.size()) smooth.pull(row, fixed_m[row], kFixedStiffness * bend_weight);
    if (row >= 1) smooth.add_square(row - 1, std::array{-1.0, 1.0}, slope_weight);
    if (row >= 2) smooth.add_square(row - 2, std::array{1.0, -2.0, 1.0}, bend_weight);
  }

  // For each row, the bound that pulls on it.
  std::vector<std::optional<double>> pulls(slices.size());
  BandedSystem system = smooth;
  for (int round = 0; round < kMostRounds; ++round) {
    bool has_changed = false;
    const std::vector<double>& solved_m = system.solve();
    for (std::size_t row = 0; row < slices.size(); ++row) {
      const double within_m = bounds[row].nearest_to(solved_m[row]);
      const std::optional<double> pull =
          within_m == solved_m[row] ? std::nullopt : std::optional(within_m);
      has_changed = has_changed || pull != pulls[row];
      pulls[row] = pull;
    }
    if (!has_changed || round + 1 == kMostRounds) break;
    system = smooth;
    for (std::size_t row = 0; row < slices.size(); ++row) {
      if (const std::optional<double>& pull = pulls[row])
        system.pull(row, *pull, kBoundStiffness * bend_weight);
    }
  }
  rows_m.insert(rows_m.end(), system.right.begin() + 2, system.right.end());
  return {reference.station_m(0), std::move(rows_m)};
}

OffsetLine line_from_pose(const Problem& problem, const Reference& reference) {
  const Odometry& own = problem.model->own;
  const Vec2 wheels =
      rotate(own.pose.direction, direction_of(own.is_at_rest() ? 0.0 : own.actuators.steering_rad));
  const double slope =
      std::clamp(cross(problem.route->path.pose_at(problem.here_m()).direction, wheels),
                 -kSteepestStart, kSteepestStart);
  std::vector<double> rows_m;
  for (std::size_t row = 0; row <= reference.here() + 1; ++row)
    rows_m.push_back(problem.route->left_m +
                     slope *
                         std::max(reference.station_m(row) - problem.here_m(), -problem.tail_m()));
  return {reference.station_m(0), std::move(rows_m)};
}

}  // namespace fourway::autonomy
