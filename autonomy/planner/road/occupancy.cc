#include "autonomy/planner/road/occupancy.h"

#include "autonomy/model/lane_association.h"
#include "autonomy/planner/gaps.h"
#include "autonomy/prediction/timing.h"

namespace fourway::autonomy {
namespace {

/// Bodies that come nearer than this conflict: with a vehicle on the open road, with one that has
/// the right of way, and with a person or a rider.
constexpr double kMarginM = 0.65;
constexpr double kGiveWayMarginM = 1.05;
constexpr double kVulnerableMarginM = 1.5;
/// A long vehicle may swing wider than its way, while it turns.
constexpr double kSwingMarginM = 1.4;
/// A car this slow can wait for the wider margin at no cost.
constexpr double kCrawlMps = 1.5;

constexpr double kSteppingOutS = 1.2;
constexpr double kHeadOnCosine = -0.8;
constexpr double kTurningWithinM = 10.0;
/// Where the car has the right of way, nothing later than this is acted on.
constexpr double kHorizonS = 6.5;
/// How far after a merge the car behind could still be closing on us.
constexpr double kCatchUpM = 20.0;
/// A change of lane has begun after this distance, and the car is in the way after this time more.
constexpr double kBegunM = 2.0;
constexpr double kGettingOverS = 1.5;
/// A driver would swerve round less of the car than this, rather than stop for it.
constexpr double kInTheWayM = 0.5;

/// The rules want two lengths from crossing traffic, and one for each 10 mph from a car behind.
constexpr double kCrossingGapLengths = 1.9;
constexpr double kFollowingGapMps = 10.0 * kMpsPerMph;
constexpr double kGapMarginM = 1.3;
/// Oncoming drivers must not have to brake for a car that is on their side.
constexpr double kOncomingGapS = 2.0;
constexpr double kLeastGapM = 2.0;
constexpr double kPersonGapM = 3.5;
constexpr double kAfterS = 0.2;

/// A lead could brake this hard, and it takes this long to see that it does.
constexpr double kLeadBrakingMps2 = 7.0;
constexpr double kNoticingS = 0.65;
constexpr double kCarefulHeadwayS = 1.5;
/// Behind a lead this much slower than the limit, room is left to pull out.
constexpr double kSlowFraction = 0.5;
constexpr double kSafetyAreaM = 30.0;
constexpr std::size_t kChunkBodies = 6;

/// The stations at which our body is too near to one sample of a path.
struct Touch {
  std::size_t sample;
  double from_m;
  double to_m;
  double alignment;
};

/// Finds where a sweep comes near a box, a few bodies at a time.
class SweepIndex {
 public:
  SweepIndex(const Sweep& sweep, std::span<const GiveWay> give_ways) : sweep_(&sweep) {
    for (std::size_t first = 0; first < sweep.bodies.size(); first += kChunkBodies) {
      const std::size_t end = std::min(first + kChunkBodies, sweep.bodies.size());
      const Pose frame = sweep.bodies[(first + end) / 2].centre;
      Bounds local;
      for (std::size_t i = first; i < end; ++i) {
        for (const Vec2 corner : sweep.bodies[i].corners()) local.add(frame.to_local(corner));
      }
      const Box box{{frame.to_world(local.centre()), frame.direction},
                    local.size().x / 2.0,
                    local.size().y / 2.0};
      chunks_.push_back({box, box.radius_m(), first, end});
    }
    for (const double station_m : sweep.stations_m) {
      const bool gives_way =
          std::any_of(give_ways.begin(), give_ways.end(), [&](const GiveWay& stretch) {
            return stretch.is_junction() && station_m > stretch.from_m && station_m < stretch.to_m;
          });
      margins_m_.push_back(gives_way ? kGiveWayMarginM : kMarginM);
    }
  }

