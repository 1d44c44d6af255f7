#include "autonomy/art2007/track_observers.h"

#include <utility>

#include "autonomy/art2007/blind_spots.h"
#include "autonomy/art2007/gap_observer.h"

namespace fourway::autonomy {
namespace {

constexpr double kInLaneM = 2.2;
/// Oncoming cars swing wide in bends, so they must be further in to count.
constexpr double kOncomingInLaneM = 1.7;
constexpr double kAheadM = 80.0;
constexpr double kBehindM = 35.0;
constexpr double kProbeStepM = 5.0;
constexpr double kAlongLaneCosine = 0.7;

/// A pass takes about this long and this far, from pulling out to being back in lane.
constexpr double kPassS = 9.0;
constexpr double kPassM = 35.0;
constexpr double kAlongsideM = 8.0;
constexpr double kOvertakenS = 6.0;

/// A car whose nose is in this stretch round a stop line, and that is this slow, is waiting there.
constexpr double kShortOfLineM = 2.3;
constexpr double kOverLineM = 1.5;
constexpr double kWaitingMps = 0.35;
constexpr Tick kGoneTicks = to_ticks(0.4);
/// A car with the right of way that waits for the same gap gets this long to take it.
constexpr Tick kLetGoFirstTicks = to_ticks(7.0);
/// Our estimate of when a car stopped is good to about this. In doubt, the other car goes first
/// only if it is on the right, as it would on a tie.
constexpr Tick kTieTicks = to_ticks(0.4);
constexpr Tick kRightTieTicks = to_ticks(0.8);

/// A track's place relative to the path, if it is near it.
std::optional<CurvePosition> place_on_path(const RoutePlan& route, Vec2 point) {
  std::optional<double> guess_m;
  double nearest_m2 = square(kProbeStepM);
  const double last_m = std::min(route.front_axle_m + kAheadM, route.path.end_m() + kProbeStepM);
  for (int i = 0; route.front_axle_m - kBehindM + i * kProbeStepM < last_m; ++i) {
    const double station_m = route.front_axle_m - kBehindM + i * kProbeStepM;
    if (const double away_m2 = norm_squared(route.path.point_at(station_m) - point);
        away_m2 < nearest_m2) {
      nearest_m2 = away_m2;
      guess_m = station_m;
    }
  }
  return guess_m ? std::optional(route.path.project(point, *guess_m)) : std::nullopt;
}

/// Standing things are left to the fusion grid, which knows their shape better.
void observe_own_lane(const ObserverContext& context, Observations& all) {
  const RoutePlan& route = *context.route;
  all.nearest_forward.is_applicable = all.nearest_backward.is_applicable = true;
  for (const Track& track : context.perception->tracks()) {
    if (!track.is_moving()) continue;
    const Box box = track.box();
    const std::optional<CurvePosition> at = place_on_path(route, box.centre.position);
    if (!at || at->distance_m > kInLaneM) continue;
    const Vec2 direction = route.path.pose_at(at->along_m).direction;
    if (std::abs(dot(direction, box.centre.direction)) < kAlongLaneCosine) continue;
    const bool is_oncoming = dot(direction, track.velocity_mps()) < 0.0;
    if (is_oncoming && (at->distance_m > kOncomingInLaneM || !track.is_fresh(context.now)))
      continue;
    const bool is_ahead = at->along_m > route.front_axle_m;
    const double gap_m = (is_ahead ? at->along_m - route.bumper_m
                                   : route.bumper_m - context.body().length_m - at->along_m) -
                         box.reach_along_m(direction);
    Observation& observation = is_ahead ? all.nearest_forward : all.nearest_backward;
    if (gap_m >= observation.distance_m) continue;
    observation.is_clear = false;
    observation.distance_m = gap_m;
    observation.speed_mps = dot(track.velocity_mps(), direction);
    const double closing_mps = (context.perception->odometry().speed_mps - observation.speed_mps) *
                               (is_ahead ? 1.0 : -1.0);
    observation.time_s = closing_mps > 0.0 ? gap_m / closing_mps : kInfinity;
  }
}

Observation observe_adjacent(const ObserverContext& context, Side side) {
  const RoutePlan& route = *context.route;
  const std::optional<Neighbour>& beside =
      route.path.section_at(route.front_axle_m).edge(side).neighbour;
  Observation observation;
  if (!beside) return observation;
  observation.is_applicable = true;
  const double taken_m = beside->is_oncoming ? kPassM : kAlongsideM;
  const double needed_s = beside->is_oncoming ? kPassS : kOvertakenS;
  for (const Approaching& car : cars_approaching(context, beside->abreast, kAlongsideM)) {
    if (car.distance_m - car.speed_mps * needed_s < taken_m) {
      observation.add_threat(car.distance_m, std::max(car.distance_m, 0.0) / car.speed_mps);
    }
  }
  if (observation.is_clear && context.intent->is_obstructed) {
    const HiddenCar hidden = soonest_hidden_car(context, beside->abreast, needed_s);
    if (hidden.time_s < needed_s) observation.add_threat(hidden.distance_m, hidden.time_s, true);
  }
  return observation;
}

/// How far a car's nose is past a stop line, if it is in that line's lane and facing its way.
std::optional<double> nose_past_m(const Node& stop, const Track& track) {
  const Box box = track.box();
  const Vec2 centre = stop.pose.to_local(box.centre.position);
  if (!track.is_car() || std::abs(centre.y) > kInLaneM ||
      std::abs(dot(box.centre.direction, stop.pose.direction)) < kAlongLaneCosine) {
    return std::nullopt;
  }
  return centre.x + box.half_length_m;
}

}  // namespace

Observation TrackObservers::observe_precedence(const ObserverContext& context) {
  Observation observation;
  observation.is_clear = false;
  const HoldLine* gate = context.near_gate();
  if (gate == nullptr || !gate->stop) {
    waiting_.clear();
    return observation;
  }
  for (const NodeId stop : other_stops(context)) {
    for (const Track& track : context.perception->tracks()) {
      const double past_m = nose_past_m(context.map().nodes[stop], track).value_or(kInfinity);
      const bool is_waiting = waiting_.contains(stop) || track.speed_mps() < kWaitingMps;
      if (past_m > -kShortOfLineM && past_m < kOverLineM && is_waiting) {
        waiting_.try_emplace(stop, Waiting{context.now, context.now}).first->second.last_seen =
            context.now;
      }
    }
  }
  std::erase_if(waiting_, [&](const auto& entry) {
    return context.now - entry.second.last_seen > kGoneTicks;
  });
  const std::optional<Tick> stopped_at = context.intent->stopped_at;
  if (!stopped_at) return observation;
  const Vec2 heading = context.map().nodes[*gate->stop].pose.direction;
  for (const auto& [stop, car] : waiting_) {
    const bool is_on_right = cross(heading, context.map().nodes[stop].pose.direction) > 0.5;
    if (car.arrived < *stopped_at + (is_on_right ? kRightTieTicks : -kTieTicks))
      ++observation.count;
  }
  observation.is_applicable = true;
  observation.is_clear = observation.count == 0;
  return observation;
}

Observations TrackObservers::observe(const ObserverContext& context) {
  Observations all;
  if (context.route->path.empty()) return all;
  observe_own_lane(context, all);
  all.adjacent_left = observe_adjacent(context, Side::kLeft);
  all.adjacent_right = observe_adjacent(context, Side::kRight);
  all.merging.is_clear = false;
  if (const HoldLine* gate = context.near_gate()) all.merging = observe_gap(context, *gate);
  // A gap has to be there twice running, so that one bad estimate does not send the car off.
  if (!all.merging.is_clear) gap_unclear_at_ = context.now;
  const Tick clear_ticks = context.now - gap_unclear_at_;
  if (all.merging.is_clear && clear_ticks < kLetGoFirstTicks)
    all.merging.is_clear = clear_ticks > hal::kTicksPerSweep &&
                           !has_car_waiting_to_turn(context, *context.near_gate());
  all.intersection = observe_precedence(context);
  return all;
}

}  // namespace fourway::autonomy
