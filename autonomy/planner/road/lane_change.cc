#include "autonomy/planner/road/lane_change.h"

namespace fourway::autonomy {
namespace {

constexpr double kLeavingHeadwayS = 1.25;
/// The car may always be this much faster than what it is getting round.
constexpr double kDrawingLevelMps = 1.5;
constexpr double kLookAheadM = 90.0;
constexpr double kClearBrakingMps2 = 0.5;

/// Where the car starts to leave a lane: the row, and the place on that lane.
struct Leaving {
  std::size_t row;
  LanePosition from;
};

std::optional<Leaving> find_leaving(const Reference& reference, RoadUse use) {
  for (std::size_t row = reference.here(); row < reference.size(); ++row) {
    const Row& at = reference[row];
    if (at.lane->kind == LaneKind::kChange && at.lane->source)
      return Leaving{row, {at.lane->source->lane, at.lane->source->along_m + at.position.along_m}};
    if (is_change(use)) return Leaving{row, at.position};
  }
  return std::nullopt;
}

/// The first row on which the front axle is out of that lane.
std::size_t row_over(const Reference& reference, const OffsetLine& line, const Lane& lane,
                     const Leaving& leaving) {
  std::size_t row = leaving.row;
  for (double along_m = leaving.from.along_m; row < reference.size(); ++row, along_m += kRowM) {
    const Vec2 axle =
        reference[row].pose.to_world(Vec2{0.0, line.row_at(reference.station_m(row))});
    if (std::abs(lane.centre.pose_at(along_m).to_local(axle).y) > lane.width_m / 2.0) break;
  }
  return row;
}

}  // namespace

void keep_headway_until_over(const Problem& problem, const Reference& reference,
                             const OffsetLine& line, RoadUse use, Ceilings& ceilings) {
  const std::optional<Leaving> leaving = find_leaving(reference, use);
  if (!leaving) return;
  const Lane& lane = problem.briefing->map->lanes[leaving->from.lane];
  const double start_m = leaving->from.along_m;
  const std::size_t over = row_over(reference, line, lane, *leaving);
  for (const Object& object : problem.model->objects) {
    const CurvePosition at =
        lane.centre.project(object.box.centre.position, start_m, start_m + kLookAheadM);
    const Vec2 along = lane.centre.pose_at(at.along_m).direction;
    const double its_mps = dot(object.velocity_mps, along);
    const double touching_m = reference.station_m(leaving->row) + at.along_m - start_m -
                              object.box.reach_along_m(along) - problem.body().front_overhang_m();
    if (object.kind == ObjectClass::kPerson || at.distance_m > lane.width_m / 2.0 ||
        its_mps < 0.0 || touching_m < problem.here_m())
      continue;
    const double braking_mps2 =
        object.acceleration_mps2 < -kClearBrakingMps2 ? -object.acceleration_mps2 : 0.0;
    for (std::size_t row = leaving->row; row < over; ++row) {
      const double station_m = reference.station_m(row);
      const double time_s = std::max(station_m - problem.here_m(), 0.0) /
                            std::max(problem.speed_mps(), its_mps + kDrawingLevelMps);
      const double then_mps = std::max(its_mps - braking_mps2 * time_s, 0.0);
      const double gone_m = braking_mps2 > 0.0
                                ? (square(its_mps) - square(then_mps)) / (2.0 * braking_mps2)
                                : its_mps * time_s;
      ceilings.lower(row,
                     std::max((touching_m + gone_m - station_m) / kLeavingHeadwayS,
                              then_mps + kDrawingLevelMps),
                     Reason::kCarAhead);
    }
  }
}

}  // namespace fourway::autonomy