  /// Adds one touch for each time that the sweep passes the box.
  void find(const Box& box, double radius_m, double least_margin_m, std::size_t sample,
            std::vector<Touch>& touches) const {
    const double most_m = std::max(least_margin_m, kGiveWayMarginM);
    std::optional<std::size_t> last;
    for (const Chunk& chunk : chunks_) {
      if (norm_squared(chunk.box.centre.position - box.centre.position) >
              square(chunk.radius_m + radius_m + most_m) ||
          axis_gap_m(chunk.box, box) > most_m)
        continue;
      for (std::size_t i = chunk.first; i < chunk.end; ++i) {
        if (excess_m(i, box, least_margin_m) >= 0.0) continue;
        if (!last || *last + 1 != i) {
          if (last) touches.back().to_m = edge_m(*last, *last + 1, box, least_margin_m);
          touches.push_back({sample,
                             i == 0 ? sweep_->stations_m[0] + excess_m(0, box, least_margin_m)
                                    : edge_m(i, i - 1, box, least_margin_m),
                             0.0, dot(sweep_->bodies[i].centre.direction, box.centre.direction)});
        }
        last = i;
      }
    }
    if (last)
      touches.back().to_m =
          edge_m(*last, std::min(*last + 1, margins_m_.size() - 1), box, least_margin_m);
  }

 private:
  struct Chunk {
    Box box;
    double radius_m;
    std::size_t first;
    std::size_t end;
  };

  [[nodiscard]] double excess_m(std::size_t body, const Box& box, double least_margin_m) const {
    return axis_gap_m(sweep_->bodies[body], box) - std::max(margins_m_[body], least_margin_m);
  }
  /// The station between a body that is too near and one that is not.
  [[nodiscard]] double edge_m(std::size_t inside, std::size_t outside, const Box& box,
                              double least_margin_m) const {
    const double within_m = -excess_m(inside, box, least_margin_m);
    const double beyond_m = std::max(excess_m(outside, box, least_margin_m), 0.0);
    return mix(sweep_->stations_m[inside], sweep_->stations_m[outside],
               within_m / (within_m + beyond_m));
  }

  const Sweep* sweep_;
  std::vector<Chunk> chunks_;
  std::vector<double> margins_m_;
};

bool comes_up_behind(const Box& ours, const Prediction& other) {
  return std::any_of(other.paths.begin(), other.paths.end(), [&](const PredictedPath& path) {
    return std::any_of(path.samples.begin(), path.samples.end(), [&](const PathSample& sample) {
      const Vec2 local = ours.centre.to_local(sample.pose.position);
      return sample.along_m > ours.half_length_m && std::abs(local.x) < ours.half_length_m &&
             std::abs(local.y) < ours.half_width_m &&
             dot(sample.pose.direction, ours.centre.direction) > kSameWayCosine &&
             ours.centre.to_local(other.box.centre.position).x < 0.0;
    });
  });
}

/// A follower stays one while the car is out of the lane, unless it is drawing level or closing
/// fast.
bool is_following_us(const Problem& problem, const Prediction& other) {
  const Box ours = problem.body().footprint(problem.model->own.pose);
  if (comes_up_behind(ours, other)) return true;
  const double gap_m = -ours.centre.to_local(other.box.front()).x - ours.half_length_m;
  if (std::abs(problem.route->left_m) < ours.half_width_m || gap_m < kLeastGapM ||
      gap_m < unalarmed_gap_m(std::max(other.speed_mps - problem.speed_mps(), 0.0)))
    return false;
  const Pose lane =
      problem.route->path.pose_at(problem.here_m() - problem.body().wheelbase_m / 2.0);
  return comes_up_behind(
      {lane, ours.half_length_m, problem.route->path.lane_at(problem.here_m()).width_m / 2.0},
      other);
}

/// Once a change of lane has begun, giving it up leaves the car astride the line. So one who comes
/// up in the new lane is a follower if it has ample room to slow, or has to for our nose anyway.
/// One who is too fast for that will swerve round the nose, which must then stay where it is.
bool follows_into_new_lane(const Problem& problem, const Prediction& other,
                           std::span<const GiveWay> give_ways) {
  const auto is_begun = [&](const GiveWay& stretch) {
    return stretch.kind == GiveWay::Kind::kLaneChange &&
           problem.here_m() > stretch.from_m + kBegunM &&
           problem.route->path.lane_at(problem.here_m()).kind == LaneKind::kChange;
  };
  const Box ours = problem.body().footprint(problem.model->own.pose);
  const double gap_m = -ours.centre.to_local(other.box.front()).x - ours.half_length_m;
  if (gap_m < 0.0 || dot(other.box.centre.direction, ours.centre.direction) < kSameWayCosine ||
      std::none_of(give_ways.begin(), give_ways.end(), is_begun))
    return false;
  const double closing_mps = positive_part(other.speed_mps - problem.speed_mps());
  if (gap_m > unalarmed_gap_m(other.speed_mps) + kGettingOverS * closing_mps) return true;
  const std::vector<PathSample>& samples = other.paths.front().samples;
  return can_stop_within(closing_mps, gap_m) &&
         std::any_of(samples.begin(), samples.end(), [&](const PathSample& sample) {
           return axis_gap_m(ours, other.box_at(sample)) < kGiveWayMarginM;
         });
}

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
    return axis_gap_m(ours, other.box_at(sample)) < -kInTheWayM;
  });
  return blocked != samples.end() && blocked->along_m > unalarmed_gap_m(other.speed_mps);
}

