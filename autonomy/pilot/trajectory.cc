#include "autonomy/pilot/trajectory.h"

#include "common/math/check.h"

namespace fourway::autonomy {
namespace {

/// The speed is taken from this far on, or a trajectory that starts at rest would never be left.
constexpr double kSpeedPreviewM = 0.3;
constexpr double kSamePointM = 1e-3;

/// The part from one point to the next.
struct Piece {
  Pose start;
  double length_m = 0.0;
  double from_mps = 0.0;
  double to_mps = 0.0;
};

/// The piece that a distance from the start of the first ends on, and how far into it. The last has
/// no end.
std::pair<Piece, double> walk(std::span<const Piece> pieces, double along_m) {
  while (pieces.size() > 1 && along_m > pieces.front().length_m) {
    along_m -= pieces.front().length_m;
    pieces = pieces.subspan(1);
  }
  return {pieces.front(), along_m};
}

}  // namespace

Setpoint follow_trajectory(const Briefing& briefing, const Odometry& odometry,
                           std::span<const TrajectoryPoint> points) {
  FOURWAY_CHECK(points.size() >= 2);
  std::vector<Piece> pieces;
  double nearest_m = kInfinity;
  double along_m = 0.0;
  double length_m = 0.0;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const Vec2 step = points[i].position - points[i - 1].position;
    if (norm(step) < kSamePointM) continue;
    const Piece piece{{points[i - 1].position, unit(step)},
                      norm(step),
                      points[i - 1].speed_mps,
                      points[i].speed_mps};
    pieces.push_back(piece);
    const Vec2 local = piece.start.to_local(odometry.pose.position);
    const double within_m = std::clamp(local.x, 0.0, piece.length_m);
    if (const double away_m = distance(local, {within_m, 0.0}); away_m < nearest_m) {
      nearest_m = away_m;
      along_m = length_m + within_m;
    }
    length_m += piece.length_m;
  }
  if (pieces.empty()) return {};

  const DriverProfile::Pursuit& pursuit = briefing.driver.pursuit;
  const auto [far, aim_m] =
      walk(pieces, along_m + briefing.vehicle.body.wheelbase_m + pursuit.aim_m +
                       pursuit.aim_s * positive_part(odometry.speed_mps));
  const Vec2 aim = odometry.pose.to_local(far.start.ahead(aim_m));
  Setpoint setpoint;
  setpoint.curvature_per_m = 2.0 * aim.y / std::max(norm_squared(aim), 1.0);
  const auto [near, into_m] = walk(pieces, along_m + kSpeedPreviewM);
  if (into_m > near.length_m) return setpoint;
  constexpr double kHardestMps2 = 100.0;
  setpoint.speed_mps =
      std::sqrt(mix(square(near.from_mps), square(near.to_mps), into_m / near.length_m));
  setpoint.acceleration_mps2 =
      std::clamp((square(near.to_mps) - square(near.from_mps)) / (2.0 * near.length_m),
                 -kHardestMps2, kHardestMps2);
  return setpoint;
}

}  // namespace fourway::autonomy
