#include "autonomy/planner/road/speed_search.h"

namespace fourway::autonomy {
namespace {

constexpr std::size_t kMostTries = 6;
constexpr double kSameStopM = 0.2;
constexpr double kCreepMps = 0.9;
constexpr double kLongestCreepM = 6.0;
/// The car stops this far short of where it would be too close to another's path.
constexpr double kShortOfPathM = 2.5;
constexpr double kShortOfHeadOnM = 5.0;
constexpr double kShortOfHoldM = 0.3;

/// Braking is free of risk up to this.
constexpr double kComfortableMps2 = 2.2;
/// The car gives way at its hold line if this will do, and other drivers expect as much of it.
constexpr double kFirmMps2 = 3.2;
constexpr double kRiskPerMps2 = 0.25;
/// Standing in the way of someone who has this long to see it is rude rather than dangerous.
constexpr double kTheyCanStopS = 3.0;
constexpr double kFarOffS = 7.0;
constexpr double kMostCutShortS = 2.0;
/// An overlap of this long, or this far, is as bad as any.
constexpr double kSureOverlapS = 0.6;
constexpr double kSureOverlapM = 1.5;
/// Even beyond that, it is better to stop sooner: a long vehicle may just get by.
constexpr double kDeeperPerM = 0.01;
constexpr double kDeepestM = 12.0;
/// What has only just shown may be nothing. It is worth braking firmly for only where it would have
/// the right of way.
constexpr double kGlimpsedRisk = 0.02;
constexpr double kGlimpsedAtJunctionRisk = 0.3;
/// For coming to rest this far inside a give-way stretch.
constexpr double kStopInsideRisk = 0.7;
constexpr double kWellInsideM = 1.3;
/// Those who have the right of way brake for a nose that stands this near to their path. So once
/// the car has set off, a gap that has shrunk a little is the better choice.
constexpr double kCrowdingM = 1.5;
constexpr double kCrowdingRisk = 0.8;
/// It holds the car at its line, but is no reason to stop beyond it.
constexpr double kMostAlarmRisk = 0.4;
/// A risk to someone on foot counts this many times.
constexpr double kPersonRatio = 2.0;
/// A stop on the wrong side leaves the car in the way. Only from a slow pass is it a short way
/// back.
constexpr double kStopOutOfLaneRisk = 2.0;
constexpr double kCanBackOutMps = 4.5;
constexpr double kUnderWayMps = 1.5;
/// A conflict that is further off than this carries no risk.
constexpr double kHorizonS = 14.0;

bool stands(const Timetable& timetable) {
  return timetable.speeds_mps.front() < kCreepMps / 2.0 &&
         timetable.stations_m.back() < timetable.stations_m.front() + kShortOfHoldM;
}

/// Of coming to rest past the hold line, and just short of a slot.
double crowding_risk(const Slot& slot, const Timetable& timetable) {
  const double rest_m = timetable.stations_m.back();
  if (!timetable.ends_at_rest || !slot.give_way || !slot.give_way->is_junction() ||
      slot.early_s > kHorizonS)
    return 0.0;
  const double from_m = std::max(slot.from_m - kCrowdingM, slot.give_way->from_m + kShortOfHoldM);
  return kCrowdingRisk * std::clamp((rest_m - from_m) / (kCrowdingM / 3.0), 0.0, 1.0);
}

/// Of standing in a slot. Short of its hold line the car is on its own ground, and there a guess
/// that is still far off must not drive it into the junction.
double in_the_way_risk(const Slot& slot, double rest_m) {
  if (!slot.give_way || !slot.give_way->is_junction() || rest_m > slot.give_way->from_m)
    return kInTheWayRisk;
  const double nearness = (kFarOffS - slot.arrives_s) / (kFarOffS - kTheyCanStopS);
  return kInTheWayRisk * std::clamp(nearness, 0.0, 1.0);
}

double slot_risk(const Slot& slot, const Timetable& timetable) {
  const double enters_s = timetable.time_s(slot.from_m);
  if (enters_s == kInfinity) return crowding_risk(slot, timetable);
  if (enters_s >= slot.late_s || enters_s > kHorizonS) return 0.0;
  const double leaves_s = timetable.time_s(slot.to_m);
  if (leaves_s <= slot.early_s || slot.early_s > kHorizonS) return 0.0;
  if (leaves_s == kInfinity) {
    const double depth_m = timetable.stations_m.back() - slot.from_m;
    const double depth =
        std::min(depth_m / kSureOverlapM, 1.0) + kDeeperPerM * std::min(depth_m, kDeepestM);
    const bool hits_it = enters_s > slot.arrives_s && enters_s < slot.leaves_s;
    // A car that stands already can only make a contact worse by driving into it.
    const bool meets_it = hits_it || (slot.arrives_s < kTheyCanStopS && enters_s < slot.leaves_s);
    const double worst = meets_it && !stands(timetable)
                             ? kContactRisk
                             : in_the_way_risk(slot, timetable.stations_m.back());
    return std::max(depth * worst, crowding_risk(slot, timetable));
  }
  const double overlap_s = std::min(leaves_s - slot.arrives_s, slot.leaves_s - enters_s);
  const double cut_short_s =
      std::min({leaves_s - slot.early_s, slot.late_s - enters_s, kMostCutShortS});
  return cut_short_s + std::clamp(overlap_s / kSureOverlapS, 0.0, 1.0) *
                           (kContactRisk + timetable.speed_mps(slot.from_m));
}

/// Of driving at the path of someone who has yet to pass, meaning to slip in behind. Its driver
/// cannot know that, and brakes.
double alarm_risk(const Slot& first, const Timetable& timetable) {
  const double enters_s = timetable.time_s(first.from_m);
  if (!first.give_way || first.give_way->kind != GiveWay::Kind::kJunction ||
      enters_s == kInfinity || enters_s < first.arrives_s)
    return 0.0;
  const double edge_m = first.from_m - kCrowdingM;
  const double alarming_m =
      std::max(edge_m - square(timetable.speed_mps(edge_m)) / (2.0 * kFirmMps2),
               timetable.stations_m.front() + kSameStopM);
  return std::clamp(first.arrives_s - timetable.time_s(alarming_m), 0.0, kMostAlarmRisk);
}

/// The worst of an occupancy's conflicts with a timetable, and the one that the car gets to first.
struct Conflict {
  double risk = 0.0;
  const Slot* first = nullptr;
  double hit_s = kInfinity;
};

Conflict find_conflict(const Occupancy& occupancy, const Timetable& timetable) {
  Conflict conflict;
  for (const Slot& slot : occupancy.slots) {
    if (occupancy.is_held_up_by_us && timetable.time_s(slot.to_m) < kInfinity) continue;
    const double risk = slot_risk(slot, timetable);
    if (risk <= 0.0) continue;
    conflict.risk = std::max(conflict.risk, risk);
    if (risk >= kContactRisk && occupancy.other->evidence == Evidence::kTracked &&
        timetable.time_s(slot.to_m) == kInfinity)
      conflict.hit_s =
          std::min(conflict.hit_s, std::max(timetable.time_s(slot.from_m), slot.arrives_s));
    if (conflict.first == nullptr || slot.from_m < conflict.first->from_m) conflict.first = &slot;
  }
  if (occupancy.other->kind == ObjectClass::kPerson) {
    conflict.risk *= kPersonRatio;
  } else if (conflict.first == nullptr && !occupancy.slots.empty() && !occupancy.is_held_up_by_us &&
             alarm_risk(occupancy.slots.front(), timetable) > 0.0) {
    conflict = {alarm_risk(occupancy.slots.front(), timetable), &occupancy.slots.front()};
  }
  if (occupancy.other->evidence == Evidence::kGlimpsed && conflict.first != nullptr) {
    const std::optional<GiveWay>& stretch = conflict.first->give_way;
    conflict.risk = std::min(
        conflict.risk, stretch && stretch->is_junction() ? kGlimpsedAtJunctionRisk : kGlimpsedRisk);
  }
  return conflict;
}

/// `tried` is the stop of the plan that met the slot.
Stop stop_for(const Problem& problem, const Occupancy& occupancy, const Slot& slot,
              const Stop& tried) {
  const Prediction& other = *occupancy.other;
  const double here_m = problem.here_m();
  Stop stop{slot.from_m - kShortOfPathM,
            {Reason::kIntruder, other.kind, other.box.centre.direction,
             occupancy.slots.front().arrives_s}};
  if (occupancy.is_head_on &&
      !(slot.give_way && slot.give_way->kind == GiveWay::Kind::kOtherLane)) {
    // Each of the two may use its share of the road between them.
    const double share =
        std::max(problem.speed_mps() / (problem.speed_mps() + other.speed_mps), 0.5);
    stop.station_m = mix(here_m, occupancy.slots.front().from_m, share) - kShortOfHeadOnM;
    stop.cause.reason = Reason::kOncoming;
  } else if (slot.give_way) {
    const double soonest_m = here_m + problem.braking().distance_m(problem.speed_mps(), kFirmMps2);
    const double hold_m =
        slot.give_way->from_m - std::max(kShortOfHoldM, problem.driver().spacing.stop_line_short_m);
    stop.station_m = soonest_m < slot.give_way->from_m + kSureOverlapM
                         ? hold_m
                         : std::min(problem.speed_mps() < kCreepMps ? here_m : soonest_m,
                                    slot.from_m - kShortOfHoldM);
    // A long vehicle swings over the line itself, and then stopping there is not enough.
    if (tried.station_m < hold_m + kSameStopM && slot.from_m < hold_m)
      stop.station_m = slot.from_m - kShortOfPathM;
    stop.cause.reason =
        slot.give_way->kind == GiveWay::Kind::kOtherLane ? Reason::kPassingLane : Reason::kTraffic;
  }
  stop.station_m = std::max(stop.station_m, here_m - kSureOverlapM);
  return stop;
}

/// A stop that would leave the car standing in a junction is made before it, if it still can be.
Stop kept_out_of_junctions(const Problem& problem, Stop stop) {
  const double soonest_m =
      problem.here_m() + problem.braking().distance_m(problem.speed_mps(), kComfortableMps2);
  for (const GiveWay& stretch : problem.goal->give_ways) {
    if (stretch.kind == GiveWay::Kind::kJunction && stop.station_m > stretch.from_m &&
        stop.station_m < stretch.to_m && soonest_m < stretch.from_m + kSureOverlapM)
      stop.station_m = std::max(stretch.from_m - kShortOfHoldM, problem.here_m() - kSureOverlapM);
  }
  return stop;
}

Stop put_off_until(const Problem& problem, Stop stop, double refuge_m) {
  if (stop.cause.kind != ObjectClass::kPerson &&
      dot(stop.cause.direction, problem.model->own.pose.direction) < 0.0)
    stop.station_m = std::max(stop.station_m, refuge_m);
  return stop;
}

/// The risk of a stop that is made for another road user.
double stop_risk(const Problem& problem, const Stop& stop, std::span<const GiveWay> give_ways) {
  const Braking braking = problem.braking();
  // It aims well short, so it can overrun a little without harm.
  const double needed_mps2 = braking.needed_mps2(
      problem.speed_mps(), stop.station_m + kSureOverlapM / 2.0 - problem.here_m());
  double risk = braking_risk(problem, std::min(needed_mps2, braking.hardest_mps2)) *
                std::min(problem.speed_mps() / (2.0 * kUnderWayMps), 1.0);
  const double rest_m =
      std::max(stop.station_m, problem.here_m() + braking.shortest_m(problem.speed_mps()));
  for (const GiveWay& stretch : give_ways) {
    if (rest_m <= stretch.from_m + kShortOfHoldM || rest_m >= stretch.to_m) continue;
    const bool is_out = stretch.kind == GiveWay::Kind::kOtherLane &&
                        stretch.from_m < problem.here_m() && problem.speed_mps() > kCanBackOutMps;
    const double depth =
        std::min((rest_m - stretch.from_m - kShortOfHoldM) / (kWellInsideM - kShortOfHoldM), 1.0);
    const double pace = std::min(problem.speed_mps() / kCreepMps, 1.0);
    risk += is_out ? kStopOutOfLaneRisk : kStopInsideRisk * depth * pace;
  }
  return risk;
}

/// Returns whether it has lowered the ceilings.
bool creep_until_seen(const Problem& problem, std::span<const Occupancy> occupancies,
                      SpeedPlan& plan) {
  bool has_slowed = false;
  Ceilings& ceilings = plan.policy.ceilings;
  for (const Occupancy& occupancy : occupancies) {
    if (occupancy.other->evidence != Evidence::kHidden) continue;
    const Conflict conflict = find_conflict(occupancy, plan.timetable);
    // Someone who is out of sight is owed room to stop for us, not the full gap.
    if (conflict.risk < kContactRisk || !conflict.first->give_way) continue;
    const GiveWay& stretch = *conflict.first->give_way;
    const double to_m = std::min(conflict.first->from_m + kRowM, stretch.from_m + kLongestCreepM);
    // To slow down now would use up the gap that the car set off in.
    if (problem.here_m() > to_m ||
        (problem.here_m() > stretch.from_m - kRowM && problem.speed_mps() > kUnderWayMps))
      continue;
    for (std::size_t row = 0; row < ceilings.speeds_mps.size(); ++row) {
      const double station_m = ceilings.start_m + static_cast<double>(row) * kRowM;
      if (station_m > stretch.from_m - kRowM && station_m < to_m)
        ceilings.lower(row, kCreepMps, Reason::kCannotSee);
    }
    has_slowed = true;
  }
  return has_slowed;
}

/// The line is the car's to wait at. Whoever would swing over it has to allow for that.
bool waits_at_line(const Problem& problem, const Timetable& timetable) {
  const auto is_next = [&](const GiveWay& stretch) {
    return stretch.is_junction() && std::abs(stretch.from_m - problem.here_m()) < kWellInsideM;
  };
  return stands(timetable) &&
         std::any_of(problem.goal->give_ways.begin(), problem.goal->give_ways.end(), is_next);
}

/// Adds the plan's conflicts to its risk, and the stops that they suggest to `stops`.
void judge(const Problem& problem, std::span<const Occupancy> occupancies, SpeedPlan& plan,
           std::vector<Stop>& stops) {
  const Prediction* other = nullptr;
  double worst = 0.0;
  for (const Occupancy& occupancy : occupancies) {
    if (occupancy.other->evidence == Evidence::kHidden) continue;
    // A road user takes only one of its paths.
    if (std::exchange(other, occupancy.other) != occupancy.other)
      plan.risk += std::exchange(worst, 0.0);
    const Conflict conflict = find_conflict(occupancy, plan.timetable);
    if (conflict.first == nullptr) continue;
    worst = std::max(worst, conflict.risk);
    plan.hit_s = std::min(plan.hit_s, conflict.hit_s);
    const Stop stop = kept_out_of_junctions(
        problem, stop_for(problem, occupancy, *conflict.first, plan.policy.stop));
    const auto known = std::find_if(stops.begin(), stops.end(), [&](const Stop& one) {
      return std::abs(one.station_m - stop.station_m) < kSameStopM;
    });
    if (known == stops.end()) {
      if (stop.station_m < plan.policy.stop.station_m) stops.push_back(stop);
    } else if (stop.cause.time_s < known->cause.time_s) {
      known->cause = stop.cause;
    }
  }
  plan.risk += worst;
}

/// Of two equal risks the sooner stop wins, and of two plans without risk the later one. If both
/// are likely to hit something that comes into the way ahead, the risks differ only by guesses at
/// its course, while braking is sure to help.
bool is_better(const Problem& problem, const SpeedPlan& plan, const SpeedPlan& best) {
  const Stop& stop = plan.policy.stop;
  const bool stops_later = stop.station_m > best.policy.stop.station_m;
  const bool is_for_intruder_ahead =
      stop.cause.reason == Reason::kIntruder && stop.station_m > problem.here_m() - kSureOverlapM;
  if (is_for_intruder_ahead && std::min(plan.risk, best.risk) >= kContactRisk) return !stops_later;
  return plan.risk < best.risk || (plan.risk == best.risk && stops_later == (plan.risk == 0.0));
}

}  // namespace

double braking_risk(const Problem& problem, double needed_mps2) {
  const double hardest_mps2 = problem.braking().hardest_mps2;
  return kRiskPerMps2 * std::clamp(needed_mps2 - kComfortableMps2, 0.0, hardest_mps2) +
         kContactRisk * std::clamp(needed_mps2 / hardest_mps2 - 1.0, 0.0, 1.0);
}

SpeedPlan search_speed(const Problem& problem, SpeedPolicy policy,
                       std::span<const Occupancy> occupancies, std::span<const GiveWay> give_ways,
                       double refuge_m) {
  SpeedPlan free{std::move(policy), {}};
  free.timetable = roll_out(problem, free.policy);
  std::vector<Stop> stops;
  judge(problem, occupancies, free, stops);
  // The creeping may end at any moment, so a gap has to be there with it and without.
  if (creep_until_seen(problem, occupancies, free)) {
    free.timetable = roll_out(problem, free.policy);
    const double brisk_risk = std::exchange(free.risk, 0.0);
    // An emergency stop is only for what the car would really drive into.
    free.hit_s = kInfinity;
    judge(problem, occupancies, free, stops);
    free.risk = std::max(free.risk, brisk_risk);
  }
  SpeedPlan best = free;
  for (std::size_t i = 0; i < stops.size() && i < kMostTries; ++i) {
    std::stable_sort(stops.begin() + static_cast<std::ptrdiff_t>(i), stops.end(),
                     [](const Stop& a, const Stop& b) { return a.station_m < b.station_m; });
    const Stop stop =
        put_off_until(problem, stops[i], std::min(refuge_m, free.policy.stop.station_m));
    SpeedPlan plan{free.policy, {}, stop_risk(problem, stop, give_ways)};
    plan.policy.stop = stop;
    plan.timetable = roll_out(problem, plan.policy);
    if (!waits_at_line(problem, plan.timetable)) judge(problem, occupancies, plan, stops);
    if (is_better(problem, plan, best)) best = std::move(plan);
  }
  return best;
}

}  // namespace fourway::autonomy
