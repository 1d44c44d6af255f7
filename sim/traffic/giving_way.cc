#include "sim/traffic/giving_way.h"
#include "sim/traffic/detours.h"

namespace fourway::sim {
namespace {

constexpr double kAtHoldPointM = 1.5;
/// Without a stop line, a driver starts to look for a gap this long before having to brake.
constexpr double kLookEarlyS = 1.0;
/// How long a driver waits for each car that has precedence and does not use it.
constexpr double kPatienceS = 13.0;
/// When everyone waits for the car on the right, somebody has to go first.
constexpr double kTieBreakS = 3.0;
/// A car that stands in a junction for this long is driven round, where there is room.
constexpr Tick kStalledTicks = to_ticks(10.0);
constexpr double kChooseAgainS = 15.0;
/// The Highway Capacity Manual's critical headways, for a main road of two lanes.
constexpr double kFarTurnFromMainS = 4.1;
constexpr double kNearTurnFromSideS = 6.2;
constexpr double kStraightAcrossS = 6.5;
constexpr double kFarTurnFromSideS = 7.1;
/// A vehicle that is longer than a car needs a longer gap: its extra length over this speed.
constexpr double kCarLengthM = 5.0;
constexpr double kCrossingSpeedMps = 3.0;
/// A crossing starts this far before the other's lane.
constexpr double kIntoCrossingM = 1.0;
/// A car that is moving this briskly will have left the exit by the time it is needed.
constexpr double kFlowingMps = 2.0;
/// A driver stops for amber if that takes no more than this: the Institute of Transportation
/// Engineers' 10 ft/s².
constexpr double kAmberBrakingMps2 = 3.05;

int count_cars_ahead(const Human& human, const Arrival& ours, Arrivals arrivals,
                     const Outlook& outlook) {
  const RoadMap& map = outlook.roads.map();
  const std::optional<IntersectionId> here = map.nodes[ours.stop].intersection;
  if (!here) return 0;
  const bool breaks_ties = outlook.now - ours.tick > to_ticks(kTieBreakS);
  int count = 0;
  auto entry = std::partition_point(arrivals.begin(), arrivals.end(),
                                    [&](const auto& candidate) { return candidate.first < *here; });
  for (; entry != arrivals.end() && entry->first == *here; ++entry) {
    const Arrival& other = entry->second;
    // A tie that drags on is settled by where the cars stand, not by who they are.
    const bool is_stale_tie = breaks_ties && std::abs(other.tick - ours.tick) <= kTieTicks;
    if (other.body != human.id &&
        (is_stale_tie ? other.stop < ours.stop : has_precedence(map, other, ours))) {
      ++count;
    }
  }
  return count;
}

bool is_our_turn(const Human& human, HoldProgress& progress, Arrivals arrivals,
                 const Outlook& outlook) {
  if (!progress.gate.stop) return true;
  if (outlook.lights.at(progress.gate).is_lit()) return human.order() != Order::kQueue;
  if (!progress.arrived || human.order() == Order::kQueue) return false;
  if (human.order() == Order::kGoOutOfTurn) return true;
  const int ahead = count_cars_ahead(human, {human.id, *progress.gate.stop, *progress.arrived},
                                     arrivals, outlook);
  if (ahead != progress.cars_ahead) {
    progress.cars_ahead = ahead;
    progress.cars_ahead_since = outlook.now;
  }
  return outlook.now - *progress.arrived >= to_ticks(human.temperament.stop_pause_s) &&
         outlook.now - progress.cars_ahead_since >= to_ticks(kPatienceS * ahead);
}

double critical_gap_s(const RoadUser& user, const HoldLine& gate, const PathConflict& at) {
  const RoadMap& map = user.path.map();
  const Lane& lane = map.lanes[at.crossing.ours.lane];
  const bool is_near_turn = lane.turn == turn_to(map.drive_on);
  double gap_s = is_near_turn ? kNearTurnFromSideS : kFarTurnFromSideS;
  if (lane.turn == Turn::kStraight) gap_s = kStraightAcrossS;
  const bool is_from_main =
      !gate.stop && !lane.gives_way && lane.source && lane.turn != Turn::kStraight && !is_near_turn;
  if (is_from_main || lane.kind == LaneKind::kChange) gap_s = kFarTurnFromMainS;
  return gap_s + std::max(user.body.length_m - kCarLengthM, 0.0) / kCrossingSpeedMps;
}

/// Whether one who has the right of way will be out of a crossing before the driver can get into
/// it.
bool leaves_in_time(const Human& human, const PathConflict& at, const Occupant& other) {
  if (at.crossing.right_of_way != RightOfWay::kTheirs || other.speed_mps < kCrossingSpeedMps ||
      human.speed_mps > kStandingMps)
    return false;
  const double leaves_s = (at.crossing.theirs.to_m - other.span.from_m) / other.speed_mps;
  const double gets_m =
      human.speed_mps * leaves_s + 0.5 * human.temperament.acceleration_mps2 * square(leaves_s);
  return gets_m < at.from_m + kIntoCrossingM - human.bumper_m();
}

/// Whether nobody is in or bound for the crossings.
bool are_crossings_free(const Human& human, const HoldLine& gate, const Occupancy& occupancy) {
  bool is_free = true;
  for (const PathConflict& at : gate.crossings) {
    occupancy.for_each_in(at.crossing.theirs, human.id, [&](const Occupant& other) {
      if (other.user == nullptr || other.kind == Occupant::Kind::kClaim) return;
      if (leaves_in_time(human, at, other)) return;
      // A nose that waits at a gate of its own may just reach into the crossing.
      const auto& waits = other.user->gate;
      if (!waits || waits->is_committed ||
          waits->gate.hold_m > other.user->bumper_m() + kAtHoldPointM) {
        is_free = false;
      }
    });
    occupancy.for_each_in(at.crossing.ours, human.id, [&](const Occupant& other) {
      if (other.base_m > human.body.height_m) return;
      const bool is_standing_thing =
          other.kind == Occupant::Kind::kLeader && other.speed_mps < kStandingMps;
      if (other.kind != Occupant::Kind::kLeader || (other.user == nullptr && !is_standing_thing)) {
        is_free = false;
      }
    });
  }
  return is_free;
}

/// At a light, traffic goes through in a stream, and not one at a time.
bool leads_through(const Occupant& other, const HoldLine& gate) {
  if (!gate.light || other.user == nullptr || other.kind != Occupant::Kind::kLeader) return false;
  const std::optional<HoldProgress>& theirs = other.user->gate;
  return !theirs || theirs->gate.light != gate.light || theirs->is_committed;
}

/// Whether the car can get right through, with room for all that is ahead of it too.
bool has_room_beyond(const RoadUser& user, const Temperament& driver, const HoldLine& gate,
                     const Occupancy& occupancy) {
  if (gate.crossings.empty()) return true;
  const double needed_m = gate.clear_m + user.body.length_m + driver.standstill_gap_m;
  bool has_room = true;
  occupancy.for_each_on_path(
      user, user.bumper_m(), needed_m, [&](const Occupant& other, double at_m) {
        if (other.kind != Occupant::Kind::kClaim &&
            ((at_m < gate.clear_m && !leads_through(other, gate)) || other.speed_mps < kFlowingMps))
          has_room = false;
      });
  return has_room;
}

bool has_gaps(const RoadUser& user, const Temperament& driver, const HoldLine& gate,
              const Occupancy& occupancy) {
  // The critical gaps count from a stop line, or else from the edge of the others' traffic.
  const auto first = std::find_if(gate.crossings.begin(), gate.crossings.end(), [](const auto& at) {
    return at.crossing.right_of_way != RightOfWay::kOurs;
  });
  const double edge_m = gate.stop || first == gate.crossings.end() ? gate.hold_m : first->from_m;
  const double to_gate_s =
      std::max(edge_m - user.bumper_m() - kAtHoldPointM, 0.0) / kCrossingSpeedMps;
  return std::all_of(gate.crossings.begin(), gate.crossings.end(), [&](const PathConflict& at) {
    return at.crossing.right_of_way != RightOfWay::kTheirs ||
           !is_anyone_coming(user.path.map(), at.crossing.theirs,
                             to_gate_s + driver.caution * critical_gap_s(user, gate, at), user.id,
                             occupancy);
  });
}

bool is_close_enough_to_decide(const Human& human, const HoldLine& gate) {
  const double braking_m = square(human.speed_mps) / human.temperament.deceleration_mps2;
  return gate.hold_m - human.bumper_m() < kAtHoldPointM + braking_m + kLookEarlyS * human.speed_mps;
}

/// One who had meant to go through thinks again when the light changes, while there is room to
/// stop.
void heed_light(Human& human, HoldProgress& progress, const Lights& lights) {
  const LampColour colour = lights.at(progress.gate).for_way(progress.gate.is_far_turn);
  const bool is_swinging_out = human.is_on_detour() && human.station_m >= human.detour->out.from_m;
  const bool can_stop =
      square(human.speed_mps) < 2.0 * kAmberBrakingMps2 * (progress.gate.hold_m - human.bumper_m());
  progress.is_held_by_light = (colour == LampColour::kRed || colour == LampColour::kAmber) &&
                              !human.directions.is_careless() &&
                              (!progress.is_committed || (can_stop && !is_swinging_out));
  if (!progress.is_held_by_light) return;
  progress.is_committed = false;
  if (human.detour && human.detour->is_at_gate) human.detour.reset();
}

}  // namespace

void add_claims(const RoadUser& user, Tick now, Occupancy& occupancy) {
  if (!user.gate || !user.gate->is_committed) return;
  const bool has_stalled = now - user.last_moved > kStalledTicks;
  for (const PathConflict& at : user.gate->gate.crossings) {
    if (at.to_m <= user.tail_m() || (has_stalled && at.from_m >= user.bumper_m())) continue;
    const double to_clear_m = at.to_m - user.tail_m();
    Occupant claim{at.crossing.theirs,
                   Occupant::Kind::kClaim,
                   user.id,
                   0.0,
                   &user,
                   to_clear_m / std::max(user.speed_mps, kAtRestMps)};
    // A car that joins a lane is already as good as ahead in it, and takes its claim along.
    if (at.crossing.kind == ConflictKind::kMerge) {
      claim.gone_in_s = kInfinity;
      claim.span.from_m = std::max(claim.span.from_m, claim.span.to_m - to_clear_m);
      if (at.from_m < user.bumper_m()) claim.speed_mps = user.speed_mps;
    }
    occupancy.add(claim);
  }
}

bool looks_held_up(const RoadUser& user, const HoldLine& gate, const Occupancy& occupancy) {
  return !has_room_beyond(user, Temperament{}, gate, occupancy) ||
         !has_gaps(user, Temperament{}, gate, occupancy);
}

void give_way(Human& human, Arrivals arrivals, const Outlook& outlook) {
  Occupancy& occupancy = outlook.occupancy;
  if (!human.gate) return;
  HoldProgress& progress = *human.gate;
  const HoldLine& gate = progress.gate;
  if (gate.light) heed_light(human, progress, outlook.lights);
  if (progress.is_committed || progress.is_held_by_light) return;
  if (!is_close_enough_to_decide(human, gate) || human.directions.is_told_to_stand()) return;
  if (human.directions.is_careless()) {
    progress.is_committed = true;
    return;
  }
  // What has to be got round, or turned through, first may keep it from the gate for some time.
  if (human.detour && !human.detour->is_at_gate && !human.detour->is_committed) return;
  if (!progress.arrived && human.speed_mps < kAtRestMps &&
      gate.hold_m - human.bumper_m() < kAtHoldPointM) {
    progress.arrived = progress.cars_ahead_since = outlook.now;
  }
  if (!is_our_turn(human, progress, arrivals, outlook)) return;

  const bool has_room = has_room_beyond(human, human.temperament, gate, occupancy) &&
                        has_room_at_gate(human, outlook);
  progress.is_held_up = !has_room || !has_gaps(human, human.temperament, gate, occupancy);
  if (!progress.is_held_up && are_crossings_free(human, gate, occupancy)) {
    progress.is_committed = true;
    human.last_moved = outlook.now;
    if (human.detour && !human.detour->is_committed) start_detour(human, outlook);
    add_claims(human, outlook.now, occupancy);
  } else if (!has_room && progress.arrived &&
             (outlook.now - *progress.arrived + 1) % to_ticks(kChooseAgainS) == 0) {
    human.choose_another_way(outlook.roads);
  }
}

}  // namespace fourway::sim
