#include "autonomy/planner/road/ceilings.h"

#include "autonomy/planner/bends.h"
#include "autonomy/planner/braking.h"
#include "autonomy/planner/gaps.h"

namespace fourway::autonomy {
namespace {

constexpr double kEnterZoneMps = 1.2;
/// In a gap of the least safe clearance the car crawls, and in one of the usual it does the next
/// speed. From there it gains so much for each further metre: less beside what could hide a person,
/// who would take that much longer to get in front of it.
constexpr double kSqueezeGapM = 0.75;
constexpr double kSqueezeMps = 1.2;
constexpr double kNarrowMps = 4.5;
constexpr double kOpenGainPerS = 40.0;
constexpr double kScreenedGainPerS = 7.0;
/// A child behind a parked car shows over its bonnet some steps sooner, which is worth this much.
constexpr double kOverBonnetMps = 4.0;
/// Beyond this gap, the speed limit is all that reason asks.
constexpr double kAmpleGapM = 2.5;
constexpr double kOffRoadM = 0.7;
constexpr double kOffRoadMps = 3.0;
constexpr double kSteeringLagsS = 1.6;
constexpr std::size_t kLongestKinkRows = 7;
constexpr double kSwerveSlope = 0.04;
constexpr double kSteepSlope = 0.2;
constexpr double kPullingOutMps = 2.5;
constexpr double kBeforePersonM = 8.0;
constexpr double kSightingS = 0.15;
constexpr double kSightMarginM = 3.0;

double narrow_speed_mps(double gap_m, double usual_gap_m, double gain_per_s) {
  if (gap_m > kAmpleGapM) return kInfinity;
  if (gap_m > usual_gap_m) return kNarrowMps + gain_per_s * (gap_m - usual_gap_m);
  const double fraction =
      (gap_m - kSqueezeGapM) / std::max(usual_gap_m - kSqueezeGapM, kSqueezeGapM / 2.0);
  return mix(kSqueezeMps, kNarrowMps, std::max(fraction, 0.0));
}

/// Taken over a few metres, which is about what the steering averages over.
std::vector<double> curvatures_of(const Reference& reference, const OffsetLine& line) {
  std::vector<Vec2> points;
  points.reserve(reference.size());
  for (std::size_t row = 0; row < reference.size(); ++row)
    points.push_back(reference[row].pose.to_world(Vec2{0.0, line.at(reference.station_m(row))}));
  std::vector<double> sharp(reference.size());
  for (std::size_t row = 1; row + 1 < reference.size(); ++row)
    sharp[row] = curvature_through(points[row - 1], points[row], points[row + 1]);
  sharp.back() = sharp[sharp.size() - 2];
  std::vector<double> smooth = sharp;
  for (std::size_t row = 1; row + 1 < reference.size(); ++row)
    smooth[row] = (sharp[row - 1] + 2.0 * sharp[row] + sharp[row + 1]) / 4.0;
  return smooth;
}

/// The wheels need only keep up with the bend on average over the next moment. That is a longer
/// stretch for a faster car, which therefore need not slow for a short kink. No longer stretch is
/// tried once the speed is over `enough_mps`.
double speed_in_bend_mps(const Problem& problem, std::span<const double> curvatures,
                         std::size_t row, double enough_mps) {
  double best_mps = 0.0;
  for (std::size_t reach = 1;
       reach <= std::min({row, curvatures.size() - 1 - row, kLongestKinkRows}); ++reach) {
    const double span_m = 2.0 * static_cast<double>(reach) * kRowM;
    const double speed_mps =
        bend_speed_mps(*problem.briefing, problem.model->own.handling, curvatures[row],
                       (curvatures[row + reach] - curvatures[row - reach]) / span_m);
    // Wheels that need longer than that moment call for less speed, in proportion.
    const double in_time = reach == 1 ? 1.0 : std::min(speed_mps * kSteeringLagsS / span_m, 1.0);
    best_mps = std::max(best_mps, in_time * speed_mps);
    if (best_mps > enough_mps) break;
  }
  return best_mps;
}

/// Someone who stands in our lane may set off any way, and is come up to slowly.
void slow_for_people_in_lane(const Problem& problem, const Reference& reference,
                             Ceilings& ceilings) {
  for (const Fixture& fixture : reference.fixtures()) {
    const std::size_t abreast = reference.row_at(fixture.station_m);
    if (fixture.source->kind != ObjectClass::kPerson ||
        std::abs(fixture.left_m) > reference[abreast].lane->width_m / 2.0)
      continue;
    for (std::size_t row = reference.row_at(fixture.station_m - kBeforePersonM); row <= abreast;
         ++row)
      ceilings.lower(row, problem.driver().speed.passing_mps, Reason::kManoeuvre);
  }
}

}  // namespace

std::vector<double> Ceilings::with_braking(double deceleration_mps2) const {
  std::vector<double> lowered_mps = speeds_mps;
  for (std::size_t row = lowered_mps.size() - 1; row-- > 0;) {
    if (lowered_mps[row + 1] < lowered_mps[row])
      lowered_mps[row] = std::min(lowered_mps[row], std::sqrt(square(lowered_mps[row + 1]) +
                                                              2.0 * deceleration_mps2 * kRowM));
  }
  return lowered_mps;
}

Ceilings road_ceilings(const Problem& problem, const Reference& reference, const OffsetLine& line) {
  const DriverProfile::Speed& profile = problem.driver().speed;
  const Goal& goal = *problem.goal;
  Ceilings ceilings{reference.station_m(0), std::vector(reference.size(), profile.top_mps),
                    std::vector(reference.size(), Reason::kSpeedLimit)};
  const std::vector<double> curvatures = curvatures_of(reference, line);
  const bool goes_aside =
      std::abs(line.widest_m(problem.here_m(), reference.station_m(reference.size() - 1))) >
      kOffRoadM;
  const Lane* lane = nullptr;
  double legal_mps = 0.0;
  for (std::size_t row = 0; row < reference.size(); ++row) {
    const double station_m = reference.station_m(row);
    if (std::exchange(lane, reference[row].lane) != reference[row].lane)
      legal_mps = problem.briefing->mission.speed_limit_mps(*lane) - profile.under_limit_mps;
    // A limit holds from when the nose gets to it until the tail has left it.
    for (std::size_t under = reference.row_at(station_m - problem.body().front_overhang_m());
         under <= reference.row_at(station_m + problem.tail_m()); ++under)
      ceilings.lower(under, legal_mps, Reason::kSpeedLimit);
    if (row < reference.here() || row + 1 == reference.size()) continue;
    // Off the lane's centre there is something to miss, and no room for the wheels to lag.
    const bool is_slanted = std::abs(line.row_at(station_m + kRowM) -
                                     line.row_at(station_m - kRowM)) > kSwerveSlope * 2.0 * kRowM;
    const bool swerves = (goes_aside && is_slanted) || std::abs(line.row_at(station_m)) > kOffRoadM;
    ceilings.lower(row, speed_in_bend_mps(problem, curvatures, row, swerves ? 0.0 : legal_mps),
                   Reason::kBend);
    if (goal.stop_reason == Reason::kStopLine && station_m > goal.stop_m - kSafetyAreaM)
      ceilings.lower(row, profile.stop_approach_mps, Reason::kStopLine);
    if (station_m > goal.crawl_m) ceilings.lower(row, kEnterZoneMps, Reason::kManoeuvre);
  }
  return ceilings;
}

void slow_for_surroundings(const Problem& problem, const Reference& reference,
                           const OffsetLine& line, const Sweep& sweep, RoadUse use,
                           Ceilings& ceilings) {
  slow_for_people_in_lane(problem, reference, ceilings);
  const double usual_m = problem.driver().spacing.side_clearance_m;
  const double passing_mps = problem.driver().speed.passing_mps;
  const auto is_just_passed = [&](const Fixture& fixture) {
    return fixture.station_m < problem.here_m() && std::abs(fixture.left_m) < kCentralM;
  };
  // At such speeds nothing that moves could be overtaken.
  const bool may_go_slowly = problem.goal->may_pass_standing && !problem.goal->may_overtake;
  bool is_passing_slowly = may_go_slowly && std::any_of(reference.fixtures().begin(),
                                                        reference.fixtures().end(), is_just_passed);
  for (std::size_t i = 0; i < sweep.bodies.size(); ++i) {
    const std::size_t row = reference.here() + i;
    ceilings.lower(row, sweep.steering_mps[i], Reason::kSteering);
    ceilings.lower(row, narrow_speed_mps(sweep.gaps_m[i], usual_m, kOpenGainPerS),
                   Reason::kObstacle);
    ceilings.lower(row, narrow_speed_mps(sweep.screen_gaps_m[i], usual_m, kScreenedGainPerS),
                   Reason::kCannotSee);
    ceilings.lower(
        row, kOverBonnetMps + narrow_speed_mps(sweep.parked_gaps_m[i], usual_m, kScreenedGainPerS),
        Reason::kCannotSee);
    const double left_m = line.row_at(reference.station_m(row));
    const Side side = left_m > 0.0 ? Side::kLeft : Side::kRight;
    // The wheels must go from one lock to the other in a few metres.
    const double outward_m =
        std::abs(line.row_at(reference.station_m(row) + kRowM)) - std::abs(left_m);
    if (is_passing(use) && may_go_slowly && outward_m > kSteepSlope * kRowM)
      ceilings.lower(row, kPullingOutMps, Reason::kManoeuvre);
    if (is_change(use) || std::abs(left_m) < reference.room_m(row, side) + kOffRoadM) continue;
    const std::optional<Neighbour>& beside = reference[row].section->edge(side).neighbour;
    if (!beside || use == RoadUse::kVerge) ceilings.lower(row, kOffRoadMps, Reason::kManoeuvre);
    // What has been waited behind is passed slowly, until the car is back in its lane.
    if (sweep.gaps_m[i] < kAmpleGapM) {
      ceilings.lower(row, kGoingByMps, Reason::kManoeuvre);
      is_passing_slowly = may_go_slowly;
    }
    if (is_passing_slowly) ceilings.lower(row, passing_mps, Reason::kManoeuvre);
  }
}

void keep_within_sight(const Problem& problem, Ceilings& ceilings) {
  const double speed_mps = Braking(problem.briefing->vehicle, problem.model->own)
                               .speed_for_mps(problem.model->sight_m - kSightMarginM, kSightingS);
  for (std::size_t row = 0; row < ceilings.speeds_mps.size(); ++row)
    ceilings.lower(row, std::max(speed_mps, kSqueezeMps), Reason::kCannotSee);
}

}  // namespace fourway::autonomy
