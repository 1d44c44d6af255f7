#include "sim/traffic/overtaking.h"

#include <algorithm>

#include "sim/traffic/sweep.h"

namespace fourway::sim {
namespace {

constexpr double kLookAheadM = 60.0;
constexpr double kLongestM = 110.0;
/// Beside what is passed.
constexpr double kRoomM = 0.8;
constexpr double kRoomForPeopleM = 1.5;
constexpr double kLeastRoomM = 0.4;
/// A wheel may go this far over the edge of the road.
constexpr double kVergeM = 0.3;
constexpr double kSwerveMps2 = 2.0;
constexpr double kPastObstacleMps = 6.0;
constexpr double kShortestSwerveM = 4.0;
constexpr double kWorthPassingMps = 2.5;
/// Someone goes along the road if more than this fraction of their speed is along it.
constexpr double kAlongFraction = 0.9;
/// A driver waits its own length plus this before the swerve, so that an oncoming vehicle has room
/// to pull back in.
constexpr double kPullInRoomM = 3.0;
constexpr double kPullInAfterM = 4.0;
constexpr double kSettledMps2 = 0.15;
constexpr double kLeastGainMps = 1.0;
/// Passing one who moves can take longer than planned, so it must end this far short of a gate.
constexpr double kMoverSpareM = 35.0;
constexpr double kSpareS = 2.0;

/// A body, measured along and across a path.
struct Extent {
  const Body* body = nullptr;
  double near_m = 0.0;
  double far_m = 0.0;
  double right_m = 0.0;
  double left_m = 0.0;
  double speed_mps = 0.0;
};

Extent extent_of(const Human& human, const Body& body) {
  const double guess_m = human.station_m + distance(body.centre(), human.pose.position);
  const CurvePosition at = human.path.project(body.centre(), guess_m - human.body.wheelbase_m);
  const Pose there = human.path.pose_at(at.along_m);
  const double along_m = body.footprint.reach_along_m(there.direction);
  const double across_m = body.footprint.reach_along_m(left_of(there.direction));
  const double room_m = body.is_vulnerable() ? kRoomForPeopleM : kRoomM;
  return {&body,
          at.along_m - along_m,
          at.along_m + along_m,
          at.left_m - across_m - room_m,
          at.left_m + across_m + room_m,
          dot(body.velocity_mps(), there.direction)};
}

bool will_stay(const Body& body) {
  return !body.is_actor() || (body.signal == hal::Signal::kHazard && body.speed_mps < kAtRestMps);
}

/// The first thing in the lane after a station that is not ordinary traffic.
const Body* next_to_pass(const Human& human, const Outlook& outlook, double from_m, double to_m,
                         const std::vector<BodyId>& passed) {
  const Body* first = nullptr;
  double first_m = kInfinity;
  outlook.occupancy.for_each_on_path(human, from_m, to_m, [&](const Occupant& other, double at_m) {
    if (!other.is_there() || at_m >= first_m ||
        std::count(passed.begin(), passed.end(), other.body) > 0)
      return;
    // How long it takes to pass a cyclist can be told only once that has settled to a speed.
    const RoadUser* const user = other.user;
    if (user != nullptr && !user->has_hazard_lights_on &&
        (user->type != ActorType::kBicycle || std::abs(user->acceleration_mps2) > kSettledMps2))
      return;
    const Body* const body = outlook.neighbours.find(other.body);
    if (body == nullptr || (user == nullptr && body->is_driven() && !will_stay(*body))) return;
    first = body;
    first_m = at_m;
  });
  return first;
}

/// How far to move over, to the side where that is least, if the road has room on either.
std::optional<double> choose_offset_m(const Human& human, const Extent& things) {
  const LaneSection& section = human.path.section_at(mix(things.near_m, things.far_m, 0.5));
  const double half_width_m = human.body.width_m / 2.0;
  std::optional<double> best_m;
  for (const Side side : {Side::kLeft, Side::kRight}) {
    const double sign = leftward_sign(side);
    const LaneEdge& edge = section.edge(side);
    const double out_m =
        std::max((side == Side::kLeft ? things.left_m : -things.right_m) + half_width_m,
                 sign * human.kept_left_m);
    const double road_m = edge.half_width_m + (edge.neighbour ? edge.neighbour->spacing_m : 0.0);
    const double offset_m = sign * out_m - human.kept_left_m;
    if (out_m + half_width_m <= road_m + kVergeM &&
        (!best_m || std::abs(offset_m) < std::abs(*best_m)))
      best_m = offset_m;
  }
  return best_m;
}

/// The time that a smooth step sideways takes, at a comfortable peak of acceleration.
double swerve_time_s(double offset_m) { return std::sqrt(6.0 * std::abs(offset_m) / kSwerveMps2); }

void set_swerves(Detour& detour, double offset_m, double out_m, double out_by_m, double back_m) {
  const double length_m = out_by_m - out_m;
  detour.out = {out_m, out_by_m, 0.0, offset_m, offset_m != 0.0};
  detour.back = {back_m, back_m + length_m, 0.0, -offset_m, offset_m != 0.0};
}

std::optional<Detour> plan_past_obstacles(const Human& human, Extent things,
                                          const Outlook& outlook) {
  const CarBody& body = human.body;
  Detour detour;
  detour.passed = {things.body->id};
  // Those with no room to pull in between them are passed in one go.
  const double between_m =
      2.0 * body.length_m + 2.0 * kPastObstacleMps * swerve_time_s(body.width_m);
  while (things.far_m < human.station_m + kLongestM) {
    const Body* const next =
        next_to_pass(human, outlook, things.near_m, things.far_m + between_m, detour.passed);
    if (next == nullptr || !will_stay(*next)) break;
    const Extent more = extent_of(human, *next);
    things = {nullptr, things.near_m, std::max(things.far_m, more.far_m),
              std::min(things.right_m, more.right_m), std::max(things.left_m, more.left_m)};
    detour.passed.push_back(next->id);
  }
  const std::optional<double> offset_m = choose_offset_m(human, things);
  if (!offset_m) return std::nullopt;
  const double wanted_m = std::max(kPastObstacleMps * swerve_time_s(*offset_m), kShortestSwerveM);
  const double latest_m = things.near_m - body.front_overhang_m() - body.wheelbase_m;
  const double out_m = std::max(latest_m - wanted_m, human.station_m);
  const double out_by_m = std::max(latest_m, out_m + kShortestSwerveM);
  set_swerves(detour, *offset_m, out_m, out_by_m, things.far_m + body.wheelbase_m + kRoomM);
  detour.top_mps = std::min(kPastObstacleMps, (out_by_m - out_m) / swerve_time_s(*offset_m));
  detour.hold_m = latest_m - wanted_m - body.length_m - kPullInRoomM;
  const double speed_mps = std::min(kPastObstacleMps, human.wanted_speed_mps(outlook.roads));
  detour.duration_s = (detour.back.to_m - human.station_m) / speed_mps + kSpareS;
  return detour;
}

std::optional<Detour> plan_past_mover(const Human& human, const Extent& mover,
                                      const Outlook& outlook) {
  const double speed_mps = human.wanted_speed_mps(outlook.roads);
  const double gain_mps = speed_mps - mover.speed_mps;
  const std::optional<double> offset_m = choose_offset_m(human, mover);
  // Someone who is crossing the road, or waiting in it, is waited for.
  const bool goes_along =
      std::abs(mover.speed_mps) > std::max(kAlongFraction * mover.body->speed_mps, kAtRestMps);
  if (!offset_m || !goes_along || gain_mps < kWorthPassingMps ||
      (human.body.length_m > kLongestCarM && mover.body->is_driven()))
    return std::nullopt;
  const double gain_m = mover.far_m - human.tail_m() + kPullInAfterM;
  const double lost_m =
      square(std::max(speed_mps - human.speed_mps, 0.0)) / human.temperament.acceleration_mps2;
  const double time_s = (gain_m + lost_m) / gain_mps;
  const double swerve_m =
      std::max(mix(human.speed_mps, speed_mps, 0.5) * swerve_time_s(*offset_m), kShortestSwerveM);
  Detour detour;
  detour.passed = {mover.body->id};
  set_swerves(detour, *offset_m, human.station_m, human.station_m + swerve_m,
              human.station_m + std::max(gain_m + mover.speed_mps * time_s, swerve_m));
  detour.hold_m = -kInfinity;
  detour.duration_s = time_s + swerve_time_s(*offset_m) + kSpareS;
  return detour;
}

/// At a junction, a cyclist may turn across the vehicle that is passing it.
bool has_junction_before(const Human& human, double station_m) {
  const Lanes& lanes = human.path.map().lanes;
  for (const LanePath::Piece& piece : human.path.pieces()) {
    if (piece.end_m() < human.station_m || piece.start_m > station_m) continue;
    const LaneSpan ahead = piece.between(human.station_m, station_m);
    for (const ConflictZone& crossing : lanes[ahead.lane].crossings) {
      if (lanes[crossing.theirs.lane].kind != LaneKind::kChange &&
          crossing.ours.to_m > ahead.from_m && crossing.ours.from_m < ahead.to_m)
        return true;
    }
  }
  return false;
}

/// Whether it ends short of the next gate, and hits nothing that will still be there. Notes the
/// lanes that it needs.
bool survey(const Human& human, Detour& detour, const Outlook& outlook) {
  detour.end_m = detour.back.to_m + human.body.wheelbase_m;
  const double clear_m = detour.end_m + human.body.front_overhang_m();
  if (clear_m > std::min(human.path.end_m(), human.station_m + kLongestM + kLookAheadM))
    return false;
  if (human.gate && human.gate->is_committed) return false;
  const double spare_m = detour.is_past_mover() ? kMoverSpareM : 0.0;
  if (detour.is_past_mover() && has_junction_before(human, clear_m + spare_m)) return false;
  if (const std::optional<HoldLine> gate = human.path.next_hold_line(human.station_m);
      gate && gate->hold_m < clear_m + spare_m)
    return false;
  const std::vector<Pose> sweep = sweep_of(human, &detour, detour.end_m);
  for (const Body* other : outlook.neighbours.near(human.outline(), clear_m - human.tail_m())) {
    if (will_stay(*other) && distance_to_hit_m(human, sweep, other->footprint, kLeastRoomM))
      return false;
  }
  for (std::size_t step = 0; step < sweep.size(); ++step) {
    const double at_m = human.station_m + static_cast<double>(step) * kSweepStepM;
    if (at_m > detour.out.from_m) add_needed_lanes(human, sweep[step], at_m, detour);
  }
  return true;
}

}  // namespace

std::optional<Detour> plan_overtaking(const Human& human, const Outlook& outlook) {
  const Body* const first =
      next_to_pass(human, outlook, human.bumper_m(), human.bumper_m() + kLookAheadM, {});
  if (first == nullptr) return std::nullopt;
  const Extent extent = extent_of(human, *first);
  std::optional<Detour> detour = will_stay(*first) ? plan_past_obstacles(human, extent, outlook)
                                                   : plan_past_mover(human, extent, outlook);
  return detour && survey(human, *detour, outlook) ? detour : std::nullopt;
}

void put_off_pulling_in(Human& human, const Neighbours& neighbours) {
  Detour& detour = *human.detour;
  detour.is_dropping_back = false;
  const double late_m = human.station_m + human.speed_mps * kTickS - detour.back.from_m;
  if (detour.passed.empty() || late_m < 0.0 || late_m > kSweepStepM) return;
  const Body* const other = neighbours.find(detour.passed.front());
  if (other == nullptr || will_stay(*other)) return;
  const Extent mover = extent_of(human, *other);
  const double gain_mps = human.speed_mps - mover.speed_mps;
  const double room_m = kRoomForPeopleM + std::max(gain_mps, 0.0) * kSpareS;
  if (mover.far_m + kRoomM < human.tail_m()) return;
  if (mover.near_m > human.bumper_m() + room_m) return detour.passed.clear();
  detour.is_dropping_back = gain_mps < kLeastGainMps && mover.speed_mps > kLeastGainMps;
  detour.back.from_m += late_m;
  detour.back.to_m += late_m;
  detour.end_m += late_m;
  const std::vector<Pose> sweep = sweep_of(human, &detour, detour.end_m);
  for (std::size_t step = 0; step < sweep.size(); ++step)
    add_needed_lanes(human, sweep[step], human.station_m + static_cast<double>(step) * kSweepStepM,
                     detour);
}

}  // namespace fourway::sim
