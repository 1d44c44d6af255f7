#include "autonomy/art2007/roadside.h"

#include "autonomy/pilot/offset_line.h"

namespace fourway::autonomy::art2007 {
namespace {

constexpr double kGatherStepM = 3.0;
/// Each step takes the cells this far ahead and behind. Over a half, so that none is missed.
constexpr double kSliceReachFraction = 0.55;
/// Steering turns in a little early, so the nose swings only this fraction of what geometry says.
constexpr double kNoseSwingFraction = 0.6;

/// How the path bends at one station, and how far to the left of it the car passes there: the rear
/// axle cuts inside, and the nose swings wide.
struct Bend {
  Bend(const LanePath& path, const CarBody& body, double station_m) {
    const auto curvature_at = [&](double middle_m, double reach_m) {
      return curvature_through(path.point_at(middle_m - reach_m), path.point_at(middle_m),
                               path.point_at(middle_m + reach_m));
    };
    const double wheelbase_m = body.wheelbase_m;
    curvature_per_m = curvature_at(station_m, OffsetLine::kStepM);
    rear_left_m = curvature_at(station_m, wheelbase_m) * square(wheelbase_m) / 2.0;
    // The nose points as the stretch behind it has turned the body.
    nose_left_m = -kNoseSwingFraction * curvature_at(station_m - body.front_bumper_m, wheelbase_m) *
                  (square(body.front_bumper_m) - square(wheelbase_m)) / 2.0;
  }

  /// Where a thing at `left_m` would have to be on a straight road to be passed as closely.
  [[nodiscard]] double straightened_m(double left_m) const {
    const double sign = std::copysign(1.0, left_m);
    return left_m - sign * std::clamp(std::max(sign * rear_left_m, sign * nose_left_m), 0.0,
                                      std::abs(left_m));
  }

  double curvature_per_m;
  double rear_left_m;
  double nose_left_m;
};

}  // namespace

std::vector<Roadside> gather_roadside(const Situation& situation, double from_m, double to_m,
                                      double reach_m) {
  const LanePath& path = situation.route->path;
  std::vector<Roadside> found;
  for (int i = 0; from_m + i * kGatherStepM < to_m + kGatherStepM / 2.0; ++i) {
    const double station_m = from_m + i * kGatherStepM;
    const Pose here = path.pose_at(station_m);
    std::optional<Bend> bend;
    situation.grid().for_each_in(
        bounds_around({here, kGatherStepM, reach_m}, 0.0), [&](const GridCell& cell) {
          const Vec2 local = here.to_local(cell.point);
          if (cell.is_moving || std::abs(local.y) > reach_m) return;
          if (!bend) bend.emplace(path, situation.body(), station_m);
          constexpr double kLeastStretch = 0.3;
          const double along_m =
              local.x / std::max(1.0 - bend->curvature_per_m * local.y, kLeastStretch);
          if (std::abs(along_m) > kSliceReachFraction * kGatherStepM || station_m + along_m > to_m)
            return;
          const double left_m = local.y - bend->curvature_per_m * square(along_m) / 2.0;
          found.push_back({station_m + along_m, bend->straightened_m(left_m), cell.point});
        });
  }
  return found;
}

}  // namespace fourway::autonomy::art2007
