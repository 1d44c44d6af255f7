#include "sim/traffic/detours.h"

#include <algorithm>

#include "sim/traffic/overtaking.h"
#include "sim/traffic/sweep.h"

namespace fourway::sim {
namespace {

constexpr double kLookForTurnM = 80.0;
constexpr double kLongestTurnM = 130.0;
/// Two turns with less road than this between them are taken in one go.
constexpr double kBetweenTurnsM = 12.0;
/// A turn that starts within this distance before a gate belongs to the gate.
constexpr double kAtGateM = 8.0;
/// Away from a gate it waits this far back, out of the way of a long vehicle from the other side.
constexpr double kHoldBackM = 10.0;
constexpr double kJunctionM = 30.0;
constexpr double kDecideEarlyS = 2.0;
constexpr Tick kWaitBeforeAskingTicks = to_ticks(10.0);
constexpr Tick kAskEveryTicks = to_ticks(45.0);

/// The first gate that the driver has yet to set off through.
std::optional<HoldLine> gate_ahead(const Human& human) {
  if (human.gate && !human.gate->is_committed) return human.gate->gate;
  return human.path.next_hold_line(std::max(human.gates_passed_m, human.station_m));
}

/// The next stretch on which the vehicle's body reaches over other lanes.
std::optional<Detour> plan_wide_turn(const Human& human) {
  if (human.body.length_m <= kLongestCarM) return std::nullopt;
  std::optional<HoldLine> gate = gate_ahead(human);
  std::optional<double> first_m;
  Detour detour;
  Pose pose = human.pose;
  for (int step = 1; step * kSweepStepM < kLongestTurnM; ++step) {
    const double at_m = human.station_m + step * kSweepStepM;
    const double nose_m = at_m + human.body.front_overhang_m();
    if (at_m > (first_m ? detour.end_m + kBetweenTurnsM : human.station_m + kLookForTurnM) ||
        at_m > human.path.end_m())
      break;
    if (gate && nose_m > gate->hold_m) {
      if (detour.is_at_gate || (first_m && *first_m < gate->hold_m - kAtGateM)) break;
      detour.is_at_gate = true;
      detour.hold_m = gate->hold_m;
      detour.needed.clear();
      first_m = detour.end_m = gate->clear_m + human.body.length_m;
      gate = human.path.next_hold_line(gate->last_start_m());
    }
    pose = human.trail(pose, at_m, nullptr);
    const double off_m =
        human.path.project(pose.position, at_m - human.body.wheelbase_m).distance_m;
    if (off_m < kOffTrackM || !add_needed_lanes(human, pose, at_m, detour)) continue;
    if (!first_m) detour.hold_m = (first_m = nose_m).value() - kHoldBackM;
    detour.end_m = std::max(detour.end_m, at_m + kSweepStepM);
  }
  return detour.needed.empty() ? std::nullopt : std::optional(std::move(detour));
}

/// A queue at a stop line never leaves room by itself, so those in it hang back for one that has
/// waited long. They do so only for a while, in case it is they who are being waited for.
void ask_for_room(const Human& human, const Outlook& outlook) {
  const RoadMap& map = outlook.roads.map();
  if ((outlook.now - human.last_moved) % kAskEveryTicks < kWaitBeforeAskingTicks ||
      human.detour->hold_m - human.bumper_m() > kAtGateM / 2.0)
    return;
  for (const Detour::Needed& needed : human.detour->needed) {
    const Lane& lane = map.lanes[needed.span.lane];
    const auto is_at_line = [&](NodeId stop) {
      const double line_m = map.stop_along_m(lane, stop);
      return needed.span.from_m <= line_m && needed.span.to_m > line_m - kAtGateM;
    };
    if (lane.kind == LaneKind::kRoad &&
        std::any_of(lane.stops.begin(), lane.stops.end(), is_at_line))
      outlook.occupancy.add({{needed.span.lane, needed.span.from_m, needed.span.from_m},
                             Occupant::Kind::kReserved,
                             human.id});
  }
}

bool is_time_to_decide(const Human& human) {
  const double braking_m = square(human.speed_mps) / human.temperament.deceleration_mps2;
  return human.detour->hold_m - human.bumper_m() <
         kSweepStepM + braking_m + kDecideEarlyS * human.speed_mps;
}

bool is_detour_free(const Human& human, const Outlook& outlook) {
  const Detour& detour = *human.detour;
  const bool is_passing = !detour.passed.empty();
  bool is_free = true;
  const double clear_m =
      detour.end_m + human.body.front_overhang_m() + human.temperament.standstill_gap_m;
  outlook.occupancy.for_each_on_path(
      human, human.bumper_m(), clear_m, [&](const Occupant& other, double) {
        if (std::count(detour.passed.begin(), detour.passed.end(), other.body) > 0) return;
        // In a turn it can follow another, unless that stands, or may need the same room.
        const bool is_followed =
            other.kind == Occupant::Kind::kLeader &&
            (other.user == nullptr ||
             (other.speed_mps > kAtRestMps && other.user->body.length_m <= kLongestCarM));
        if (is_passing || !is_followed) is_free = false;
      });
  for (const Detour::Needed& needed : detour.needed) {
    outlook.intentions.for_each_in(needed.span, human.id,
                                   [&](const Occupant&) { is_free = false; });
    is_free = is_free && can_reserve(outlook.roads.map(), needed.span, detour.duration_s, human.id,
                                     outlook.occupancy);
  }
  return is_free;
}

}  // namespace

bool has_room_at_gate(Human& human, const Outlook& outlook) {
  if (human.body.length_m <= kLongestCarM) return true;
  // Two long vehicles do not fit in one junction.
  for (const Body* other : outlook.neighbours.near(human.outline(), kJunctionM)) {
    if (other->is_driven() && 2.0 * other->footprint.half_length_m > kLongestCarM &&
        other->speed_mps > 0.0 && human.pose.to_local(other->centre()).x > 0.0 &&
        outlook.roads.map().intersection_at(other->footprint.front()))
      return false;
  }
  if (!human.detour) human.detour = plan_wide_turn(human);
  return !human.detour || human.detour->is_committed ||
         (human.detour->is_at_gate && is_detour_free(human, outlook));
}

void start_detour(Human& human, const Outlook& outlook) {
  human.detour->is_committed = true;
  add_reservations(human, outlook);
}

void add_reservations(const Human& human, const Outlook& outlook) {
  if (!human.detour) return;
  if (!human.is_on_detour()) return ask_for_room(human, outlook);
  for (const Detour::Needed& needed : human.detour->needed) {
    if (needed.until_m > human.station_m)
      outlook.occupancy.add({needed.span, Occupant::Kind::kReserved, human.id});
  }
  for (const LanePath::Piece& piece : human.path.pieces()) {
    if (piece.end_m() > human.station_m && piece.start_m < human.detour->end_m)
      outlook.intentions.add({piece.between(human.station_m, human.detour->end_m),
                              Occupant::Kind::kReserved, human.id});
  }
}

void consider_detour(Human& human, const Outlook& outlook) {
  const bool has_ended = human.is_on_detour() && human.station_m > human.detour->end_m;
  if (human.is_on_detour() && !has_ended) return put_off_pulling_in(human, outlook.neighbours);
  const bool thinks = human.thinks_at(outlook.now);
  // A way round is good only from where it was planned.
  if (!thinks && !has_ended && (!human.detour || !human.detour->passed.empty())) return;
  if (thinks || has_ended) {
    human.detour.reset();
    if (human.directions.is_careless()) return;
    if (human.directions.is_free() && !human.is_moving_over())
      human.detour = plan_overtaking(human, outlook);
    if (!human.detour) human.detour = plan_wide_turn(human);
  }
  if (!human.detour || human.detour->is_at_gate || !is_time_to_decide(human)) return;
  // Inside a junction it cannot wait for those who are waiting for it.
  const bool is_in_junction =
      human.gate && human.gate->is_committed && human.bumper_m() > human.gate->gate.hold_m;
  if (is_in_junction || is_detour_free(human, outlook)) {
    start_detour(human, outlook);
  } else if (human.detour->is_past_mover()) {
    human.detour = plan_wide_turn(human);
  }
}

}  // namespace fourway::sim
