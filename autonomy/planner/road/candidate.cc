#include "autonomy/planner/road/candidate.h"

#include "autonomy/planner/gaps.h"
#include "autonomy/planner/road/excursion.h"
#include "autonomy/planner/road/lane_change.h"
#include "autonomy/planner/road/line.h"
#include "autonomy/planner/road/road_limits.h"

namespace fourway::autonomy {
namespace {

/// Further than this from its line, the car is not following it.
constexpr double kOffLineM = 1.0;
constexpr double kOutOfLaneM = 0.25;
/// Something that stands beyond a hold line must not keep the car from drawing up to it.
constexpr double kBeyondHoldLineGapM = 2.5;
/// For room to pull out behind a blocker, the car brakes up to this many times as hard as usual.
constexpr double kFirmerRatio = 1.1;
/// It stays out of a jammed junction if this much braking will do.
constexpr double kJamBrakingMps2 = 3.0;
constexpr double kLeastRestGapM = 1.2;
/// A junction is clear if the car fits beyond it with this much to spare, or what is there flows.
constexpr double kRoomBeyondM = 2.5;
constexpr double kFlowingMps = 1.5;
constexpr double kStoppingMps2 = 1.2;
constexpr double kAheadLengths = 1.7;
constexpr double kCloseFraction = 0.7;
constexpr double kTailgatingRisk = 0.2;
constexpr double kCloseRoundM = 1.7;
constexpr double kNearLineM = 25.0;
constexpr double kCloseShaveRisk = 2.0;
/// What comes head-on has gone by after this long.
constexpr double kEvadingS = 8.0;

std::optional<GiveWay> find_excursion(const Reference& reference, const Corridor& corridor,
                                      const Candidate& candidate) {
  std::optional<GiveWay> excursion;
  for (std::size_t row = reference.here(); row < reference.size(); ++row) {
    const double station_m = reference.station_m(row);
    const double left_m = candidate.line.row_at(station_m);
    const double room_m =
        reference.room_m(row, left_m > 0.0 ? Side::kLeft : Side::kRight) + kOutOfLaneM;
    const bool has_arrived =
        is_change(candidate.use) && std::abs(left_m - corridor.slices[row].target_m) < room_m;
    if (std::abs(left_m) > room_m && !has_arrived) {
      if (!excursion)
        excursion = {
            station_m - kRowM, station_m,
            is_change(candidate.use) ? GiveWay::Kind::kLaneChange : GiveWay::Kind::kOtherLane};
      excursion->to_m = station_m + kRowM;
    } else if (excursion) {
      break;
    }
  }
  return excursion;
}

/// Out of its lane, the car goes by nobody much faster than they are going themselves.
void slow_to_pass(const Reference& reference, std::span<const Encounter> encounters,
                  const Candidate& candidate, Ceilings& ceilings) {
  if (!candidate.excursion || is_change(candidate.use)) return;
  const std::vector<const Prediction*>& passed = candidate.avoidance.passed;
  for (const Encounter& encounter : encounters) {
    const Prediction& other = *encounter.other;
    if ((encounter.is_oncoming && other.kind == ObjectClass::kVehicle) ||
        std::find(passed.begin(), passed.end(), &other) == passed.end())
      continue;
    for (const auto& [row, band] : encounter.closed) {
      if (reference.station_m(row) > candidate.excursion->from_m &&
          reference.station_m(row) < candidate.excursion->to_m)
        ceilings.lower(
            row,
            kGoingByMps + (encounter.is_oncoming ? -1.0 : 1.0) *
                              std::min(other.speed_mps,
                                       encounter.is_oncoming ? kGoingByMps / 2.0 : kInfinity),
            Reason::kManoeuvre);
    }
  }
}

/// Room to pull out is not worth an emergency stop, since the car can back up.
Stop stop_behind(const Problem& problem, const Blocker& blocker) {
  const double touching_m = blocker.station_m - problem.body().front_overhang_m();
  const double firm_m =
      problem.here_m() +
      square(problem.speed_mps()) / (2.0 * kFirmerRatio * problem.driver().speed.deceleration_mps2);
  return {std::max(touching_m - stand_off_m(problem, blocker),
                   std::min(firm_m, touching_m - queue_gap_m(*problem.briefing))),
          {Reason::kObstacle, blocker.point.kind}};
}

/// Waits before a junction that a queue would keep the car from getting right through.
void keep_junctions_clear(const Problem& problem, const std::optional<Blocker>& blocker,
                          SpeedPolicy& policy) {
  double jam_m = blocker && blocker->point.kind == ObjectClass::kVehicle && blocker->is_central
                     ? blocker->station_m - problem.body().front_overhang_m()
                     : kInfinity;
  for (const Lead& lead : policy.leads) {
    if (lead.speed_mps < kFlowingMps && lead.acceleration_mps2 <= 0.0)
      jam_m = std::min(jam_m, lead.station_m);
    if (lead.acceleration_mps2 < -kStoppingMps2)
      jam_m =
          std::min(jam_m, lead.station_m - square(lead.speed_mps) / (2.0 * lead.acceleration_mps2));
  }
  const double soonest_m =
      problem.here_m() + problem.braking().distance_m(problem.speed_mps(), kJamBrakingMps2);
  for (const GiveWay& stretch : problem.goal->give_ways) {
    if (jam_m > stretch.from_m && jam_m < stretch.to_m + kRoomBeyondM &&
        soonest_m < stretch.from_m + kOutOfLaneM)
      policy.stop_by(
          {stretch.from_m - problem.driver().spacing.stop_line_short_m, {Reason::kTraffic}});
  }
}

/// At an all-way stop, one who is turning into our way gets there before the car leaves its line.
/// Following it in from the side would look to its driver like going out of turn.
void let_leads_get_ahead(const Problem& problem, SpeedPolicy& policy) {
  for (const GiveWay& stretch : problem.goal->give_ways) {
    if (stretch.kind != GiveWay::Kind::kAllWayStop || problem.here_m() > stretch.from_m ||
        problem.speed_mps() > kFlowingMps)
      continue;
    for (const Lead& lead : policy.leads) {
      if (lead.station_m < stretch.from_m + kAheadLengths * problem.body().length_m &&
          lead.until_m > stretch.from_m)
        policy.stop_by({stretch.from_m - problem.driver().spacing.stop_line_short_m,
                        {Reason::kCarAhead, lead.kind}});
    }
  }
}

/// The car does not set off while someone is walking close round it, or has paused there.
void let_people_get_clear(const Problem& problem, SpeedPolicy& policy) {
  if (!problem.model->own.is_at_rest()) return;
  const Box ours = problem.body().footprint(problem.model->own.pose);
  for (const Object& object : problem.model->objects) {
    if (object.kind == ObjectClass::kPerson && object.may_move_on() &&
        ours.distance_m(object.box.centre.position) < kCloseRoundM)
      policy.stop_by({problem.here_m() - kOffLineM,
                      {Reason::kIntruder, object.kind, object.box.centre.direction, 0.0}});
  }
}

/// The first station at which the tail is about as far out on the verge as it will get.
double refuge_m(const Problem& problem, const Sweep& sweep) {
  std::vector<double> out_m;
  for (std::size_t i = 0; i < sweep.bodies.size(); ++i) {
    const Pose lane = problem.route->path.pose_at(sweep.stations_m[i] - problem.tail_m());
    out_m.push_back(problem.kerb_sign() * lane.to_local(sweep.bodies[i].rear()).y);
  }
  const double enough_m = *std::max_element(out_m.begin(), out_m.end()) - kOutOfLaneM;
  const auto first =
      std::find_if(out_m.begin(), out_m.end(), [&](double one_m) { return one_m >= enough_m; });
  return sweep.stations_m[static_cast<std::size_t>(first - out_m.begin())];
}

/// Whether the car would touch nobody who goes at their likeliest pace.
bool touches_nobody(const Problem& problem, const Candidate& candidate) {
  for (const Prediction& other : *problem.predictions) {
    const auto is_touched = [&](const PathSample& sample) {
      const double station_m = candidate.speed.timetable.station_m(sample.likely_s);
      return sample.likely_s <= kEvadingS &&
             axis_gap_m(candidate.sweep.body_at(station_m), other.box_at(sample)) <= 0.0;
    };
    const auto is_met = [&](const PredictedPath& path) {
      return std::any_of(path.samples.begin(), path.samples.end(), is_touched);
    };
    if (other.evidence == Evidence::kTracked &&
        std::any_of(other.paths.begin(), other.paths.end(), is_met))
      return false;
  }
  return true;
}

/// The risk of not being able to stop for what is in the way.
double closing_risk(const Problem& problem, const std::optional<Blocker>& blocker,
                    std::span<const Lead> leads) {
  const Braking braking = problem.braking();
  const double from_m = problem.here_m() + kLeastRestGapM;
  double needed_mps2 =
      blocker ? braking.needed_mps2(problem.speed_mps(),
                                    blocker->station_m - problem.body().front_overhang_m() - from_m)
              : 0.0;
  for (const Lead& lead : leads)
    needed_mps2 = std::max(needed_mps2, braking.needed_mps2(problem.speed_mps() - lead.speed_mps,
                                                            lead.station_m - from_m));
  return braking_risk(problem, needed_mps2);
}

/// The risk of moving over into the gap that is owed to a vehicle in the next lane.
double tailgating_risk(const Problem& problem, const Candidate& candidate,
                       std::span<const Lead> leads) {
  const bool is_too_close = std::any_of(leads.begin(), leads.end(), [&](const Lead& lead) {
    return lead.station_m - problem.here_m() < kCloseFraction * lead.gap_m;
  });
  return is_change(candidate.use) && is_too_close && std::abs(problem.route->left_m) < kOffLineM
             ? kTailgatingRisk
             : 0.0;
}

/// Whether the end of what can be seen of the route lies behind something that is on it.
bool is_view_taken(const Groundwork& groundwork) {
  const Problem& problem = *groundwork.problem;
  const double end_m = problem.route->bumper_m + problem.model->sight_m;
  const auto is_on_route = [&](double station_m, double left_m) {
    return station_m > problem.here_m() && station_m < end_m + kRowM &&
           std::abs(left_m) < problem.body().width_m;
  };
  bool is_taken = false;
  for (const Object& object : problem.model->objects) {
    for (const Vec2 end : {object.box.front(), object.box.rear()}) {
      groundwork.reference.for_each_abreast(end, [&](double station_m, double left_m) {
        is_taken = is_taken || is_on_route(station_m, left_m);
      });
    }
  }
  return is_taken;
}

}  // namespace

Groundwork::Groundwork(const Problem& to_solve, const Continuity* last)
    : problem(&to_solve), reference(to_solve) {
  const bool is_on_line = last != nullptr && std::abs(last->line.at(to_solve.here_m()) -
                                                      to_solve.route->left_m) < kOffLineM;
  continuity = is_on_line ? *last : Continuity{line_from_pose(to_solve, reference)};
  if (to_solve.predictions->empty()) return;
  const SpeedPolicy unhindered{road_ceilings(to_solve, reference, OffsetLine()),
                               {to_solve.goal->stop_m}};
  encounters = find_encounters(to_solve, reference, roll_out(to_solve, unhindered));
}

double stand_off_m(const Problem& problem, const Blocker& blocker) {
  const Goal& goal = *problem.goal;
  const double touching_m = blocker.station_m - problem.body().front_overhang_m();
  if ((goal.stops_at_line() || goal.stop_reason == Reason::kEndOfRoute) &&
      touching_m > goal.stop_m + kOffLineM)
    return kBeyondHoldLineGapM;
  for (const GiveWay& stretch : goal.give_ways) {
    if (!stretch.is_junction() || touching_m < stretch.from_m + kOffLineM) continue;
    if (problem.here_m() < stretch.from_m) return kBeyondHoldLineGapM;
    return std::min(queue_gap_m(*problem.briefing), 2.0 * kBeyondHoldLineGapM);
  }
  // The queue's gap is for the vehicle ahead, and not also for a rider who waits beside it.
  const bool is_rider_at_line = is_vulnerable(blocker.point.kind) && goal.stops_at_line() &&
                                goal.stop_m < touching_m + kNearLineM;
  if (goal.is_queueing && (!blocker.is_central || is_rider_at_line)) return kBeyondHoldLineGapM;
  return goal.is_queueing || std::abs(problem.route->left_m) > 2.0 * kOffLineM
             ? queue_gap_m(*problem.briefing)
             : usual_stand_off_m(*problem.briefing);
}

Candidate make_candidate(const Groundwork& groundwork, RoadUse use, std::span<const Lead> in_lane) {
  const Problem& problem = *groundwork.problem;
  const Reference& reference = groundwork.reference;
  Candidate candidate{use};
  Corridor corridor = find_corridor(problem, reference, groundwork.continuity, use);
  candidate.avoidance = avoid(problem, reference, groundwork.encounters, use, corridor);
  if (!is_change(use)) {
    leave_room_to_pull_in(problem, reference, corridor);
    for (const Side side : {Side::kLeft, Side::kRight})
      keep_excursions_short(problem, reference, groundwork.continuity.line, side, corridor);
    pin_to_lane(problem, reference, corridor);
  }
  candidate.line = fit_line(problem, reference, corridor, groundwork.continuity.line);
  candidate.excursion = find_excursion(reference, corridor, candidate);

  SpeedPolicy policy{road_ceilings(problem, reference, candidate.line),
                     {problem.goal->stop_m, {problem.goal->stop_reason}}};
  slow_to_pass(reference, groundwork.encounters, candidate, policy.ceilings);
  keep_headway_until_over(problem, reference, candidate.line, use, policy.ceilings);
  for (std::size_t row = reference.here();
       row <= reference.row_at(problem.here_m() + problem.body().length_m); ++row)
    policy.ceilings.lower(row, candidate.avoidance.drop_back_mps, Reason::kAborting);
  candidate.sweep =
      sweep_along(problem, reference, candidate.line,
                  policy.ceilings.with_braking(problem.driver().speed.deceleration_mps2), use,
                  is_passing(use) && !is_passing(groundwork.continuity.use));
  candidate.blocker = corridor.blocker;
  if (const std::optional<Blocker>& hit = candidate.sweep.blocker;
      hit && (!corridor.blocker || hit->station_m < corridor.blocker->station_m))
    candidate.blocker = hit;
  slow_for_surroundings(problem, reference, candidate.line, candidate.sweep, use, policy.ceilings);
  if (problem.model->sight_m < kInfinity && !is_view_taken(groundwork))
    keep_within_sight(problem, policy.ceilings);
  if (candidate.blocker) policy.stop_by(stop_behind(problem, *candidate.blocker));

  std::vector<GiveWay> give_ways = problem.goal->give_ways;
  // Moving over sooner takes the place of the route's own change.
  if (is_change(use))
    std::erase_if(give_ways, [](const GiveWay& stretch) { return !stretch.is_junction(); });
  if (candidate.excursion && use != RoadUse::kVerge) give_ways.push_back(*candidate.excursion);
  const std::vector<Occupancy> occupancies =
      find_occupancies(problem, candidate.sweep, give_ways, candidate.avoidance.passed);
  // The verge is a refuge, and no way past the car ahead.
  if (use == RoadUse::kVerge) policy.leads.assign(in_lane.begin(), in_lane.end());
  for (const Occupancy& occupancy : occupancies) {
    if (occupancy.lead) policy.leads.push_back(*occupancy.lead);
  }
  if (problem.goal->keeps_junction_clear) keep_junctions_clear(problem, candidate.blocker, policy);
  let_leads_get_ahead(problem, policy);
  let_people_get_clear(problem, policy);
  const double risk = closing_risk(problem, candidate.blocker, policy.leads) +
                      tailgating_risk(problem, candidate, policy.leads);
  // To stop on the way to the verge would leave the tail in the path of what the car is evading.
  const double soonest_m = use == RoadUse::kVerge ? refuge_m(problem, candidate.sweep) : -kInfinity;
  candidate.speed = search_speed(problem, std::move(policy), occupancies, give_ways, soonest_m);
  // A close shave on the verge is better than standing in the way and hoping.
  if (use == RoadUse::kVerge && touches_nobody(problem, candidate))
    candidate.speed.risk = std::min(candidate.speed.risk, kCloseShaveRisk);
  candidate.speed.risk += risk;
  return candidate;
}

}  // namespace fourway::autonomy
