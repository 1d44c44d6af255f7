#include "autonomy/observers/scan_observers.h"

#include <set>

#include "autonomy/observers/blind_spots.h"

namespace fourway::autonomy {
namespace {

constexpr double kRangeM = 80.0;
/// Only what is in the middle half of a lane counts as being in it.
constexpr double kLaneWidthShare = 0.5;
/// For other lanes a little more, since only the near side of a car shows.
constexpr double kOtherLaneWidthShare = 0.8;
/// A car that waits at a stop line may have its nose this far over.
constexpr double kOverLineM = 1.0;

/// The places along `span` of the points that lie in that lane.
std::vector<double> alongs_in(const RoadMap& map, const LaneSpan& span,
                              std::span<const Vec2> points, double width_share) {
  const Lane& lane = map.lanes[span.lane];
  const double reach_m = width_share * lane.width_m / 2.0;
  constexpr double kProbeM = 6.0;
  Bounds bounds;
  for (int i = 0; span.from_m + (i - 1) * kProbeM < span.to_m; ++i)
    bounds.add(lane.centre.point_at(span.from_m + i * kProbeM));
  bounds = bounds.grown(reach_m + 1.0);
  std::vector<double> alongs_m;
  for (const Vec2 point : points) {
    if (!bounds.contains(point)) continue;
    const CurvePosition at = lane.centre.project(point, span.from_m, span.to_m);
    if (at.distance_m < reach_m && at.is_abreast() && span.holds(at.along_m))
      alongs_m.push_back(at.along_m);
  }
  return alongs_m;
}

void keep_least(std::optional<double>& least, double value) {
  least = std::min(value, least.value_or(value));
}

/// Every crossing that some way on from the gate has, whichever of them the route takes.
std::vector<const Crossing*> possible_crossings(const Lookout& lookout, const Gate& gate) {
  const RoadMap& map = lookout.map();
  std::vector<const Crossing*> crossings;
  crossings.reserve(gate.crossings.size());
  for (const PathCrossing& at : gate.crossings) crossings.push_back(at.crossing);
  constexpr double kSamePlaceM = 6.0;
  const LanePosition here = lookout.course->path.position_at(gate.hold_m - kSamePlaceM);
  for (const LaneId branch : map.lanes[here.lane].branches) {
    const Lane& exit = map.lanes[branch];
    if (exit.kind != LaneKind::kExit || !exit.source ||
        std::abs(exit.source->along_m - here.along_m - kSamePlaceM) > kSamePlaceM) {
      continue;
    }
    for (const Crossing& crossing : exit.crossings) {
      if (crossing.kind != CrossingKind::kDiverge) crossings.push_back(&crossing);
    }
  }
  return crossings;
}

}  // namespace

void ScanObservers::observe_own_lane(const Lookout& lookout, std::span<const Vec2> points,
                                     Observations& all) {
  const Course& course = *lookout.course;
  const double tail_m = course.bumper_m - lookout.body().length_m;
  std::optional<double> ahead_m;
  std::optional<double> behind_m;
  for (const LanePath::Piece& piece : course.path.pieces()) {
    const bool is_first = &piece == &course.path.pieces().front();
    const LaneSpan span{
        piece.span.lane,
        std::max(is_first ? 0.0 : piece.span.from_m, piece.along_m(tail_m - kRangeM)),
        std::min(piece.span.to_m, piece.along_m(course.bumper_m + kRangeM))};
    if (span.length_m() <= 0.0) continue;
    for (const double along_m : alongs_in(lookout.map(), span, points, kLaneWidthShare)) {
      const double station_m = piece.station_m(along_m);
      if (station_m > course.bumper_m) keep_least(ahead_m, station_m - course.bumper_m);
      if (station_m < tail_m) keep_least(behind_m, tail_m - station_m);
    }
  }
  own_.ahead.update(ahead_m, lookout.now);
  own_.behind.update(behind_m, lookout.now);
  const double own_mps = lookout.perception->odometry().speed_mps;
  const auto report = [&](const LaneTracker& tracker, double sign) {
    Observation observation;
    observation.is_applicable = true;
    observation.is_clear = !tracker.distance_m();
    observation.distance_m = tracker.distance_m().value_or(kInfinity);
    observation.time_s = tracker.time_to_collision_s();
    observation.speed_mps = tracker.rate_mps() ? own_mps + sign * *tracker.rate_mps() : 0.0;
    return observation;
  };
  all.nearest_forward = report(own_.ahead, 1.0);
  all.nearest_backward = report(own_.behind, -1.0);
}

Observation ScanObservers::observe_adjacent(const Lookout& lookout, std::span<const Vec2> points,
                                            Side side) {
  BothWays& trackers = adjacent_[static_cast<std::size_t>(side)];
  const Course& course = *lookout.course;
  const std::optional<Neighbour>& beside =
      course.path.section_at(course.front_axle_m).edge(side).neighbour;
  Observation observation;
  if (!beside) {
    trackers = {};
    return observation;
  }
  observation.is_applicable = true;
  const LanePosition abreast = beside->abreast;
  std::optional<double> ahead_m;
  std::optional<double> behind_m;
  for (const double along_m : alongs_in(
           lookout.map(), {abreast.lane, abreast.along_m - kRangeM, abreast.along_m + kRangeM},
           points, kOtherLaneWidthShare)) {
    const double forward_m = (along_m - abreast.along_m) * (beside->is_oncoming ? -1.0 : 1.0);
    keep_least(forward_m > 0.0 ? ahead_m : behind_m, std::abs(forward_m));
  }
  trackers.ahead.update(ahead_m, lookout.now);
  trackers.behind.update(behind_m, lookout.now);
  for (const LaneTracker* tracker : {&trackers.ahead, &trackers.behind}) {
    const double distance_m = tracker->distance_m().value_or(kInfinity);
    if (distance_m < lookout.body().length_m) observation.add_threat(distance_m, 0.0);
    if (tracker->time_to_collision_s() < lookout.briefing->driver.timers.clear_gap_s) {
      observation.add_threat(distance_m, tracker->time_to_collision_s());
    }
  }
  if (observation.is_clear && ahead_m) observation.distance_m = *ahead_m;
  if (!has_data_along(lookout, abreast, kRangeM)) observation.add_threat(0.0, 0.0, true);
  return observation;
}

Observation ScanObservers::observe_merging(const Lookout& lookout, std::span<const Vec2> points) {
  const RoadMap& map = lookout.map();
  Observation observation;
  const Gate* gate = lookout.near_gate();
  // The paper's observer starts looking only once the car has stopped.
  constexpr double kAtGateM = 3.0;
  if (gate == nullptr || gate->hold_m - lookout.course->bumper_m > kAtGateM) {
    crossing_.clear();
    observation.is_clear = false;
    return observation;
  }
  observation.is_applicable = true;
  std::set<std::pair<LaneId, double>> watched;
  for (const Crossing* crossing : possible_crossings(lookout, *gate)) {
    const LaneSpan& theirs = crossing->theirs;
    if (!watched.emplace(theirs.lane, theirs.to_m).second) continue;
    std::optional<double> nearest_m;
    for (Upstream stretch : upstream_of(map, {theirs.lane, theirs.to_m}, kRangeM)) {
      if (stretch.starts_at_stop) stretch.span.from_m += kOverLineM;
      for (const double along_m : alongs_in(map, stretch.span, points, kOtherLaneWidthShare)) {
        keep_least(nearest_m, stretch.distance_from_m(along_m));
      }
    }
    LaneTracker& tracker = crossing_[{theirs.lane, theirs.to_m}];
    tracker.update(nearest_m, lookout.now);
    const double short_m = tracker.distance_m().value_or(kInfinity) - theirs.length_m();
    const double closing_mps = -tracker.rate_mps().value_or(0.0);
    Observation lane;
    if (!tracker.is_standing() && tracker.time_to_collision_s() < kInfinity) {
      const double time_s = closing_mps > 0.0 ? std::max(short_m, 0.0) / closing_mps : 0.0;
      if (time_s < lookout.briefing->driver.timers.clear_gap_s) lane.add_threat(short_m, time_s);
    }
    if (!has_data_along(lookout, {theirs.lane, theirs.to_m}, kRangeM))
      lane.add_threat(0.0, 0.0, true);
    observation.add_lane({theirs.lane, theirs.to_m}, lane);
  }
  return observation;
}

Observation ScanObservers::observe_precedence(const Lookout& lookout, const FusedScan& scan) {
  Observation observation;
  observation.is_clear = false;
  if (!lookout.intent->stopped_at) {
    precedence_ = {};
    return observation;
  }
  precedence_.update(scan, lookout.map(), other_stops(lookout));
  observation.is_applicable = true;
  observation.is_clear = precedence_.is_clear();
  observation.count = precedence_.cars_ahead();
  return observation;
}

Observations ScanObservers::observe(const Lookout& lookout) {
  Observations all;
  if (lookout.course->path.empty()) return all;
  const FusedScan scan = scan_grid(lookout.perception->grid(), lookout.perception->odometry().pose);
  std::vector<Vec2> points;
  for (const std::optional<Vec2>& point : scan.nearest) {
    if (point) points.push_back(*point);
  }
  observe_own_lane(lookout, points, all);
  all.adjacent_left = observe_adjacent(lookout, points, Side::kLeft);
  all.adjacent_right = observe_adjacent(lookout, points, Side::kRight);
  all.merging = observe_merging(lookout, points);
  all.intersection = observe_precedence(lookout, scan);
  return all;
}

}  // namespace fourway::autonomy
