#include "autonomy/planner/road/encounters.h"

namespace fourway::autonomy {
namespace {

constexpr double kAlongRoadCosine = 0.9;
constexpr double kVulnerableClearanceM = 1.85;
constexpr double kExtraClearanceM = 0.15;
/// Falling short by this much still leaves the legal clearance.
constexpr double kToleranceM = 0.2;
constexpr double kHorizonS = 12.0;
/// The car is aside this far behind what it catches up with, and stays out this long past it.
constexpr double kPullOutM = 4.5;
constexpr double kPullInLengths = 0.9;
/// The place of a meeting is uncertain by this fraction of the time until it.
constexpr double kTimeSpreadFraction = 0.25;
constexpr double kLeastSpreadS = 0.5;
/// What is within this of the middle of the lane is passed on the side that the rules say.
constexpr double kMiddleM = 0.6;
constexpr double kInTheWayM = 0.4;
constexpr double kSpareM = 0.3;
constexpr double kDropBackMps = 3.0;
/// Of the limit.
constexpr double kPassableFraction = 0.75;
/// A pass ends this far before a checkpoint or a stop.
constexpr double kBackInLaneM = 12.0;
/// A rider who is this fast in the middle of the lane may have an engine.
constexpr double kBriskMps = 3.4;
constexpr double kPullOutSlope = 0.2;
constexpr double kFastestCyclistMps = 7.0;
/// Nothing that moves is passed out of lane this near to a junction.
constexpr double kJunctionRoomM = 30.0;

void add_sample(const Problem& problem, const Reference& reference, const Timetable& timetable,
                const PathSample& sample, double station_m, double left_m, Encounter& encounter) {
  const Row& row = reference[reference.row_at(station_m)];
  const double alignment = dot(row.pose.direction, sample.pose.direction);
  if (std::abs(alignment) < kAlongRoadCosine ||
      (!encounter.closed.empty() && (alignment < 0.0) != encounter.is_oncoming))
    return;
  const bool is_oncoming = alignment < 0.0;
  // Where the route crosses oncoming traffic, only timing keeps the two apart.
  const auto is_crossed = [&](const GiveWay& stretch) {
    return stretch.kind == GiveWay::Kind::kJunction && station_m > stretch.from_m &&
           station_m < stretch.to_m;
  };
  if (is_oncoming &&
      std::any_of(problem.goal->give_ways.begin(), problem.goal->give_ways.end(), is_crossed))
    return;
  const Box box = encounter.other->box_at(sample);
  const double reach_m = box.reach_along_m(left_of(row.pose.direction));
  encounter.is_in_lane = encounter.is_in_lane ||
                         (sample.likely_s < kLeastSpreadS &&
                          std::abs(left_m) - reach_m < problem.body().width_m / 2.0 + kInTheWayM);
  const double from_m = station_m - box.half_length_m - problem.body().front_overhang_m() -
                        (is_oncoming ? kRowM : kPullOutM);
  const double to_m = station_m + box.half_length_m + problem.tail_m() +
                      (is_oncoming ? 0.0 : kPullInLengths * problem.body().length_m);
  const double spread_s =
      is_oncoming ? kLeastSpreadS + kTimeSpreadFraction * sample.likely_s : kLeastSpreadS;
  if (to_m < problem.here_m() || timetable.time_s(from_m) > sample.likely_s + spread_s ||
      timetable.time_s(to_m) < sample.likely_s - spread_s)
    return;
  // The ends of a long body stick out of a bend.

  const double overhang_m = square(box.half_length_m) * row.curvature_per_m / 2.0;
  const double clearance_m = is_vulnerable(encounter.other->kind)
                                 ? kVulnerableClearanceM
                                 : problem.driver().spacing.side_clearance_m + kExtraClearanceM;
  const Band band = blocked_band(
      problem, row,
      {left_m - reach_m - std::max(overhang_m, 0.0), left_m + reach_m - std::min(overhang_m, 0.0)},
      clearance_m);
  encounter.is_oncoming = is_oncoming;
  for (std::size_t at = std::max(reference.row_at(from_m), reference.here() + 2);
       at <= reference.row_at(to_m); ++at)
    encounter.closed.emplace_back(at, band);
}

/// Motor traffic that comes the other way is met on the kerb's side, and never gone round.
bool is_oncoming_traffic(const Encounter& encounter) {
  return encounter.is_oncoming && (encounter.other->kind == ObjectClass::kVehicle ||
                                   encounter.other->speed_mps > kFastestCyclistMps);
}

/// The side of the other that the line goes by on.
Side side_for(const Problem& problem, const Encounter& encounter, const Corridor& corridor) {
  const auto& [row, band] = encounter.closed[encounter.closed.size() / 2];
  const double left_m = mix(band.low_m, band.high_m, 0.5) - corridor.slices[row].target_m;
  const Side kerb = problem.briefing->map->drive_on;
  if (std::abs(left_m) > kMiddleM) return left_m > 0.0 ? Side::kRight : Side::kLeft;
  return is_oncoming_traffic(encounter) ? kerb : opposite(kerb);
}

double shortfall_m(const Encounter& encounter, Side side, const Corridor& corridor) {
  double worst_m = 0.0;
  for (const auto& [row, band] : encounter.closed) {
    const Band& hard = corridor.slices[row].hard;
    worst_m = std::max(worst_m,
                       side == Side::kLeft ? band.high_m - hard.high_m : hard.low_m - band.low_m);
  }
  return std::max(worst_m - kToleranceM, 0.0);
}

/// Whether keeping clear of it would leave too little road in which to pull out afterwards.
bool delays_pulling_out(const Encounter& encounter, Side side, const Corridor& corridor) {
  const auto& [last, band] =
      *std::max_element(encounter.closed.begin(), encounter.closed.end(),
                        [](const auto& a, const auto& b) { return a.first < b.first; });
  for (std::size_t row = last; row < corridor.slices.size(); ++row) {
    const Band& hard = corridor.slices[row].hard;
    if ((side == Side::kLeft ? band.high_m - hard.high_m : hard.low_m - band.low_m) >
        kPullOutSlope * kRowM * static_cast<double>(row - last))
      return true;
  }
  return false;
}

/// Whether getting by it would take the car out of the lane that it aims for.
bool takes_up_target(const Reference& reference, const Encounter& encounter, Side side,
                     const Corridor& corridor) {
  return std::any_of(encounter.closed.begin(), encounter.closed.end(), [&](const auto& closed) {
    const auto& [row, band] = closed;
    const double target_m = corridor.slices[row].target_m;
    return target_m != 0.0 &&
           (side == Side::kLeft ? band.high_m - target_m : target_m - band.low_m) >
               reference.room_m(row, side) + kToleranceM;
  });
}

/// Whether the car is right behind it, and has to drop back first.
bool is_too_close_to_pull_out(const Problem& problem, const Reference& reference,
                              const Encounter& encounter) {
  const auto& [row, band] = encounter.closed.front();
  const double left_m = problem.route->left_m;
  return !encounter.is_oncoming && row <= reference.here() + 3 &&
         std::min(band.high_m - left_m, left_m - band.low_m) > problem.body().width_m;
}

/// The side of it that the car is on, if it is out of its lane and already drawing level.
std::optional<Side> side_alongside(const Problem& problem, const Reference& reference,
                                   const Encounter& encounter) {
  const double left_m = problem.route->left_m;
  const Side side = left_m > 0.0 ? Side::kLeft : Side::kRight;
  const Vec2 local = problem.model->own.pose.to_local(encounter.other->box.rear());
  const bool is_level = !encounter.is_oncoming && local.x < problem.body().front_bumper_m &&
                        local.y * left_m < 0.0 &&
                        std::abs(left_m) > reference.room_m(reference.here(), side);
  return is_level ? std::optional(side) : std::nullopt;
}

bool is_too_fast_to_pass(const Problem& problem, const Encounter& encounter) {
  return encounter.other->speed_mps >
         kPassableFraction * problem.briefing->mission.speed_limit_mps(
                                 problem.route->path.lane_at(problem.here_m()));
}

/// Whatever else is coming, the line does not turn in on it.
void stay_aside(const Problem& problem, const Encounter& encounter, Side side, Corridor& corridor) {
  const double left_m = problem.route->left_m;
  for (const auto& [row, band] : encounter.closed) {
    Band& hard = corridor.slices[row].hard;
    if (side == Side::kLeft) {
      hard.low_m = std::max(hard.low_m, std::min(left_m, band.high_m - kToleranceM));
      hard.high_m = std::max(hard.high_m, hard.low_m);
    } else {
      hard.high_m = std::min(hard.high_m, std::max(left_m, band.low_m + kToleranceM));
      hard.low_m = std::min(hard.low_m, hard.high_m);
    }
  }
}

/// Room for someone who keeps to their own lane is not taken from what fixed things are owed.
void keep_away(const Reference& reference, const Encounter& encounter, Side side,
               bool stays_in_lane, Corridor& corridor) {
  const double spare_m = encounter.is_oncoming && !encounter.is_in_lane ? kSpareM : kInfinity;
  for (const auto& [row, band] : encounter.closed) {
    const double most_m =
        stays_in_lane ? reference.room_m(row, side) + std::abs(corridor.slices[row].target_m)
                      : kInfinity;
    Band& wanted = corridor.slices[row].wanted;
    if (side == Side::kLeft) {
      wanted.low_m =
          std::max(wanted.low_m, std::min({band.high_m, most_m, wanted.high_m + spare_m}));
    } else {
      wanted.high_m =
          std::min(wanted.high_m, std::max({band.low_m, -most_m, wanted.low_m - spare_m}));
    }
  }
}

bool may_leave_lane_for(const Problem& problem, const Reference& reference,
                        const Encounter& encounter) {
  const double last_m = reference.station_m(encounter.closed.back().first);
  const Band& band = encounter.closed.front().second;
  const bool is_traffic =
      encounter.other->kind == ObjectClass::kVehicle ||
      (encounter.other->speed_mps > kBriskMps && std::abs(band.low_m + band.high_m) < kMiddleM);
  return !is_oncoming_traffic(encounter) &&
         (is_traffic ? problem.goal->may_overtake
                     : !problem.driver().strategies.always_stops_to_pass) &&
         ((last_m + kJunctionRoomM < problem.goal->junction_m &&
           last_m + kBackInLaneM < std::min(problem.route->checkpoint_m, problem.goal->stop_m)) ||
          std::abs(problem.route->left_m) > 2.0 * kMiddleM);
}

}  // namespace

std::vector<Encounter> find_encounters(const Problem& problem, const Reference& reference,
                                       const Timetable& timetable) {
  std::vector<Encounter> encounters;
  for (const Prediction& other : *problem.predictions) {
    if (other.evidence != Evidence::kTracked) continue;
    // What is behind the car and in its lane, or has been passed, has to keep its own distance.
    const Vec2 local = problem.model->own.pose.to_local(other.box.centre.position);
    const double behind_m = -local.x - other.box.half_length_m -
                            (problem.body().length_m - problem.body().front_bumper_m);
    if ((local.x < 0.0 && std::abs(local.y) < problem.body().width_m / 2.0) ||
        (behind_m > kPullInLengths * problem.body().length_m &&
         other.speed_mps < problem.speed_mps()))
      continue;
    Encounter encounter{&other};
    const PredictedPath& path = other.paths.front();
    for (const PathSample& sample : path.samples) {
      if (sample.likely_s > kHorizonS || sample.along_m > path.gives_way_from_m) break;
      reference.for_each_abreast(sample.pose.position, [&](double station_m, double left_m) {
        add_sample(problem, reference, timetable, sample, station_m, left_m, encounter);
      });
    }
    if (!encounter.closed.empty()) encounters.push_back(std::move(encounter));
  }
  return encounters;
}

Avoidance avoid(const Problem& problem, const Reference& reference,
                std::span<const Encounter> encounters, RoadUse use, Corridor& corridor) {
  Avoidance avoidance;
  for (const Encounter& encounter : encounters) {
    if (const std::optional<Side> side = side_alongside(problem, reference, encounter);
        side && !is_change(use)) {
      stay_aside(problem, encounter, *side, corridor);
      const bool is_ahead = problem.model->own.pose.to_local(encounter.other->box.front()).x >
                            problem.body().wheelbase_m / 2.0;
      if (is_too_fast_to_pass(problem, encounter) ||
          (is_ahead && (!is_passing(use) || !may_leave_lane_for(problem, reference, encounter))))
        avoidance.drop_back_mps = std::min(
            avoidance.drop_back_mps, std::max(encounter.other->speed_mps - kDropBackMps, 0.0));
    }
    const Side side = side_for(problem, encounter, corridor);
    const double short_m = shortfall_m(encounter, side, corridor);
    if (encounter.is_oncoming && side == problem.briefing->map->drive_on) {
      // A pass that would meet it has to wait for it.
      if (is_passing(use) && !encounter.is_in_lane &&
          (short_m > 0.0 || delays_pulling_out(encounter, side, corridor)))
        continue;
      avoidance.shortfall_m = std::max(avoidance.shortfall_m, short_m);
      avoidance.is_met_in_lane = avoidance.is_met_in_lane || encounter.is_in_lane;
    } else if (short_m > 0.0 || is_too_close_to_pull_out(problem, reference, encounter) ||
               (is_change(use) && takes_up_target(reference, encounter, side, corridor))) {
      continue;
    }
    const bool stays_in_lane =
        is_passing(use) && !may_leave_lane_for(problem, reference, encounter);
    if (!stays_in_lane) avoidance.passed.push_back(encounter.other);
    keep_away(reference, encounter, side, stays_in_lane || is_change(use), corridor);
  }
  return avoidance;
}

}  // namespace fourway::autonomy
