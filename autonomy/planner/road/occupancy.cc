#include "autonomy/planner/road/occupancy.h"

#include "autonomy/model/lane_association.h"
#include "autonomy/planner/gaps.h"
#include "autonomy/planner/road/followers.h"
#include "autonomy/prediction/timing.h"

namespace fourway::autonomy {
namespace {

constexpr double kHeadOnCosine = -0.8;
constexpr double kTurningWithinM = 10.0;
/// How far after a merge the car behind could still be closing on us.
constexpr double kCatchUpM = 20.0;
/// A driver would swerve round less of the car than this, rather than stop for it.
constexpr double kSwervedRoundM = 0.5;

/// The rules want two lengths from crossing traffic, and one for each 10 mph from a car behind.
constexpr double kCrossingGapLengths = 1.9;
constexpr double kFollowingGapMps = 10.0 * kMpsPerMph;
constexpr double kGapMarginM = 1.3;
/// Oncoming drivers must not have to brake for a car that is on their side.
constexpr double kOncomingGapS = 2.0;
constexpr double kPersonGapM = 3.5;
constexpr double kAfterS = 0.2;

/// A lead could brake this hard, and it takes this long to see that it does.
constexpr double kLeadBrakingMps2 = 7.0;
constexpr double kNoticingS = 0.65;
constexpr double kCarefulHeadwayS = 1.5;
/// Behind a lead this much slower than the limit, room is left to pull out.
constexpr double kSlowFraction = 0.5;

bool has_entered(const Problem& problem, const GiveWay& stretch) {
  return stretch.kind == GiveWay::Kind::kJunction &&
         problem.here_m() >= stretch.from_m + problem.body().front_overhang_m();
}

bool is_held_up_by_us(const Problem& problem, const Prediction& other,
                      std::span<const GiveWay> give_ways) {
  const auto is_inside = [&](const GiveWay& stretch) { return has_entered(problem, stretch); };
  if (other.kind == ObjectClass::kPerson ||
      std::none_of(give_ways.begin(), give_ways.end(), is_inside))
    return false;
  const Box ours = problem.body().footprint(problem.model->own.pose);
  const std::vector<PathSample>& samples = other.paths.front().samples;
  const auto blocked = std::find_if(samples.begin(), samples.end(), [&](const PathSample& sample) {
    return axis_gap_m(ours, other.box_at(sample)) < -kSwervedRoundM;
  });
  return blocked != samples.end() && blocked->along_m > unalarmed_gap_m(other.speed_mps);
}

/// The gap that keeps a way to stop even if the lead brakes as hard as a car can (Shalev-Shwartz
/// and others, 2017). Near a junction all expect to stop, and keep closer.
double following_gap_m(const Problem& problem, double station_m, double speed_mps) {
  const DriverProfile::Spacing& spacing = problem.driver().spacing;
  const double least_m = std::max(queue_gap_m(*problem.briefing), spacing.headway_s * speed_mps);
  const double limit_mps = problem.speed_limit_mps();
  if (problem.goal->junction_m < station_m + kSafetyAreaM && speed_mps < 2.0 * kFollowingGapMps)
    return least_m;
  const double safe_m =
      queue_gap_m(*problem.briefing) + speed_mps * kNoticingS +
      Braking(problem.briefing->vehicle, problem.model->own).shortest_m(speed_mps) -
      square(speed_mps) / (2.0 * kLeadBrakingMps2);
  // A profile that asks for a short headway gets it, and gives up that much of the guarantee.
  const double care = std::min(spacing.headway_s / kCarefulHeadwayS, 1.0);
  return std::max(
      {least_m, care * safe_m,
       speed_mps < kSlowFraction * limit_mps ? care * usual_stand_off_m(*problem.briefing) : 0.0});
}

std::optional<Lead> as_lead(const Problem& problem, const Prediction& other,
                            const PredictedPath& path, std::span<const Touch> touches,
                            double margin_m) {
  const auto goes_our_way = [](const Touch& touch) { return touch.alignment > kSameWayCosine; };
  const auto first = std::find_if(touches.begin(), touches.end(), goes_our_way);
  if (first == touches.end() || path.samples[first->sample].likely_s > kRightOfWayHorizonS)
    return std::nullopt;
  // Where it comes in at a slant, only its later samples show where its tail is.
  double station_m = kInfinity;
  double until_m = -kInfinity;
  for (auto touch = first; touch != touches.end() && goes_our_way(*touch); ++touch) {
    const double along_m = path.samples[touch->sample].along_m;
    if (along_m < path.samples[first->sample].along_m + kCatchUpM / 2.0)
      station_m =
          std::min(station_m, std::max(touch->from_m, problem.here_m()) + margin_m - along_m);
    until_m = touch->to_m;
  }
  if (station_m < problem.here_m()) return std::nullopt;
  return Lead{other.kind,
              station_m,
              other.speed_mps,
              other.acceleration_mps2,
              until_m - problem.body().length_m,
              following_gap_m(problem, station_m, other.speed_mps),
              queue_gap_m(*problem.briefing)};
}

double due_gap_m(const Problem& problem, const Prediction& other,
                 const std::optional<GiveWay>& give_way, bool is_merge, bool is_oncoming) {
  const double length_m = problem.body().length_m;
  if (other.kind == ObjectClass::kPerson) return kPersonGapM;
  if (!give_way || give_way->kind == GiveWay::Kind::kAllWayStop) return kLeastGapM;
  if (is_merge) return length_m * std::max(other.speed_mps / kFollowingGapMps, 1.0) + kGapMarginM;
  const double by_rule_m =
      kCrossingGapLengths * length_m +
      (is_oncoming && !give_way->is_junction() ? kOncomingGapS * other.speed_mps : 0.0);
  return std::max(by_rule_m, unalarmed_gap_m(other.speed_mps));
}

/// When it gets to a place on its path, by one of the guesses.
double time_at_s(const Prediction& other, const PredictedPath& path, double along_m,
                 double PathSample::*guess_s) {
  const auto after =
      std::partition_point(path.samples.begin(), path.samples.end(),
                           [&](const PathSample& sample) { return sample.along_m <= along_m; });
  if (after == path.samples.begin()) return along_m / std::max(other.speed_mps, 1.0);
  const PathSample& before = *(after - 1);
  if (after == path.samples.end() || (*after).*guess_s == kInfinity) return before.*guess_s;
  return mix(before.*guess_s, (*after).*guess_s,
             (along_m - before.along_m) / (after->along_m - before.along_m));
}

std::optional<GiveWay> give_way_at(const Touch& touch, std::span<const GiveWay> give_ways,
                                   bool is_merge) {
  // One who has gone on ahead and comes back the other way is not catching up.
  const double beyond_m = is_merge && touch.alignment > 0.0 ? kCatchUpM : 0.0;
  for (const GiveWay& stretch : give_ways) {
    if (touch.to_m > stretch.from_m && touch.from_m < stretch.to_m + beyond_m) return stretch;
  }
  return std::nullopt;
}

/// A rider who is leaving our way is no longer followed, but is still owed room.
bool is_followed_there(const Occupancy& occupancy, const Touch& touch, const PathSample& sample) {
  const std::optional<Lead>& lead = occupancy.lead;
  return lead && touch.alignment > kSameWayCosine &&
         (!is_vulnerable(occupancy.other->kind) ||
          lead->station_m + sample.along_m < lead->until_m - kPersonGapM);
}

bool has_to_be_heeded(const Problem& problem, const Prediction& other, const PredictedPath& path,
                      const PathSample& sample, const std::optional<GiveWay>& give_way) {
  // One who stands while the car is in the junction already is waiting for it to go, and holds up
  // those behind.
  const bool is_inside = give_way && has_entered(problem, *give_way);
  if (other.evidence == Evidence::kWaiting)
    return give_way && give_way->kind == GiveWay::Kind::kJunction && !is_inside;
  if (is_inside && sample.along_m > path.queues_at_m) return false;
  const bool is_ours = !give_way || !give_way->is_junction();
  if (is_ours && sample.along_m > path.gives_way_from_m) return false;
  return give_way ||
         (other.evidence == Evidence::kTracked && sample.soonest_s <= kRightOfWayHorizonS);
}

bool is_head_on(const Problem& problem, std::span<const Touch> touches) {
  return touches.front().alignment < kHeadOnCosine && touches.front().from_m > problem.here_m() &&
         std::any_of(touches.begin(), touches.end(), [&](const Touch& touch) {
           return touch.alignment < kHeadOnCosine && touch.from_m < problem.here_m();
         });
}

void add_slots(const Problem& problem, const PredictedPath& path, std::span<const Touch> touches,
               std::span<const GiveWay> give_ways, bool is_passed, Occupancy& occupancy) {
  const Prediction& other = *occupancy.other;
  const bool is_merge = std::any_of(touches.begin(), touches.end(), [](const Touch& touch) {
    return touch.alignment > kSameWayCosine;
  });
  for (const Touch& touch : touches) {
    const PathSample& sample = path.samples[touch.sample];
    const std::optional<GiveWay> give_way = give_way_at(touch, give_ways, is_merge);
    if (is_followed_there(occupancy, touch, sample) ||
        !has_to_be_heeded(problem, other, path, sample, give_way))
      continue;
    const bool is_last = touch.sample + 1 == path.samples.size();
    const PathSample& next = path.samples[is_last ? touch.sample : touch.sample + 1];
    const bool stays = is_last && path.ends_at_rest;
    // A driver who is being overtaken must not speed up, and the line already leaves a gap.
    const bool is_overtaken = is_passed && touch.alignment > kSameWayCosine && give_way &&
                              give_way->kind == GiveWay::Kind::kOtherLane;
    const double gap_m = is_overtaken ? kLeastGapM
                                      : due_gap_m(problem, other, give_way, is_merge,
                                                  touch.alignment < kHeadOnCosine);
    occupancy.slots.push_back(
        {touch.from_m, touch.to_m, sample.likely_s, stays ? kInfinity : next.likely_s,
         time_at_s(other, path, sample.along_m - gap_m,
                   is_overtaken ? &PathSample::likely_s : &PathSample::soonest_s),
         stays ? kInfinity : (sample.latest_s + next.latest_s) / 2.0 + kAfterS, give_way});
  }
}

bool overlap(const LaneSpan& a, const LaneSpan& b) {
  return a.lane == b.lane && a.from_m <= b.to_m && b.from_m <= a.to_m;
}

/// Whether the map has a path cross or join our route. One that only swings near it, as a bus does
/// that turns into the road we are leaving, must not be met but is owed no gap.
bool conflicts_with_route(const Problem& problem, const PredictedPath& path) {
  const auto is_on_way = [&](const LaneSpan& span) {
    return std::any_of(path.way.begin(), path.way.end(),
                       [&](const LaneSpan& one) { return overlap(one, span); });
  };
  for (const LanePath::Piece& piece : problem.route->path.pieces()) {
    if (is_on_way(piece.span)) return true;
    for (const ConflictZone& zone : problem.briefing->map->lanes[piece.span.lane].crossings) {
      if (overlap(zone.ours, piece.span) && is_on_way(zone.theirs)) return true;
    }
  }
  return path.way.empty();
}

bool may_lead(const Problem& problem, const Prediction& other, const PredictedPath& path,
              const Touch& first) {
  return other.evidence == Evidence::kTracked &&
         path.samples[first.sample].along_m <= path.gives_way_from_m &&
         (other.kind != ObjectClass::kPerson || is_on_road(*problem.briefing->map, other.box));
}

bool is_of_concern(const Problem& problem, const Prediction& other,
                   std::span<const GiveWay> give_ways) {
  return (other.evidence == Evidence::kTracked || !give_ways.empty()) &&
         !is_follower(problem, other, give_ways);
}

/// The stretches at which one path is owed a gap. Nothing if the path does not count at all.
std::optional<std::span<const GiveWay>> owed_to(const Problem& problem, const PredictedPath& path,
                                                std::span<const GiveWay> all,
                                                std::span<const GiveWay> out_of_lane) {
  if (out_of_lane.size() == all.size() || !conflicts_with_route(problem, path)) return out_of_lane;
  // At a junction a driver who goes straight on after all is slow, and has time to see us.
  if (path.is_unlikely) return std::nullopt;
  return all;
}

}  // namespace

std::vector<Occupancy> find_occupancies(const Problem& problem, const Sweep& sweep,
                                        std::span<const GiveWay> give_ways,
                                        std::span<const Prediction* const> passed) {
  std::vector<Occupancy> occupancies;
  if (problem.predictions->empty()) return occupancies;
  const SweepIndex index(sweep, give_ways);
  std::vector<GiveWay> out_of_lane;
  std::remove_copy_if(give_ways.begin(), give_ways.end(), std::back_inserter(out_of_lane),
                      std::mem_fn(&GiveWay::is_junction));
  for (const Prediction& other : *problem.predictions) {
    if (!is_of_concern(problem, other, give_ways)) continue;
    const bool is_passed = std::find(passed.begin(), passed.end(), &other) != passed.end();
    const bool is_held_up = is_held_up_by_us(problem, other, give_ways);
    for (const PredictedPath& path : other.paths) {
      std::vector<Touch> touches = find_touches(problem, index, other, path);
      drop_touches_from_behind(problem, path, touches);
      // One who waits in our way is a blocker already.
      if (touches.empty() || (other.evidence == Evidence::kWaiting && touches.front().sample == 0))
        continue;
      Occupancy occupancy{.other = &other, .is_held_up_by_us = is_held_up};
      // One who is turning only sweeps over our way, and is waited for where the car is.
      occupancy.is_head_on = path.turn_m > kTurningWithinM && is_head_on(problem, touches);
      if (!is_passed && may_lead(problem, other, path, touches.front()))
        occupancy.lead = as_lead(problem, other, path, touches, margin_for_m(problem, other));
      if (const auto owed = owed_to(problem, path, give_ways, out_of_lane))
        add_slots(problem, path, touches, *owed, is_passed, occupancy);
      if (occupancy.lead || !occupancy.slots.empty()) occupancies.push_back(std::move(occupancy));
    }
  }
  return occupancies;
}

}  // namespace fourway::autonomy
