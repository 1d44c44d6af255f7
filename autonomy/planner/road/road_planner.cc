#include "autonomy/planner/road/road_planner.h"

#include "autonomy/pilot/steering_law.h"
#include "autonomy/planner/bends.h"
#include "common/math/check.h"

namespace fourway::autonomy {
namespace {

constexpr double kRiskCostM = 1000.0;
/// For being blocked at all, since that costs progress after the horizon too.
constexpr double kBlockedCostM = 20.0;
constexpr double kShortfallCostMPerM = 60.0;
constexpr double kMostShortfallM = 0.5;
constexpr double kLeavingLaneCostM = 11.0;
/// Of two ways to use the next lane, the one that need not come back is the better.
constexpr double kChangeCostM = kLeavingLaneCostM - 1.0;
constexpr double kSqueezeCostM = 14.0;
constexpr double kVergeCostM = 5.0;
constexpr double kBearableShortfallM = 0.1;
constexpr double kWantedLaneGainM = 6.0;
/// A manoeuvre that is under way is not given up for less than this.
constexpr double kChangeOfMindCostM = 12.0;
constexpr double kBeforeLeavingRatio = 0.3;
/// A change of lane that has crossed the line is given up for a risk, but not for progress.
constexpr double kOverLineRatio = 5.0;
constexpr double kCommittedM = 12.0;
/// A pass is worth starting only if it gets this much further than staying in lane would.
constexpr double kPassGainM = 12.0;
/// What is this near to a junction is waiting for it, or slowing for it.
constexpr double kJunctionQueueM = 45.0;
constexpr double kSeenWithinM = 105.0;
constexpr double kSlowingFraction = 0.8;
/// Nobody is overtaken in the oncoming lane who would go further than this meanwhile.
constexpr double kLongestChaseM = 26.0;
constexpr double kMovingOverM = 20.0;
constexpr double kMovingOverS = 2.5;
constexpr double kComingBackM = 0.5;
/// A contact may come this much sooner than the predictions have it.
constexpr double kContactDoubtS = 1.0;
constexpr double kSwungOutM = 0.5;
constexpr double kRollingMps = 1.0;
constexpr double kSwerveSignalM = 0.4;
constexpr double kSwerveSignalAheadM = 9.0;
constexpr double kSwerveSignalAheadS = 1.5;

/// The station of the nearest thing that keeps the car in its own lane from getting on.
double hindrance_m(const Problem& problem, const Candidate& own) {
  // What lies beyond the car ahead is that car's to deal with first, and may only be remembered.
  const std::vector<Lead>& leads = own.speed.policy.leads;
  const bool is_next =
      own.blocker && std::none_of(leads.begin(), leads.end(), [&](const Lead& lead) {
        return lead.station_m + problem.body().length_m < own.blocker->station_m &&
               lead.until_m > own.blocker->station_m;
      });
  double nearest_m = is_next ? own.blocker->station_m : kInfinity;
  const double limit_mps = problem.speed_limit_mps();
  for (const Lead& lead : own.speed.policy.leads) {
    if (lead.is_slow_for(limit_mps)) nearest_m = std::min(nearest_m, lead.station_m);
  }
  const Stop& stop = own.speed.policy.stop;
  const bool is_for_someone_moving =
      is_vulnerable(stop.cause.kind) && stop.cause.time_s < kInfinity;
  return is_for_someone_moving ? std::min(nearest_m, stop.station_m) : nearest_m;
}

bool is_under_way(const Problem& problem, const std::optional<GiveWay>& excursion) {
  return excursion && excursion->from_m < problem.here_m();
}

/// Whether what comes the other way can neither be passed in lane nor be waited for there.
bool is_lane_too_narrow(const Candidate& own) {
  if (own.speed.risk > 0.0) return own.avoidance.shortfall_m > 0.0;
  const bool waits =
      own.speed.policy.stop.cause.reason == Reason::kIntruder ||
      (own.speed.policy.stop.cause.reason == Reason::kStopLine &&
       own.speed.timetable.ends_at_rest && own.speed.timetable.times_s.back() < kPlanHorizonS);
  return own.avoidance.shortfall_m > kBearableShortfallM && !waits;
}

/// The steering is slow, so the car does not wait for what is about to hit it to be in its lane.
/// Once it has swung out, the verge stays open for as long as there is anything to get away from.
bool is_verge_worth_trying(const Problem& problem, const Candidate& own, RoadUse last) {
  if (problem.kerb_sign() * problem.route->left_m <= -problem.body().width_m / 2.0) return false;
  const bool is_short_of_room = own.avoidance.shortfall_m > 0.0;
  const bool is_in_danger = own.speed.risk > kContactRisk;
  if (last == RoadUse::kVerge)
    return own.avoidance.is_met_in_lane || is_short_of_room ||
           (is_in_danger && std::abs(problem.route->left_m) > kSwungOutM);
  return own.avoidance.is_met_in_lane ? is_lane_too_narrow(own) : is_short_of_room && is_in_danger;
}

std::vector<RoadUse> uses_to_try(const Problem& problem, const Candidate& own, RoadUse last) {
  const Goal& goal = *problem.goal;
  const double hindered_m = hindrance_m(problem, own);
  std::vector<RoadUse> uses;
  if (goal.may_leave_lane && (hindered_m < kInfinity || is_passing(last) ||
                              (goal.may_pass_standing && is_under_way(problem, own.excursion)))) {
    uses.push_back(RoadUse::kBorrow);
    if (goal.may_squeeze) uses.push_back(RoadUse::kSqueeze);
  }
  for (const auto& [side, use] :
       {std::pair{Side::kLeft, RoadUse::kChangeLeft}, {Side::kRight, RoadUse::kChangeRight}}) {
    if (goal.lane(side) == LaneUse::kWanted ||
        (goal.lane(side) == LaneUse::kAllowed &&
         (last == use || hindered_m + kJunctionQueueM < goal.junction_m)))
      uses.push_back(use);
  }
  if (goal.may_leave_lane && is_verge_worth_trying(problem, own, last))
    uses.push_back(RoadUse::kVerge);
  return uses;
}

double price_m(const Problem& problem, const Candidate& candidate) {
  switch (candidate.use) {
    case RoadUse::kOwnLane:
      return 0.0;
    case RoadUse::kSqueeze:
      return kSqueezeCostM;
    case RoadUse::kVerge:
      return kVergeCostM;
    case RoadUse::kBorrow:
      break;
    case RoadUse::kChangeLeft:
    case RoadUse::kChangeRight:
      if (problem.goal->lane(side_of(candidate.use)) == LaneUse::kWanted) return -kWantedLaneGainM;
      return kChangeCostM;
  }
  return kLeavingLaneCostM;
}

double cost_m(const Problem& problem, const Candidate& candidate, RoadUse last) {
  const bool carries_on = candidate.use == last && last != RoadUse::kOwnLane && candidate.excursion;
  const double steadiness = !is_under_way(problem, candidate.excursion) ? kBeforeLeavingRatio
                            : is_change(candidate.use)                  ? kOverLineRatio
                                                                        : 1.0;
  const bool is_stopped =
      candidate.blocker && candidate.blocker->station_m < problem.goal->stop_m + kPassGainM;
  return kRiskCostM * candidate.speed.risk -
         (candidate.speed.timetable.station_m(kPlanHorizonS) - problem.here_m()) +
         (is_stopped ? kBlockedCostM : 0.0) +
         kShortfallCostMPerM * std::min(candidate.avoidance.shortfall_m, kMostShortfallM) +
         price_m(problem, candidate) - (carries_on ? steadiness * kChangeOfMindCostM : 0.0);
}

/// A change of lane that has to go round something in that lane first is not one yet.
bool moves_over(const Problem& problem, const Candidate& change) {
  const double soon_m =
      problem.here_m() + std::max(kMovingOverM, kMovingOverS * problem.speed_mps());
  const double sign = leftward_sign(side_of(change.use));
  const double over_m = sign * change.line.at(soon_m);
  // A line that overshoots the next lane's middle has to come back that far.
  const double lane_m = problem.route->path.lane_at(problem.here_m()).width_m;
  const bool comes_back =
      &problem.route->path.lane_at(soon_m + kMovingOverM) ==
          &problem.route->path.lane_at(problem.here_m()) &&
      sign * change.line.at(soon_m + kMovingOverM) < std::min(over_m, lane_m) - kComingBackM;
  return !comes_back &&
         std::max(over_m, sign * problem.route->left_m) > problem.body().width_m / 2.0;
}

/// Whether the car would be back from the oncoming lane before it met something that is still out
/// of range, and that slows for it.
bool ends_within_sight(const Problem& problem, const Candidate& candidate) {
  if (!candidate.excursion || !is_passing(candidate.use)) return true;
  const LanePath& path = problem.route->path;
  const auto& beside = problem.route->neighbour(opposite(problem.briefing->map->drive_on));
  if (!beside || !beside->is_oncoming) return true;
  const double to_m = candidate.excursion->to_m;
  const double its_mps =
      kSlowingFraction * problem.briefing->mission.speed_limit_mps(path.lane_at(to_m));
  const Timetable& timetable = candidate.speed.timetable;
  const double out_s = timetable.time_s(to_m) - timetable.time_s(candidate.excursion->from_m);
  const auto draws_it_out = [&](const Prediction* other) {
    return dot(other->box.centre.direction, problem.model->own.pose.direction) > 0.0 &&
           other->speed_mps * out_s > kLongestChaseM;
  };
  return to_m - problem.here_m() + its_mps * timetable.time_s(to_m) < kSeenWithinM &&
         std::none_of(candidate.avoidance.passed.begin(), candidate.avoidance.passed.end(),
                      draws_it_out);
}

/// Waiting at a stop line on the wrong side shuts the road to whoever turns into it. That is a last
/// resort, for what has been waited behind, and is never worth it at a red light.
bool is_out_at_stop_line(const Problem& problem, const Candidate& candidate) {
  const Goal& goal = *problem.goal;
  return is_passing(candidate.use) &&
         (!goal.may_pass_standing || goal.stop_reason == Reason::kLight) && candidate.excursion &&
         goal.stops_at_line() && candidate.excursion->from_m < goal.stop_m &&
         candidate.excursion->to_m > goal.stop_m;
}

/// Leaving the lane is pointless if it gets no further, and unfair to others if the car would then
/// have to wait out there.
WayRound judge_way(const Problem& problem, const Candidate& own, const Candidate& other) {
  if (other.use == RoadUse::kVerge) return WayRound::kOpen;
  if (is_passing(other.use) && own.blocker && hindrance_m(problem, own) != own.blocker->station_m &&
      !is_under_way(problem, other.excursion))
    return WayRound::kNone;
  if (is_change(other.use) && !moves_over(problem, other)) return WayRound::kNone;
  const bool has_left = is_under_way(problem, other.excursion);
  if (other.blocker && (own.blocker ? other.blocker->station_m < own.blocker->station_m + kPassGainM
                                    : !has_left || is_change(other.use)))
    return WayRound::kNone;
  if (!has_left && !own.blocker && !ends_within_sight(problem, other)) return WayRound::kNone;
  if (!has_left && is_out_at_stop_line(problem, other))
    return problem.goal->may_pass_standing ? WayRound::kBusy : WayRound::kNone;
  const Stop& stop = other.speed.policy.stop;
  const bool waits =
      stop.cause.time_s < kInfinity && other.excursion && stop.station_m < other.excursion->to_m;
  return !has_left && (waits || (other.speed.risk > 0.0 && other.speed.risk >= own.speed.risk))
             ? WayRound::kBusy
             : WayRound::kOpen;
}

/// On the way to the verge, the car is better off getting out of the way than standing in it.
bool is_emergency_stop(const Problem& problem, const Candidate& candidate) {
  return candidate.use != RoadUse::kVerge &&
         candidate.speed.hit_s < problem.braking().shortest_s(problem.speed_mps()) + kContactDoubtS;
}

/// The speed that an emergency stop has shed is missed in any dash that takes its place.
void keep_to_emergency_stop(const Trajectory& last, Trajectory& next) {
  if (last.is_emergency_stop && next.use != RoadUse::kVerge && next.risk > kInTheWayRisk)
    next.is_emergency_stop = true;
}

Trajectory to_trajectory(const Problem& problem, Candidate candidate) {
  const bool is_emergency = is_emergency_stop(problem, candidate);
  return {candidate.use,
          std::move(candidate.line),
          std::make_shared<const Sweep>(std::move(candidate.sweep)),
          std::move(candidate.speed.policy),
          std::move(candidate.speed.timetable),
          candidate.blocker,
          candidate.excursion,
          candidate.speed.risk,
          candidate.cost_m,
          is_emergency};
}

hal::Signal swerve_signal(const Trajectory& trajectory, const Situation& situation) {
  if (is_change(trajectory.use)) return hal::signal_for(turn_to(side_of(trajectory.use)));
  const double here_m = situation.route->front_axle_m;
  const double ahead_m = kSwerveSignalAheadM + kSwerveSignalAheadS * situation.odometry().speed_mps;
  const auto shift_within_m = [&](double within_m) {
    return trajectory.line.at(here_m + within_m) - trajectory.line.at(here_m);
  };
  // The way that the car is moving now comes before the way that it will move next.
  const double soon_m = 2.0 * shift_within_m(ahead_m / 4.0);
  const double shift_m = std::abs(soon_m) > kSwerveSignalM ? soon_m : shift_within_m(ahead_m);
  if (!trajectory.excursion || trajectory.excursion->from_m > here_m + ahead_m)
    return hal::Signal::kNone;
  // Astride the line, the signal stays on until the car starts back.
  const bool is_astride = is_passing(trajectory.use) && trajectory.excursion->from_m < here_m;
  const bool is_level = std::abs(shift_m) < kSwerveSignalM;
  if (is_level && !is_astride) return hal::Signal::kNone;
  return (is_level ? situation.route->left_m : shift_m) > 0.0 ? hal::Signal::kLeft
                                                              : hal::Signal::kRight;
}

}  // namespace

RoadPlan plan_road(const Problem& problem, const RoadPlan* last) {
  FOURWAY_CHECK(last == nullptr || last->route_version == problem.route->version);
  Continuity continuity;
  if (last != nullptr) {
    const std::optional<Blocker>& blocker = last->chosen().blocker;
    continuity = {last->chosen().line,
                  std::min(problem.here_m() + kCommittedM,
                           blocker ? blocker->station_m - kCommittedM / 2.0 : kInfinity),
                  last->chosen().use};
  }
  const RoadUse last_use = last != nullptr ? last->chosen().use : RoadUse::kOwnLane;
  const Groundwork groundwork(problem, last != nullptr ? &continuity : nullptr);
  Candidate own = make_candidate(groundwork, RoadUse::kOwnLane);
  own.cost_m = cost_m(problem, own, last_use);

  RoadPlan plan{problem.model->tick, problem.route->version};
  plan.obstruction = own.blocker;
  if (own.blocker) plan.stand_off_m = stand_off_m(problem, *own.blocker);
  for (const RoadUse use : uses_to_try(problem, own, last_use)) {
    Candidate other = make_candidate(groundwork, use, own.speed.policy.leads);
    // Out of its lane already, the car gains nothing by stopping short of the verge.
    if (use == RoadUse::kVerge && last_use == use && is_under_way(problem, other.excursion))
      other.speed.risk = std::min(other.speed.risk, own.speed.risk);
    const WayRound way = judge_way(problem, own, other);
    other.cost_m = way == WayRound::kOpen ? cost_m(problem, other, last_use) : kInfinity;
    if (use != RoadUse::kVerge && way > plan.way_round) {
      plan.way_round = way;
      plan.way_round_cause = other.speed.policy.stop.cause;
    }
    plan.candidates.push_back(to_trajectory(problem, std::move(other)));
  }
  plan.candidates.insert(plan.candidates.begin(), to_trajectory(problem, std::move(own)));
  std::stable_sort(plan.candidates.begin(), plan.candidates.end(),
                   [](const Trajectory& a, const Trajectory& b) { return a.cost_m < b.cost_m; });
  FOURWAY_CHECK(std::isfinite(plan.chosen().cost_m));
  if (last != nullptr) keep_to_emergency_stop(last->chosen(), plan.candidates.front());
  return plan;
}

void follow(const RoadPlan& plan, const Situation& situation, Tick now, Controls& controls) {
  const RoutePlan& route = *situation.route;
  FOURWAY_CHECK(plan.route_version == route.version);
  const Trajectory& chosen = plan.chosen();
  const Odometry& odometry = situation.odometry();
  steer(situation,
        steer_along(*situation.briefing, {&route.path, &chosen.line},
                    pose_without_slip(situation.briefing->vehicle, odometry), route.front_axle_m,
                    std::max(odometry.speed_mps, 0.0)),
        controls);
  controls.sweep = chosen.sweep;
  // To stop half way would leave the tail in the other's path.
  const bool is_half_way = std::abs(route.left_m) > kSwungOutM && odometry.speed_mps > kRollingMps;
  controls.is_evading =
      chosen.use == RoadUse::kVerge && (chosen.risk < kInTheWayRisk || is_half_way);
  chosen.policy.apply(route.front_axle_m, to_seconds(now - plan.tick), controls.speed);
  if (chosen.is_emergency_stop) controls.speed.brake_hard(controls.speed.reason());
  controls.signal = swerve_signal(chosen, situation);
}

}  // namespace fourway::autonomy
