#include "autonomy/art2007/road_behaviour.h"

#include "autonomy/art2007/lane_driver.h"
#include "autonomy/navigator/road_rules.h"
#include "autonomy/planner/gaps.h"

namespace fourway::autonomy::art2007 {
namespace {

constexpr double kUnderWayM = 1.0;
constexpr double kGiveWayShortM = 0.3;
/// A gate without a stop line is committed to when stopping would take more than this.
constexpr double kCommitMps2 = 2.2;
constexpr double kCommitMarginM = 1.0;
constexpr double kEnterZoneMps = 1.2;

/// For room to pull out behind a blocker, the car brakes up to this hard.
constexpr double kStandOffBrakingMps2 = 1.5;
/// Something that stands beyond a gate must not keep the car from drawing up to it.
constexpr double kBeyondGateGapM = 2.5;
constexpr double kInLaneM = 1.5;
constexpr double kStandingMps = 0.5;
constexpr double kIntruderGapM = 2.0;
constexpr double kNarrowMps = 4.5;
constexpr double kSqueezeMps = 1.2;

/// Something in our lane that comes towards us this fast, for this long, is driving the wrong way.
constexpr double kOncomingMps = 2.0;
constexpr Tick kHeadOnTicks = to_ticks(1.5);
constexpr double kEvadeWithinS = 10.0;
/// Behind a car slower than this, room is left to pass it in case it stops.
constexpr double kMayStopMps = 2.0;

constexpr double kSwerveSignalAheadM = 9.0;
constexpr double kSwerveSignalM = 0.4;

/// Whether the nearest thing ahead comes towards us where our path crosses other lanes. That is
/// ordinary traffic, seen at an angle.
bool is_crossing_traffic(const Situation& situation) {
  const Observation& ahead = situation.observations->nearest_forward;
  const double station_m = situation.route->bumper_m + ahead.distance_m;
  const double length_m = situation.body().length_m;
  return !ahead.is_clear && ahead.speed_mps < -kStandingMps &&
         next_junction_m(situation.route->path, station_m - length_m) < station_m + 2.0 * length_m;
}

/// Lanes merge at a shallow angle, so a car that goes by is close ahead even of one that has not
/// reached the gate. The last metres wait until it has gone.
bool would_creep_up_on_traffic(const Situation& situation, const HoldLine& gate) {
  constexpr double kCreepingM = 4.0;
  constexpr double kPassingWithinS = 2.5;
  const Observation& merging = situation.observations->merging;
  return gate.hold_m - situation.route->bumper_m < kCreepingM && !merging.is_blind &&
         merging.time_s < kPassingWithinS && !gate.crossings.empty() &&
         gate.crossings.front().crossing.kind == ConflictKind::kMerge;
}

bool is_wrong_way(const Situation& situation) {
  const Observation& ahead = situation.observations->nearest_forward;
  return !ahead.is_clear && ahead.speed_mps < -kOncomingMps && !is_crossing_traffic(situation);
}

}  // namespace

bool RoadBehaviour::is_head_on(const Situation& situation) const {
  const Observation& ahead = situation.observations->nearest_forward;
  const double closing_mps = std::max(situation.odometry().speed_mps, 0.0) - ahead.speed_mps;
  return head_on_ticks_ >= kHeadOnTicks && ahead.distance_m < kEvadeWithinS * closing_mps;
}

void RoadBehaviour::keep_up_with(const Situation& situation, bool is_forced) {
  const RoutePlan& route = *situation.route;
  if (route_version_ == route.version && !is_forced) return;
  *this = {};
  route_version_ = route.version;
  offsets_.line = OffsetLine(route.left_m);
  gates_passed_m_ = route.bumper_m - kHoldLineBehindM;
}

bool RoadBehaviour::is_at_gate(const Situation& situation) const {
  return intent_.gate && is_at(situation, *intent_.gate);
}

void RoadBehaviour::pass_gate(const Situation& situation) {
  if (intent_.gate) {
    gates_passed_m_ = intent_.gate->last_start_m();
    junction_end_m_ = intent_.gate->clear_m;
    under_way_from_m_ = std::max(situation.route->bumper_m, intent_.gate->hold_m) + kUnderWayM;
  }
  intent_.gate = situation.route->path.next_hold_line(gates_passed_m_);
  intent_.stopped_at.reset();
  gate_since_ = situation.now;
}

bool RoadBehaviour::is_in_junction(const Situation& situation) const {
  return situation.route->bumper_m < junction_end_m_;
}

/// A gap was judged by a timetable. Once the car has had to stop inside the junction that no longer
/// holds, so the lanes that are still to cross become a gate again.
void RoadBehaviour::look_again_if_held_up(const Situation& situation) {
  const double bumper_m = situation.route->bumper_m;
  if (!is_in_junction(situation) || bumper_m < under_way_from_m_ ||
      situation.odometry().speed_mps > kStandingMps)
    return;
  under_way_from_m_ = kInfinity;
  gates_passed_m_ = std::min(gates_passed_m_, bumper_m);
  gate_since_ = situation.now;
}

void RoadBehaviour::approach_gate(const Situation& situation, Controls& controls) {
  if (!intent_.gate) return;
  const DriverProfile& driver = situation.driver();
  const double ahead_m = intent_.gate->hold_m - situation.route->bumper_m;
  const LineOrder order = situation.order_at(*intent_.gate);
  if (order == LineOrder::kWaitForGreen)
    return controls.speed.stop_within(ahead_m - driver.spacing.stop_line_short_m, Reason::kLight);
  if (order == LineOrder::kStopFirst) {
    controls.speed.slow_to(driver.speed.stop_approach_mps, ahead_m - kSafetyAreaM,
                           Reason::kStopLine);
    controls.speed.stop_within(ahead_m - driver.spacing.stop_line_short_m, Reason::kStopLine);
    return;
  }
  // For one sweep after a gate is passed, the observer is still speaking of that one.
  const bool is_clear =
      situation.observations->merging.is_clear && situation.now - gate_since_ > hal::kTicksPerSweep;
  if (!is_clear || driver.strategies.always_stops_to_give_way) {
    if (would_creep_up_on_traffic(situation, *intent_.gate))
      controls.speed.halt_within(std::min(ahead_m, situation.odometry().speed_mps / 2.0),
                                 Reason::kTraffic);
    controls.speed.stop_within(ahead_m - std::max(kGiveWayShortM, driver.spacing.stop_line_short_m),
                               Reason::kTraffic);
  } else if (ahead_m <
             kCommitMarginM + square(situation.odometry().speed_mps) / (2.0 * kCommitMps2)) {
    pass_gate(situation);
  }
}

bool RoadBehaviour::is_queueing(const Situation& situation) const {
  if (!offsets_.blocker || !offsets_.blocker->is_central) return false;
  std::vector<Box> vehicles;
  for (const Track& track : situation.perception->tracks()) {
    if (track.is_road_user()) vehicles.push_back(track.box());
  }
  return is_queue(*situation.route, offsets_.blocker->station_m, vehicles);
}

double RoadBehaviour::gap_to_blocker_m(const Situation& situation, const Blocker& blocker) const {
  const DriverProfile::Spacing& spacing = situation.driver().spacing;
  if (intent_.gate && blocker.station_m > intent_.gate->hold_m + kHoldLineBehindM)
    return kBeyondGateGapM;
  if (is_in_junction(situation) && corridor_ == Corridor::kOwnLane)
    return std::min(spacing.queue_gap_m, 2.0 * kBeyondGateGapM);
  return is_queueing(situation) || corridor_ != Corridor::kOwnLane ? spacing.queue_gap_m
                                                                   : spacing.stand_off_m;
}

bool RoadBehaviour::is_blocked(const Situation& situation) const {
  return offsets_.blocker && situation.odometry().is_at_rest() &&
         offsets_.blocker->station_m - situation.route->bumper_m <
             gap_to_blocker_m(situation, *offsets_.blocker) + kBlockedSlackM;
}

/// Algorithm IV.1, and the same for things that stand still or cut in.
void RoadBehaviour::keep_distance(const Situation& situation, Corridor corridor,
                                  Controls& controls) const {
  const DriverProfile& driver = situation.driver();
  const double bumper_m = situation.route->bumper_m;
  if (offsets_.blocker) {
    const double gap_m = offsets_.blocker->station_m - bumper_m;
    const double wanted_m = gap_m - gap_to_blocker_m(situation, *offsets_.blocker);
    // Room to pull out is not worth an emergency stop; the car can back up.
    const double firm_m = square(situation.odometry().speed_mps) / (2.0 * kStandOffBrakingMps2);
    controls.speed.stop_within(
        std::max(wanted_m, std::min(firm_m, gap_m - driver.spacing.queue_gap_m)),
        Reason::kObstacle);
  }
  if (offsets_.narrow_m) {
    controls.speed.slow_to(corridor == Corridor::kSqueeze ? kSqueezeMps : kNarrowMps,
                           *offsets_.narrow_m - situation.route->front_axle_m, Reason::kObstacle);
  }
  if (const std::optional<double>& intruder_m = situation.observations->intruder_m) {
    controls.speed.stop_within(*intruder_m - kIntruderGapM, Reason::kIntruder);
  }
  const Observation& ahead = situation.observations->nearest_forward;
  const bool is_beyond_gate = intent_.gate && intent_.gate->stop &&
                              bumper_m + ahead.distance_m > intent_.gate->hold_m + kHoldLineBehindM;
  // Out of the lane, or with the grid's own word on it, a slow thing in the lane is left to the
  // offsets.
  const bool is_aside =
      corridor != Corridor::kOwnLane || std::abs(situation.route->left_m) > kInLaneM;
  const bool is_standing = std::abs(ahead.speed_mps) < (is_aside ? kMayStopMps : kStandingMps);
  if (ahead.is_clear || corridor == Corridor::kShoulder || is_crossing_traffic(situation) ||
      (is_standing && (offsets_.blocker || is_aside)))
    return;
  const double its_mps = std::max(ahead.speed_mps, 0.0);
  const bool is_near_junction =
      is_in_junction(situation) ||
      (intent_.gate && intent_.gate->hold_m - bumper_m - ahead.distance_m < kSafetyAreaM);
  // The gap to a moving car must still be a queue's gap after both have braked hard.
  const double rolling_m = driver.spacing.queue_gap_m + driver.speed.reaction_s * its_mps;
  const double open_road_m = its_mps > kMayStopMps ? rolling_m : driver.spacing.stand_off_m;
  const double least_m = is_near_junction ? driver.spacing.queue_gap_m : open_road_m;
  const double wanted_m =
      std::max(is_beyond_gate ? kBeyondGateGapM : least_m, driver.spacing.headway_s * its_mps);
  controls.speed.follow(ahead.distance_m - wanted_m, its_mps, Reason::kCarAhead);
}

hal::Signal RoadBehaviour::choose_signal(const Situation& situation) const {
  const RoutePlan& route = *situation.route;
  const double here_m = offsets_.line.at(route.front_axle_m);
  const double soon_m = offsets_.line.at(route.front_axle_m + kSwerveSignalAheadM);
  const double widest_m = std::abs(here_m) > std::abs(soon_m) ? here_m : soon_m;
  if (std::abs(soon_m - here_m) > kSwerveSignalM &&
      std::abs(widest_m) > room_in_lane_m(situation, route.front_axle_m,
                                          widest_m > 0.0 ? Side::kLeft : Side::kRight)) {
    return soon_m > here_m ? hal::Signal::kLeft : hal::Signal::kRight;
  }
  return turn_signal(route, intent_.gate);
}

void RoadBehaviour::drive(const Situation& situation, Corridor corridor, Controls& controls) {
  const RoutePlan& route = *situation.route;
  if (situation.perception->has_new_sweep() || corridor != corridor_)
    offsets_ = plan_offsets(situation, offsets_.line, corridor);
  corridor_ = corridor;
  look_again_if_held_up(situation);
  intent_.gate = route.path.next_hold_line(gates_passed_m_);
  const bool is_free_to_evade =
      !is_in_junction(situation) &&
      (!intent_.gate ||
       intent_.gate->hold_m > route.bumper_m + situation.observations->nearest_forward.distance_m);
  head_on_ticks_ = is_free_to_evade && is_wrong_way(situation) ? head_on_ticks_ + 1 : 0;
  intent_.swept = drive_along(situation, offsets_.line, controls);
  approach_gate(situation, controls);
  keep_distance(situation, corridor, controls);
  controls.signal = choose_signal(situation);

  const double to_end_m = route.path.end_m() - route.front_axle_m;
  if (!route.manoeuvre) {
    controls.speed.stop_within(to_end_m - situation.body().front_overhang_m() + route.run_out_m(),
                               Reason::kEndOfRoute);
  } else if (route.manoeuvre->kind == LegKind::kUTurn) {
    controls.speed.stop_within(to_end_m - situation.body().front_overhang_m() + kGiveWayShortM,
                               Reason::kManoeuvre);
  } else {
    controls.speed.slow_to(kEnterZoneMps, to_end_m - kRunOutM, Reason::kManoeuvre);
  }
}

}  // namespace fourway::autonomy::art2007
