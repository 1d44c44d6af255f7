#include "autonomy/planner/road/road_limits.h"

namespace fourway::autonomy {
namespace {

/// A tyre may be on the line.
constexpr double kOverLineM = 0.12;
constexpr double kVergeM = 0.55;
constexpr double kEvasionM = 3.3;
/// From the middle of the first cell that is wholly on top of a kerb.
constexpr double kKerbClearanceM = 0.25;
/// A lane that could be borrowed before a junction can be in it too, where the map has no
/// neighbours.
constexpr double kAcrossJunctionM = 25.0;
/// A car that is out of bounds may stay out for this far and this long, and then must come back at
/// this slope.
constexpr double kStayOutM = 7.0;
constexpr double kStayOutS = 1.5;
constexpr double kReturnSlope = 0.15;
constexpr double kPinnedM = 0.3;
constexpr double kSteepestPinSlope = 0.28;

double reach_m(const Problem& problem, const Reference& reference, std::size_t row, Side side,
               RoadUse use) {
  const double room_m = reference.room_m(row, side) + kOverLineM;
  if (use == RoadUse::kVerge && side == problem.briefing->map->drive_on) return room_m + kEvasionM;
  if (!is_passing(use)) return room_m;
  const std::optional<Neighbour>& beside = reference[row].section->edge(side).neighbour;
  return room_m + kVergeM + (beside ? beside->spacing_m : 0.0);
}

/// A kerb narrows the road, but never closes it: the middle of the lane stays open.
void keep_off_kerbs(const Problem& problem, const Row& row, Band& hard) {
  const Band left = blocked_band(problem, row, {row.left_kerb_m, kInfinity}, kKerbClearanceM);
  const Band right = blocked_band(problem, row, {-kInfinity, row.right_kerb_m}, kKerbClearanceM);
  hard = {std::max(hard.low_m, std::min(right.high_m, 0.0)),
          std::min(hard.high_m, std::max(left.low_m, 0.0))};
}

/// The centre of the next lane. Where the route itself changes to it, the offset dwindles.
void aim_at_next_lane(const Reference& reference, Side side, Corridor& corridor) {
  double spacing_m = 0.0;
  for (std::size_t row = reference.here(); row < reference.size(); ++row) {
    const Row& at = reference[row];
    const std::optional<Neighbour>& beside = at.section->edge(side).neighbour;
    double fraction = 1.0;
    if (at.lane->kind == LaneKind::kChange) {
      fraction -= smooth_step(at.position.along_m / at.lane->centre.length_m());
    } else if (at.lane == reference[reference.here()].lane && beside && !beside->is_oncoming) {
      spacing_m = beside->spacing_m;
    } else {
      return;
    }
    Corridor::Slice& slice = corridor.slices[row];
    slice.target_m = leftward_sign(side) * spacing_m * fraction;
    (side == Side::kLeft ? slice.hard.high_m : slice.hard.low_m) += slice.target_m;
  }
}

void pin_at(const Reference& reference, double station_m, Corridor& corridor) {
  if (station_m >= reference.station_m(reference.size() - 1)) return;
  Band pin{-kPinnedM, kPinnedM};
  for (std::size_t row = reference.here(); row < reference.size(); ++row) {
    const double slack_m = kSteepestPinSlope * std::abs(reference.station_m(row) - station_m);
    const Band& hard = corridor.slices[row].hard;
    pin = {std::min(pin.low_m, hard.high_m + slack_m), std::max(pin.high_m, hard.low_m - slack_m)};
  }
  const std::size_t first = reference.row_at(station_m);
  for (std::size_t row = first; row <= first + 1; ++row) {
    Band& wanted = corridor.slices[row].wanted;
    wanted = {pin.nearest_to(wanted.low_m), pin.nearest_to(wanted.high_m)};
  }
}

}  // namespace

Corridor empty_corridor(const Problem& problem, const Reference& reference, const OffsetLine& line,
                        RoadUse use) {
  Corridor corridor;
  corridor.slices.reserve(reference.size());
  Band beside_road{0.0, 0.0};
  double road_end_m = -kInfinity;
  for (std::size_t row = 0; row < reference.size(); ++row) {
    Band hard{-reach_m(problem, reference, row, Side::kRight, use),
              reach_m(problem, reference, row, Side::kLeft, use)};
    if (reference[row].section->left.neighbour || reference[row].section->right.neighbour) {
      beside_road = hard;
      road_end_m = reference.station_m(row);
    } else if (is_passing(use) && reference.station_m(row) < road_end_m + kAcrossJunctionM) {
      hard = beside_road;
    }
    // A kerb is mounted only to get out of the way of something that comes head-on.
    if (use != RoadUse::kVerge) keep_off_kerbs(problem, reference[row], hard);
    corridor.slices.push_back({hard});
  }
  if (is_change(use)) aim_at_next_lane(reference, side_of(use), corridor);

  const double stay_m = kStayOutM + kStayOutS * problem.speed_mps();
  const double out_m = line.widest_m(problem.here_m() - kRowM, problem.here_m() + 2.0 * kRowM);
  for (std::size_t row = 0; row < reference.size(); ++row) {
    const double back_m =
        kReturnSlope * std::max(reference.station_m(row) - problem.here_m() - stay_m, 0.0);
    Band& hard = corridor.slices[row].hard;
    hard = {std::min(hard.low_m, out_m + back_m), std::max(hard.high_m, out_m - back_m)};
  }
  return corridor;
}

void pin_to_lane(const Problem& problem, const Reference& reference, Corridor& corridor) {
  pin_at(reference, problem.route->checkpoint_m - problem.body().front_overhang_m(), corridor);
  if (problem.goal->stops_at_line()) pin_at(reference, problem.goal->stop_m, corridor);
}

}  // namespace fourway::autonomy
