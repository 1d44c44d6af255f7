#include "autonomy/planner/road/corridor.h"

#include "autonomy/planner/road/road_limits.h"

namespace fourway::autonomy {
namespace {

/// The law's metre and a half beside people, and something for errors.
constexpr double kPersonClearanceM = 1.65;
constexpr double kSqueezeClearanceM = 0.5;
/// More room than the least is taken where there is some.
constexpr double kComfortM = 0.3;
constexpr double kCommittedSlackM = 0.4;
/// The line gets aside this much sooner than the body needs, since the car lags behind it.
constexpr double kLeadM = 1.5;

/// A line that is this far from open space can still get there. The sweep says whether the car
/// does.
constexpr double kLaggingM = 1.3;

constexpr double kLongestTaperM = 30.0;
/// From one of its cones to the next, across the lane.
constexpr double kWidestTaperStepM = 2.0;
constexpr double kSameRiderM = 2.0;
/// On the inside of a bend a metre takes up more stations, but is never counted as more than this.
constexpr double kMostStretch = 2.5;

/// The rows on which the body is abreast of a fixed point, and the offsets that it closes there.
struct Closure {
  const Fixture* fixture;
  std::size_t first;
  std::size_t last;
  Band band;
  /// How much more room it would rather be given.
  double extra_m;
};

/// An open band of one row, and the cheapest chain that leads to it.
struct Opening {
  Band band;
  double cost_m2 = kInfinity;
  std::size_t previous = 0;
};

/// What has no track has no class either, whatever its height.
bool is_low(const FixedPoint& point) {
  return point.kind == ObjectClass::kLow && point.top_m <= kRoadUserTopM;
}

/// The rules have a driver stop behind a vehicle that stands in its lane before crossing to the
/// wrong side for it.
bool must_stop_for(const Problem& problem, RoadUse use, const Fixture& fixture) {
  return is_passing(use) && !problem.goal->may_pass_standing && !is_low(*fixture.source) &&
         std::abs(fixture.left_m) < kCentralM && fixture.station_m > problem.route->bumper_m;
}

/// A vehicle that stands in the lane that the car is to move into may set off at any moment, so the
/// car keeps out of that lane for a length beyond it.
double room_before_moving_in_m(const Problem& problem, RoadUse use, const Fixture& fixture,
                               const Band& closed, double target_m) {
  const bool is_in_new_lane = is_change(use) && fixture.source->kind >= ObjectClass::kTwoWheeler &&
                              closed.nearest_to(target_m) == target_m;
  const bool is_still_clear = closed.nearest_to(problem.route->left_m) != problem.route->left_m;
  return is_in_new_lane && is_still_clear ? problem.body().length_m : 0.0;
}

std::vector<Closure> closures_of(const Problem& problem, const Reference& reference,
                                 const Continuity& continuity, RoadUse use, const Corridor& empty) {
  std::vector<Closure> closures;
  for (const Fixture& fixture : reference.fixtures()) {
    const std::size_t at = reference.row_at(fixture.station_m);
    const double least_m = least_clearance_m(problem, use, fixture);
    const double slack_m = fixture.station_m < continuity.committed_m && use == continuity.use &&
                                   use != RoadUse::kSqueeze
                               ? kCommittedSlackM
                               : 0.0;
    const double wanted_m =
        std::max(problem.driver().spacing.side_clearance_m,
                 fixture.source->kind == ObjectClass::kPerson ? kPersonClearanceM : 0.0);
    const double extra_m = slack_m + kComfortM + std::max(wanted_m - least_m, 0.0);
    Band band =
        blocked_band(problem, reference[at], {fixture.left_m, fixture.left_m}, least_m - slack_m);
    const Band& hard = empty.slices[at].hard;
    if (band.low_m - extra_m > hard.high_m || band.high_m + extra_m < hard.low_m) continue;
    if (must_stop_for(problem, use, fixture)) band = {};
    // The verge is a refuge, and no way round what stands in the lane.
    if (use == RoadUse::kVerge && std::abs(fixture.left_m) < reference[at].lane->width_m / 2.0 &&
        problem.kerb_sign() * fixture.left_m > -kCentralM &&
        fixture.station_m > problem.route->bumper_m)
      (problem.kerb_sign() > 0.0 ? band.high_m : band.low_m) = problem.kerb_sign() * kInfinity;
    const double stretch =
        1.0 / std::max(1.0 - reference[at].curvature_per_m * fixture.left_m, 1.0 / kMostStretch);
    const double lead_m = (problem.body().front_overhang_m() + least_m / 2.0) * stretch + kLeadM;
    const double after_m =
        problem.tail_m() * stretch +
        room_before_moving_in_m(problem, use, fixture, band, empty.slices[at].target_m);
    const std::size_t last = reference.row_at(fixture.station_m + after_m + kRowM / 2.0);
    if (last > reference.here() + 1)
      closures.push_back({&fixture, reference.row_at(fixture.station_m - lead_m + kRowM / 2.0),
                          last, band, extra_m});
  }
  return closures;
}

void close(std::vector<Opening>& openings, const Band& closed) {
  for (std::size_t i = openings.size(); i-- > 0;) {
    const Band open = openings[i].band;
    if (closed.high_m <= open.low_m || closed.low_m >= open.high_m) continue;
    openings.erase(openings.begin() + static_cast<std::ptrdiff_t>(i));
    if (open.low_m < closed.low_m) openings.push_back({{open.low_m, closed.low_m}});
    if (closed.high_m < open.high_m) openings.push_back({{closed.high_m, open.high_m}});
  }
}

/// Returns whether any opening can be reached from the row before.
bool link(const std::vector<Opening>& before, double target_m, std::vector<Opening>& openings) {
  bool is_reached = false;
  for (Opening& opening : openings) {
    for (std::size_t i = 0; i < before.size(); ++i) {
      const double cost_m2 =
          before[i].cost_m2 + square(opening.band.nearest_to(target_m) - target_m);
      if (before[i].band.low_m > opening.band.high_m ||
          before[i].band.high_m < opening.band.low_m || cost_m2 >= opening.cost_m2)
        continue;
      opening.cost_m2 = cost_m2;
      opening.previous = i;
      is_reached = true;
    }
  }
  return is_reached;
}

/// Of the fixed points that close the first row that cannot be reached, the nearest to the line.
const Fixture* culprit(std::span<const Closure> closures, std::size_t row, double left_m) {
  const Closure* worst = nullptr;
  const auto depth_m = [&](const Closure& closure) {
    return std::min(closure.band.high_m - left_m, left_m - closure.band.low_m);
  };
  for (const Closure& closure : closures) {
    if (closure.first <= row && row <= closure.last &&
        (worst == nullptr || depth_m(closure) > depth_m(*worst)))
      worst = &closure;
  }
  return worst == nullptr ? nullptr : worst->fixture;
}

/// The first cone that is in the way, of a taper that ends in `last`. The car waits before that,
/// rather than letting the taper push it to the edge of its lane.
const Closure* start_of_taper(const Problem& problem, std::span<const Closure> closures,
                              const Fixture& last) {
  if (!is_low(*last.source)) return nullptr;
  const double from_m = std::max(last.station_m - kLongestTaperM, problem.route->bumper_m + kLeadM);
  const Closure* first = nullptr;
  for (std::size_t i = closures.size(); i-- > 0;) {
    const Fixture& cone = *closures[i].fixture;
    const Fixture& next = first != nullptr ? *first->fixture : last;
    if (cone.source->kind == ObjectClass::kLow && closures[i].band.nearest_to(0.0) == 0.0 &&
        cone.station_m < last.station_m && cone.station_m > from_m &&
        std::abs(cone.left_m - next.left_m) < kWidestTaperStepM)
      first = &closures[i];
  }
  return first;
}

void ask_for_comfort(std::span<const Closure> closures, std::size_t end, Corridor& corridor) {
  for (const Closure& closure : closures) {
    for (std::size_t row = closure.first; row <= closure.last && row < end; ++row) {
      Corridor::Slice& slice = corridor.slices[row];
      if (closure.band.high_m <= slice.hard.low_m) {
        slice.wanted.low_m = std::max(slice.wanted.low_m, closure.band.high_m + closure.extra_m);
      } else if (closure.band.low_m >= slice.hard.high_m) {
        slice.wanted.high_m = std::min(slice.wanted.high_m, closure.band.low_m - closure.extra_m);
      }
    }
  }
}

}  // namespace

Band blocked_band(const Problem& problem, const Row& row, Band across, double clearance_m) {
  const CarBody& body = problem.body();
  const double curvature = std::abs(row.curvature_per_m);
  const double inside_m = square(body.wheelbase_m) * curvature / 2.0;
  const double outside_m =
      (square(body.front_bumper_m) - square(body.wheelbase_m)) * curvature / 2.0;
  const bool turns_left = row.curvature_per_m > 0.0;
  const double reach_m = body.width_m / 2.0 + clearance_m;
  return {across.low_m - reach_m - (turns_left ? inside_m : outside_m),
          across.high_m + reach_m + (turns_left ? outside_m : inside_m)};
}

double least_clearance_m(const Problem& problem, RoadUse use, const Fixture& fixture) {
  const double usual_m = problem.driver().spacing.side_clearance_m;
  if (use == RoadUse::kSqueeze) return std::min(usual_m, kSqueezeClearanceM);
  const bool is_in_lane =
      std::abs(fixture.left_m) < problem.route->path.lane_at(problem.here_m()).width_m / 2.0;
  return fixture.source->kind == ObjectClass::kPerson && is_in_lane
             ? std::max(usual_m, kPersonClearanceM)
             : usual_m;
}

Blocker blocker_at(const Reference& reference, const Fixture& fixture) {
  Blocker blocker{fixture.station_m, *fixture.source};
  for (const Fixture& other : reference.fixtures()) {
    if (std::abs(other.left_m) > kCentralM || other.station_m < fixture.station_m - kRowM ||
        other.station_m >
            fixture.station_m + (is_vulnerable(fixture.source->kind) ? kSameRiderM : kSameThingM))
      continue;
    blocker.is_central = true;
    if (other.source->kind > blocker.point.kind) blocker.point = *other.source;
  }
  return blocker;
}

Corridor find_corridor(const Problem& problem, const Reference& reference,
                       const Continuity& continuity, RoadUse use) {
  Corridor corridor = empty_corridor(problem, reference, continuity.line, use);
  const std::vector<Closure> closures = closures_of(problem, reference, continuity, use, corridor);
  if (closures.empty()) return corridor;

  // The next row is already fixed by the line that the car is on.
  const std::size_t first = reference.here() + 1;
  const double now_m = continuity.line.row_at(reference.station_m(first));
  std::vector<std::vector<Opening>> openings(reference.size());
  openings[first] = {{{now_m - kLaggingM, now_m + kLaggingM}, 0.0}};
  for (std::size_t row = first + 1; row < reference.size(); ++row)
    openings[row] = {{corridor.slices[row].hard}};
  for (const Closure& closure : closures) {
    for (std::size_t row = std::max(closure.first, first + 1); row <= closure.last; ++row)
      close(openings[row], closure.band);
  }
  std::size_t end = first + 1;
  while (end < reference.size() &&
         link(openings[end - 1], corridor.slices[end].target_m, openings[end]))
    ++end;

  const std::vector<Opening>& furthest = openings[end - 1];
  auto chosen = static_cast<std::size_t>(
      std::min_element(furthest.begin(), furthest.end(),
                       [](const Opening& a, const Opening& b) { return a.cost_m2 < b.cost_m2; }) -
      furthest.begin());
  const Corridor::Slice& last = corridor.slices[end - 1];
  const Fixture* blocking =
      end < reference.size()
          ? culprit(closures, end, furthest[chosen].band.nearest_to(last.target_m))
          : nullptr;
  const Closure* taper = blocking != nullptr && use == RoadUse::kOwnLane
                             ? start_of_taper(problem, closures, *blocking)
                             : nullptr;
  const std::size_t bounded_end = taper != nullptr ? std::min(end, taper->first) : end;
  for (std::size_t row = end - 1; row > first; --row) {
    if (row < bounded_end) corridor.slices[row].hard = openings[row][chosen].band;
    chosen = openings[row][chosen].previous;
  }
  ask_for_comfort(closures, bounded_end, corridor);
  if (blocking != nullptr)
    corridor.blocker = blocker_at(reference, taper != nullptr ? *taper->fixture : *blocking);
  return corridor;
}

}  // namespace fourway::autonomy