/// The gap that keeps a way to stop even if the lead brakes as hard as a car can (Shalev-Shwartz
/// and others, 2017). Near a junction all expect to stop, and keep closer.
double following_gap_m(const Problem& problem, double station_m, double speed_mps) {
  const DriverProfile::Spacing& spacing = problem.driver().spacing;
  const double least_m = std::max(queue_gap_m(*problem.briefing), spacing.headway_s * speed_mps);
  const double limit_mps =
      problem.briefing->mission.speed_limit_mps(problem.route->path.lane_at(problem.here_m()));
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
  if (first == touches.end() || path.samples[first->sample].likely_s > kHorizonS)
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
  return give_way || (other.evidence == Evidence::kTracked && sample.soonest_s <= kHorizonS);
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

double margin_for_m(const Problem& problem, const Prediction& other) {
  if (is_vulnerable(other.kind)) return kVulnerableMarginM;
  if (problem.speed_mps() < kCrawlMps) return kGiveWayMarginM;
  return other.is_turning && other.box.half_length_m > kLongHalfM ? kSwingMarginM : kMarginM;
}

/// Most who walk towards a kerb stop or turn at it. They are looked ahead for only as long as the
/// car would need to stop for one who does not.
double horizon_for_person_s(const Problem& problem, const Prediction& person) {
  if (person.speed_mps > kWalkingMps || is_on_road(*problem.briefing->map, person.box))
    return kHorizonS;
  return std::min(kSteppingOutS + problem.speed_mps() / problem.driver().speed.deceleration_mps2,
                  kHorizonS);
}

std::vector<Touch> find_touches(const Problem& problem, const SweepIndex& index,
                                const Prediction& other, const PredictedPath& path) {
  const bool is_person = other.kind == ObjectClass::kPerson;
  const double radius_m = other.box.radius_m();
  const double margin_m = margin_for_m(problem, other);
  const double horizon_s = is_person ? horizon_for_person_s(problem, other) : kInfinity;
  std::vector<Touch> touches;
  for (std::size_t i = 0; i < path.samples.size() && path.samples[i].soonest_s < horizon_s; ++i) {
    const Box box = other.box_at(path.samples[i]);
    const std::size_t before = touches.size();
    index.find(box, radius_m, margin_m, i, touches);
    // People on the sidewalk are owed no more room than a vehicle.
    if (!is_person || touches.size() == before || is_on_road(*problem.briefing->map, box)) continue;
    touches.resize(before);
    index.find(box, radius_m, kMarginM, i, touches);
  }
  return touches;
}

/// A path that comes round a corner, or round the block, and up behind the car is a follower's from
/// there on.
void drop_touches_from_behind(const Problem& problem, const PredictedPath& path,
                              std::vector<Touch>& touches) {
  const Box ours = problem.body().footprint(problem.model->own.pose);
  const auto is_from_behind = [&](const Touch& touch) {
    const Vec2 local = ours.centre.to_local(path.samples[touch.sample].pose.position);
    return touch.alignment > kSameWayCosine && local.x < -ours.half_length_m &&
           std::abs(local.y) < ours.half_width_m;
  };
  touches.erase(std::find_if(touches.begin(), touches.end(), is_from_behind), touches.end());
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
         !is_following_us(problem, other) && !follows_into_new_lane(problem, other, give_ways);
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
