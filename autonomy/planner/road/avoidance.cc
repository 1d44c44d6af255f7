#include "autonomy/planner/road/avoidance.h"

namespace fourway::autonomy {
namespace {

/// Falling short by this much still leaves the legal clearance.
constexpr double kToleranceM = 0.2;
/// What is within this of the middle of the lane is passed on the side that the rules say.
constexpr double kMiddleM = 0.6;
/// Fixed things are given this much more than is legal, which others may have.
constexpr double kSpareM = 0.3;
/// A swerve may go on for this much longer than predicted, and up to this much further.
constexpr double kSwerveS = 1.0;
constexpr double kSwerveM = 1.0;
/// The car drops back by going this much slower than the other.
constexpr double kDropBackMps = 3.0;
/// What does more than this fraction of the limit cannot be passed.
constexpr double kPassableFraction = 0.75;
/// A pass ends this far before a checkpoint or a stop.
constexpr double kBackInLaneM = 12.0;
/// A rider who is this fast in the middle of the lane may have an engine.
constexpr double kBriskMps = 3.4;
/// The car can pull out this steeply in comfort.
constexpr double kPullOutSlope = 0.2;
/// Nothing that moves is passed out of lane this near to a junction.
constexpr double kJunctionRoomM = 30.0;

/// Traffic that comes the other way is met on the kerb's side, and never gone round. That is all
/// but people, and cyclists who ride along our kerb.
bool is_oncoming_traffic(const Encounter& encounter) {
  return encounter.is_oncoming &&
         (encounter.other->kind == ObjectClass::kVehicle ||
          (encounter.other->kind == ObjectClass::kTwoWheeler && encounter.is_on_traffic_side) ||
          encounter.other->speed_mps > kFastestCyclistMps);
}

/// The side of the other that the line goes by on.
Side side_for(const Problem& problem, const Encounter& encounter, const Corridor& corridor) {
  const auto& [row, band] = encounter.closed[encounter.closed.size() / 2];
  const double left_m = mix(band.low_m, band.high_m, 0.5) - corridor.slices[row].target_m;
  const Side kerb = problem.briefing->map->drive_on;
  // The car does not cross in front of what it is already getting out of the way of.
  if (is_oncoming_traffic(encounter) &&
      problem.kerb_sign() * (problem.route->left_m - left_m) > 0.0)
    return kerb;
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

/// For one who is still beside our way, and too near to be sure of stopping behind. Every bit of
/// the lane's width is then worth having.
std::optional<Side> side_away_from_cut_in(const Problem& problem, const Encounter& encounter) {
  const Prediction& other = *encounter.other;
  if (encounter.is_oncoming || other.speed_mps >= problem.speed_mps()) return std::nullopt;
  const RoutePlan& route = *problem.route;
  const CurvePosition at = route.path.project(other.box.centre.position, route.bumper_m);
  const double aside_m = at.left_m - route.left_m;
  const double stopping_m = problem.braking().distance_m(problem.speed_mps() - other.speed_mps,
                                                         problem.driver().speed.deceleration_mps2);
  if (std::abs(aside_m) < problem.body().width_m / 2.0 ||
      at.along_m + other.box.half_length_m < problem.here_m() ||
      at.along_m - other.box.half_length_m > route.bumper_m + stopping_m)
    return std::nullopt;
  return aside_m > 0.0 ? Side::kRight : Side::kLeft;
}

bool is_too_fast_to_pass(const Problem& problem, const Encounter& encounter) {
  return encounter.other->speed_mps > kPassableFraction * problem.speed_limit_mps();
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

/// One who is still moving across the road may well come further over than it now seems.
void keep_away_from_swerve(const Problem& problem, const Reference& reference,
                           const Encounter& encounter, Side side, Corridor& corridor) {
  const Object* const other = problem.model->find(encounter.other->id);
  if (other == nullptr || !is_oncoming_traffic(encounter) ||
      side != problem.briefing->map->drive_on)
    return;
  const double room_m = std::min(std::abs(other->drift_mps) * kSwerveS, kSwerveM);
  Encounter wider = encounter;
  for (auto& [row, band] : wider.closed) band = {band.low_m - room_m, band.high_m + room_m};
  keep_away(reference, wider, side, false, corridor);
}

void keep_away_from_cut_in(const Problem& problem, const Reference& reference,
                           const Encounter& encounter, Corridor& corridor) {
  if (const std::optional<Side> away = side_away_from_cut_in(problem, encounter))
    keep_away(reference, encounter, *away, true, corridor);
}

bool may_leave_lane_for(const Problem& problem, const Reference& reference,
                        const Encounter& encounter) {
  const double last_m = reference.station_m(encounter.closed.back().first);
  const Band& band = encounter.closed.front().second;
  const bool is_traffic =
      encounter.other->kind == ObjectClass::kVehicle ||
      (encounter.other->speed_mps > kBriskMps && std::abs(band.low_m + band.high_m) < kMiddleM);
  const double back_by_m = std::min(problem.route->checkpoint_m, problem.goal->stop_m);
  const bool has_room =
      last_m + kJunctionRoomM < problem.goal->junction_m && last_m + kBackInLaneM < back_by_m;
  // One who is held up has seen something that the car would drive into, or will soon speed up.
  const bool may_begin = has_room && !encounter.other->is_held_up;
  // A pass that has begun needs no room to spare, and none at all once the car has drawn level.
  const bool is_level = problem.model->own.pose.to_local(encounter.other->box.rear()).x <
                        problem.body().front_bumper_m;
  const bool carries_on =
      std::abs(problem.route->left_m) > 2.0 * kMiddleM && (is_level || last_m < back_by_m);
  return !is_oncoming_traffic(encounter) &&
         (is_traffic ? problem.goal->may_overtake
                     : !problem.driver().strategies.always_stops_to_pass) &&
         (may_begin || carries_on);
}

/// Infinite if the car goes on past the one that it is alongside.
double drop_back_mps(const Problem& problem, const Reference& reference, const Encounter& encounter,
                     RoadUse use) {
  const bool is_ahead = problem.model->own.pose.to_local(encounter.other->box.front()).x >
                        problem.body().wheelbase_m / 2.0;
  const bool may_pass = is_passing(use) && may_leave_lane_for(problem, reference, encounter);
  return is_too_fast_to_pass(problem, encounter) || (is_ahead && !may_pass)
             ? std::max(encounter.other->speed_mps - kDropBackMps, 0.0)
             : kInfinity;
}

void note_meeting(const Encounter& oncoming, double short_m, Avoidance& avoidance) {
  avoidance.shortfall_m = std::max(avoidance.shortfall_m, short_m);
  if (oncoming.is_in_lane && oncoming.other->kind != ObjectClass::kPerson)
    avoidance.is_met_in_lane = true;
}

}  // namespace

Avoidance avoid(const Problem& problem, const Reference& reference,
                std::span<const Encounter> encounters, RoadUse use, Corridor& corridor) {
  Avoidance avoidance;
  for (const Encounter& encounter : encounters) {
    if (const std::optional<Side> side = side_alongside(problem, reference, encounter);
        side && !is_change(use)) {
      stay_aside(problem, encounter, *side, corridor);
      avoidance.drop_back_mps =
          std::min(avoidance.drop_back_mps, drop_back_mps(problem, reference, encounter, use));
    }
    const Side side = side_for(problem, encounter, corridor);
    const double short_m = shortfall_m(encounter, side, corridor);
    if (encounter.is_oncoming && side == problem.briefing->map->drive_on) {
      // One who swings wide out of a junction is waited for, since the swing soon ends.
      if (encounter.other->is_turning && short_m > 0.0) continue;
      // A pass that would meet it has to wait for it.
      if (is_passing(use) && !encounter.is_in_lane &&
          (short_m > 0.0 || delays_pulling_out(encounter, side, corridor)))
        continue;
      note_meeting(encounter, short_m, avoidance);
    } else if (short_m > 0.0 || is_too_close_to_pull_out(problem, reference, encounter) ||
               (is_change(use) && takes_up_target(reference, encounter, side, corridor))) {
      keep_away_from_cut_in(problem, reference, encounter, corridor);
      continue;
    }
    const bool stays_in_lane =
        is_passing(use) && !may_leave_lane_for(problem, reference, encounter);
    if (!stays_in_lane) avoidance.passed.push_back(encounter.other);
    if (use == RoadUse::kVerge)
      keep_away_from_swerve(problem, reference, encounter, side, corridor);
    keep_away(reference, encounter, side, stays_in_lane || is_change(use), corridor);
  }
  return avoidance;
}

}  // namespace fourway::autonomy
