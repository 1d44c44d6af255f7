#include "autonomy/planner/road/excursion.h"

namespace fourway::autonomy {
namespace {

/// The rules want a length between the cars before pulling in. The line begins to return sooner.
constexpr double kPullInLengths = 1.05;
constexpr double kWellOutM = 0.55;
/// Pulling out and in uses this fraction of the driver's sideways acceleration.
constexpr double kSwerveFraction = 0.6;
constexpr double kSlowestSwerveMps = 7.0;
constexpr double kOvershootM = 0.3;
/// Bounds are soft, so each plan would otherwise come back a little later than the last.
constexpr double kTighteningM = 0.04;
constexpr double kEarlyOutM = 8.0;

}  // namespace

void leave_room_to_pull_in(const Problem& problem, const Reference& reference, Corridor& corridor) {
  const double room_m = kPullInLengths * problem.body().length_m + problem.tail_m();
  for (const Fixture& fixture : reference.fixtures()) {
    if (std::abs(fixture.left_m) > kCentralM ||
        (corridor.blocker && fixture.station_m > corridor.blocker->station_m - kSameThingM))
      continue;
    const std::size_t at = std::max(reference.row_at(fixture.station_m), reference.here() + 2);
    const Side side = corridor.slices[at].hard.low_m > 0.0 ||
                              (corridor.slices[at].hard.high_m > 0.0 && problem.route->left_m > 0.0)
                          ? Side::kLeft
                          : Side::kRight;
    if (fixture.station_m < problem.here_m() &&
        std::abs(problem.route->left_m) < reference.room_m(at, side))
      continue;
    for (std::size_t row = at; row <= reference.row_at(fixture.station_m + room_m); ++row) {
      const double out_m = reference.room_m(row, side) + kWellOutM;
      Band& wanted = corridor.slices[row].wanted;
      if (side == Side::kLeft) {
        wanted.low_m = std::max(wanted.low_m, out_m);
      } else {
        wanted.high_m = std::min(wanted.high_m, -out_m);
      }
    }
  }
}

void keep_excursions_short(const Problem& problem, const Reference& reference,
                           const OffsetLine& previous, Side side, Corridor& corridor) {
  const double sign = leftward_sign(side);
  const auto inner_m = [&](const Band& band) {
    return side == Side::kLeft ? band.low_m : -band.high_m;
  };
  const double bend_per_m = kSwerveFraction * problem.driver().speed.lateral_mps2 /
                            square(std::max(problem.speed_mps(), kSlowestSwerveMps));
  std::vector<std::pair<double, double>> needs;
  for (std::size_t row = reference.here(); row < reference.size(); ++row) {
    const double needed_m =
        std::max(inner_m(corridor.slices[row].hard), inner_m(corridor.slices[row].wanted));
    if (needed_m > reference.room_m(row, side) - kOvershootM)
      needs.emplace_back(reference.station_m(row), needed_m);
  }
  if (needs.empty() && sign * problem.route->left_m < reference.room_m(reference.here(), side))
    return;
  for (std::size_t row = reference.here(); row < reference.size(); ++row) {
    const double at_m = reference.station_m(row);
    // The way back that was planned while the need was still ahead stays good, and is not put off.
    double allowed_m =
        std::max(reference.room_m(row, side), sign * previous.row_at(at_m) - kTighteningM);
    for (const auto& [station_m, needed_m] : needs) {
      const double away_m = std::max({at_m - station_m, station_m - at_m - kEarlyOutM, 0.0});
      allowed_m = std::max(allowed_m, needed_m + kOvershootM - bend_per_m * square(away_m) / 2.0);
    }
    Band& wanted = corridor.slices[row].wanted;
    double& bound_m = side == Side::kLeft ? wanted.high_m : wanted.low_m;
    bound_m = sign * std::min(sign * bound_m, allowed_m);
  }
}

}  // namespace fourway::autonomy
