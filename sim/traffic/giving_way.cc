#include "sim/traffic/giving_way.h"
#include "sim/traffic/apparent_path.h"

namespace fourway::sim {
namespace {

constexpr double kStandingMps = 0.3;
constexpr double kAtHoldPointM = 1.5;
/// Without a stop line, a driver starts to look for a gap this long before having to brake.
constexpr double kLookEarlyS = 1.0;
constexpr double kLookUpstreamM = 150.0;
/// How long a driver waits for each car that has precedence and does not use it.
constexpr double kPatienceS = 13.0;
/// When everyone waits for the car on the right, somebody has to go first.
constexpr double kTieBreakS = 3.0;
/// A car that stands in a junction for this long is driven round, where there is room.
constexpr Tick kStalledTicks = to_ticks(10.0);
constexpr double kChooseAgainS = 15.0;
constexpr double kCrossingSpeedMps = 3.8;
/// A car with the right of way must be able to stop with this much, were it needed.
constexpr double kEasyBrakingMps2 = 2.0;
constexpr double kEasyStopMarginM = 2.0;
/// A car that is moving this briskly will have left the exit by the time it is needed.
constexpr double kFlowingMps = 2.0;

int count_cars_ahead(const Human& human, const Arrival& ours, const Junctions& junctions) {
  const RoadMap& map = junctions.roads->map();
  const std::optional<IntersectionId> here = map.nodes[ours.stop].intersection;
  if (!here) return 0;
  const bool breaks_ties = junctions.now - ours.tick > to_ticks(kTieBreakS);
  int count = 0;
  auto entry = std::partition_point(junctions.arrivals.begin(), junctions.arrivals.end(),
                                    [&](const auto& candidate) { return candidate.first < *here; });
  for (; entry != junctions.arrivals.end() && entry->first == *here; ++entry) {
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

bool is_our_turn(const Human& human, GateProgress& progress, const Junctions& junctions) {
  if (!progress.gate.stop) return true;
  if (!progress.arrived || human.order == Order::kQueue) return false;
  if (human.order == Order::kGoOutOfTurn) return true;
  const int ahead =
      count_cars_ahead(human, {human.id, *progress.gate.stop, *progress.arrived}, junctions);
  if (ahead != progress.cars_ahead) {
    progress.cars_ahead = ahead;
    progress.cars_ahead_since = junctions.now;
  }
  return junctions.now - *progress.arrived >= to_ticks(human.temperament.stop_pause_s) &&
         junctions.now - progress.cars_ahead_since >= to_ticks(kPatienceS * ahead);
}

/// The time until the tail has passed a station, accelerating to a speed fit for a junction.
double time_to_clear_s(const RoadUser& user, const Temperament& driver, double station_m) {
  const double distance_m = station_m - user.tail_m();
  const double lacking_mps = std::max(kCrossingSpeedMps - user.speed_mps, 0.0);
  return distance_m / kCrossingSpeedMps +
         square(lacking_mps) / (2.0 * driver.acceleration_mps2 * kCrossingSpeedMps);
}

bool is_gap_enough(const RoadUser& user, const Temperament& driver, const PathCrossing& at,
                   const Occupancy& occupancy) {
  const LaneSpan& theirs = at.crossing->theirs;
  const double needed_s = time_to_clear_s(user, driver, at.to_m) + driver.gap_margin_s;
  bool is_enough = true;
  for (const Upstream& stretch :
       upstream_of(user.path.map(), {theirs.lane, theirs.from_m}, kLookUpstreamM)) {
    occupancy.for_each_in(stretch.span, user.id, [&](const Occupant& other) {
      if (other.kind == Occupant::Kind::kClaim || other.speed_mps < kStandingMps) return;
      const double distance_m = stretch.distance_from_m(other.span.to_m);
      const double stopping_m =
          square(other.speed_mps) / (2.0 * kEasyBrakingMps2) + kEasyStopMarginM;
      if (distance_m >
          std::max(needed_s * std::max(other.speed_mps, kCrossingSpeedMps), stopping_m))
        return;
      // An indicator shows which way a car will go, once it is near enough to use one.
      const LanePosition middle{theirs.lane, mix(theirs.from_m, theirs.to_m, 0.5)};
      if (other.user == nullptr || distance_m > kSignalReachM ||
          other.user->path.station_of(middle, other.user->tail_m())) {
        is_enough = false;
      }
    });
  }
  return is_enough;
}

/// Whether nobody is in or bound for the crossings.
bool are_crossings_free(const Human& human, const Gate& gate, const Occupancy& occupancy) {
  bool is_free = true;
  for (const PathCrossing& at : gate.crossings) {
    occupancy.for_each_in(at.crossing->theirs, human.id, [&](const Occupant& other) {
      if (other.user == nullptr || other.kind == Occupant::Kind::kClaim) return;
      // A nose that waits at a gate of its own may just reach into the crossing.
      const auto& waits = other.user->gate;
      if (!waits || waits->is_committed ||
          waits->gate.hold_m > other.user->bumper_m() + kAtHoldPointM) {
        is_free = false;
      }
    });
    occupancy.for_each_in(at.crossing->ours, human.id, [&](const Occupant& other) {
      const bool is_standing_thing =
          other.kind == Occupant::Kind::kLeader && other.speed_mps < kStandingMps;
      if (other.kind != Occupant::Kind::kLeader || (other.user == nullptr && !is_standing_thing)) {
        is_free = false;
      }
    });
  }
  return is_free;
}

/// Whether the car can get right through, with room for all that is ahead of it too.
bool has_room_beyond(const RoadUser& user, const Temperament& driver, const Gate& gate,
                     const Occupancy& occupancy) {
  if (gate.crossings.empty()) return true;
  const double needed_m = gate.clear_m + user.body.length_m + driver.standstill_gap_m;
  bool has_room = true;
  for (const LanePath::Piece& piece : user.path.pieces()) {
    if (piece.end_m() < user.bumper_m() || piece.start_m > needed_m) continue;
    const LaneSpan ahead{piece.span.lane,
                         std::max(piece.span.from_m, piece.along_m(user.bumper_m())),
                         std::min(piece.span.to_m, piece.along_m(needed_m))};
    occupancy.for_each_in(ahead, user.id, [&](const Occupant& other) {
      const bool is_inside = piece.station_m(other.span.from_m) < gate.clear_m;
      if (other.kind != Occupant::Kind::kClaim && (is_inside || other.speed_mps < kFlowingMps)) {
        has_room = false;
      }
    });
  }
  return has_room;
}

bool has_gaps(const RoadUser& user, const Temperament& driver, const Gate& gate,
              const Occupancy& occupancy) {
  return std::all_of(gate.crossings.begin(), gate.crossings.end(), [&](const PathCrossing& at) {
    return at.crossing->right_of_way != RightOfWay::kTheirs ||
           is_gap_enough(user, driver, at, occupancy);
  });
}

bool is_close_enough_to_decide(const Human& human, const Gate& gate) {
  const double braking_m = square(human.speed_mps) / human.temperament.deceleration_mps2;
  return gate.hold_m - human.bumper_m() < kAtHoldPointM + braking_m + kLookEarlyS * human.speed_mps;
}

}  // namespace

void add_claims(const RoadUser& user, Tick now, Occupancy& occupancy) {
  if (!user.gate || !user.gate->is_committed) return;
  const bool has_stalled = now - user.last_moved > kStalledTicks;
  for (const PathCrossing& at : user.gate->gate.crossings) {
    if (at.to_m <= user.tail_m() || (has_stalled && at.from_m >= user.bumper_m())) continue;
    const double to_clear_m = at.to_m - user.tail_m();
    Occupant claim{at.crossing->theirs,
                   Occupant::Kind::kClaim,
                   user.id,
                   0.0,
                   &user,
                   to_clear_m / std::max(user.speed_mps, kAtRestMps)};
    // A car that joins a lane is already as good as ahead in it, and takes its claim along.
    if (at.crossing->kind == CrossingKind::kMerge) {
      claim.span.from_m = std::max(claim.span.from_m, claim.span.to_m - to_clear_m);
      if (at.from_m < user.bumper_m()) claim.speed_mps = user.speed_mps;
    }
    occupancy.add(claim);
  }
}

bool looks_held_up(const RoadUser& user, const Gate& gate, const Occupancy& occupancy) {
  return !has_room_beyond(user, kUsualTemperament, gate, occupancy) ||
         !has_gaps(user, kUsualTemperament, gate, occupancy);
}

void give_way(Human& human, const Junctions& junctions, Occupancy& occupancy) {
  if (!human.gate || human.gate->is_committed) return;
  GateProgress& progress = *human.gate;
  const Gate& gate = progress.gate;
  if (!is_close_enough_to_decide(human, gate) || human.order == Order::kStall) return;
  if (!progress.arrived && human.speed_mps < kAtRestMps &&
      gate.hold_m - human.bumper_m() < kAtHoldPointM) {
    progress.arrived = progress.cars_ahead_since = junctions.now;
  }
  if (!is_our_turn(human, progress, junctions)) return;

  const bool has_room = has_room_beyond(human, human.temperament, gate, occupancy);
  progress.is_held_up = !has_room || !has_gaps(human, human.temperament, gate, occupancy);
  if (!progress.is_held_up && are_crossings_free(human, gate, occupancy)) {
    progress.is_committed = true;
    human.last_moved = junctions.now;
    add_claims(human, junctions.now, occupancy);
  } else if (!has_room && progress.arrived &&
             (junctions.now - *progress.arrived + 1) % to_ticks(kChooseAgainS) == 0) {
    human.choose_another_way(*junctions.roads);
  }
}

}  // namespace fourway::sim
