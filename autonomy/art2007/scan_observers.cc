#include "autonomy/art2007/scan_observers.h"

#include <set>

#include "autonomy/art2007/blind_spots.h"

namespace fourway::autonomy::art2007 {
namespace {

constexpr double kRangeM = 80.0;
/// Only what is in the middle half of a lane counts as being in it.
constexpr double kLaneWidthFraction = 0.5;
/// For other lanes a little more, since only the near side of a car shows.
constexpr double kOtherLaneWidthFraction = 0.8;
/// A car that waits at a stop line may have its nose this far over.
constexpr double kOverLineM = 1.0;

/// The places along `span` of the points that lie in that lane.
std::vector<double> alongs_in(const RoadMap& map, const LaneSpan& span,
                              std::span<const Vec2> points, double width_fraction) {
  const Lane& lane = map.lanes[span.lane];
  const double reach_m = width_fraction * lane.width_m / 2.0;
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

/// The stop lines, other than ours, of the intersection that the car has stopped at.
std::vector<NodeId> other_stops(const ObserverContext& context) {
  const std::optional<HoldLine>& gate = context.intent->gate;
  if (!gate || !gate->stop) return {};
  const std::optional<IntersectionId> at = context.map().nodes[*gate->stop].intersection;
  if (!at) return {};
  std::vector<NodeId> stops = context.map().intersections[*at].stops;
  std::erase(stops, *gate->stop);
  return stops;
}

/// Every crossing that some way on from the gate has, whichever of them the route takes.
std::vector<const ConflictZone*> possible_crossings(const ObserverContext& context,
                                                    const HoldLine& gate) {
  const RoadMap& map = context.map();
  std::vector<const ConflictZone*> crossings;
  crossings.reserve(gate.crossings.size());
  for (const PathConflict& at : gate.crossings) crossings.push_back(&at.crossing);
  constexpr double kSamePlaceM = 6.0;
  const LanePosition here = context.route->path.position_at(gate.hold_m - kSamePlaceM);
  for (const LaneId branch : map.lanes[here.lane].branches) {
    const Lane& exit = map.lanes[branch];
    if (exit.kind != LaneKind::kExit || !exit.source ||
        std::abs(exit.source->along_m - here.along_m - kSamePlaceM) > kSamePlaceM) {
      continue;
    }
    for (const ConflictZone& crossing : exit.crossings) {
      if (crossing.kind != ConflictKind::kDiverge) crossings.push_back(&crossing);
    }
  }
  return crossings;
}

}  // namespace

void ScanObservers::observe_own_lane(const ObserverContext& context, std::span<const Vec2> points,
                                     Observations& all) {
  const RoutePlan& route = *context.route;
  const double tail_m = route.bumper_m - context.body().length_m;
  std::optional<double> ahead_m;
  std::optional<double> behind_m;
  for (const LanePath::Piece& piece : route.path.pieces()) {
    const bool is_first = &piece == &route.path.pieces().front();
    const LaneSpan span{
        piece.span.lane,
        std::max(is_first ? 0.0 : piece.span.from_m, piece.along_m(tail_m - kRangeM)),
        std::min(piece.span.to_m, piece.along_m(route.bumper_m + kRangeM))};
    if (span.length_m() <= 0.0) continue;
    for (const double along_m : alongs_in(context.map(), span, points, kLaneWidthFraction)) {
      const double station_m = piece.station_m(along_m);
      if (station_m > route.bumper_m) keep_least(ahead_m, station_m - route.bumper_m);
      if (station_m < tail_m) keep_least(behind_m, tail_m - station_m);
    }
  }
  own_.ahead.update(ahead_m, context.now);
  own_.behind.update(behind_m, context.now);
  const double own_mps = context.perception->odometry().speed_mps;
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

Observation ScanObservers::observe_adjacent(const ObserverContext& context,
                                            std::span<const Vec2> points, Side side) {
  BothWays& trackers = adjacent_[static_cast<std::size_t>(side)];
  const RoutePlan& route = *context.route;
  const std::optional<Neighbour>& beside = route.neighbour(side);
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
           context.map(), {abreast.lane, abreast.along_m - kRangeM, abreast.along_m + kRangeM},
           points, kOtherLaneWidthFraction)) {
    const double forward_m = (along_m - abreast.along_m) * (beside->is_oncoming ? -1.0 : 1.0);
    keep_least(forward_m > 0.0 ? ahead_m : behind_m, std::abs(forward_m));
  }
  trackers.ahead.update(ahead_m, context.now);
  trackers.behind.update(behind_m, context.now);
  for (const LaneTracker* tracker : {&trackers.ahead, &trackers.behind}) {
    const double distance_m = tracker->distance_m().value_or(kInfinity);
    if (distance_m < context.body().length_m) observation.add_threat(distance_m, 0.0);
    if (tracker->time_to_collision_s() < context.briefing->driver.timers.clear_gap_s) {
      observation.add_threat(distance_m, tracker->time_to_collision_s());
    }
  }
  if (observation.is_clear && ahead_m) observation.distance_m = *ahead_m;
  if (!has_data_along(context, abreast, kRangeM)) observation.add_threat(0.0, 0.0, true);
  return observation;
}

Observation ScanObservers::observe_merging(const ObserverContext& context,
                                           std::span<const Vec2> points) {
  const RoadMap& map = context.map();
  Observation observation;
  const std::optional<HoldLine>& gate = context.intent->gate;
  // The paper's observer starts looking only once the car has stopped.
  constexpr double kAtGateM = 3.0;
  if (!gate || gate->hold_m - context.route->bumper_m > kAtGateM) {
    crossing_.clear();
    observation.is_clear = false;
    return observation;
  }
  observation.is_applicable = true;
  std::set<std::pair<LaneId, double>> watched;
  for (const ConflictZone* crossing : possible_crossings(context, *gate)) {
    const LaneSpan& theirs = crossing->theirs;
    if (!watched.emplace(theirs.lane, theirs.to_m).second) continue;
    std::optional<double> nearest_m;
    for (Upstream stretch : upstream_of(map, {theirs.lane, theirs.to_m}, kRangeM)) {
      if (stretch.starts_at_stop) stretch.span.from_m += kOverLineM;
      for (const double along_m : alongs_in(map, stretch.span, points, kOtherLaneWidthFraction)) {
        keep_least(nearest_m, stretch.distance_from_m(along_m));
      }
    }
    LaneTracker& tracker = crossing_[{theirs.lane, theirs.to_m}];
    tracker.update(nearest_m, context.now);
    const double short_m = tracker.distance_m().value_or(kInfinity) - theirs.length_m();
    const double closing_mps = -tracker.rate_mps().value_or(0.0);
    Observation lane;
    if (!tracker.is_standing() && tracker.time_to_collision_s() < kInfinity) {
      const double time_s = closing_mps > 0.0 ? std::max(short_m, 0.0) / closing_mps : 0.0;
      if (time_s < context.briefing->driver.timers.clear_gap_s) lane.add_threat(short_m, time_s);
    }
    if (!has_data_along(context, {theirs.lane, theirs.to_m}, kRangeM))
      lane.add_threat(0.0, 0.0, true);
    observation.add_lane({theirs.lane, theirs.to_m}, lane);
  }
  return observation;
}

Observation ScanObservers::observe_precedence(const ObserverContext& context,
                                              const FusedScan& scan) {
  Observation observation;
  observation.is_clear = false;
  if (!context.intent->stopped_at) {
    precedence_ = {};
    return observation;
  }
  precedence_.update(scan, context.map(), other_stops(context));
  observation.is_applicable = true;
  observation.is_clear = precedence_.is_clear();
  observation.count = precedence_.cars_ahead();
  return observation;
}

Observations ScanObservers::observe(const ObserverContext& context) {
  Observations all;
  if (context.route->path.empty()) return all;
  const FusedScan scan = scan_grid(context.perception->grid(), context.perception->odometry().pose);
  std::vector<Vec2> points;
  for (const std::optional<Vec2>& point : scan.nearest) {
    if (point) points.push_back(*point);
  }
  observe_own_lane(context, points, all);
  all.adjacent_left = observe_adjacent(context, points, Side::kLeft);
  all.adjacent_right = observe_adjacent(context, points, Side::kRight);
  all.merging = observe_merging(context, points);
  all.intersection = observe_precedence(context, scan);
  return all;
}

}  // namespace fourway::autonomy::art2007
