#include "sim/traffic/human.h"

#include "common/road/road_graph.h"
#include "sim/scenario/actor_traits.h"
#include "sim/traffic/apparent_path.h"

namespace fourway::sim {
namespace {

constexpr Range kFractionOfLimit{0.75, 1.0};
constexpr Range kMoodS{15.0, 45.0};

constexpr double kPathAheadM = 130.0;
/// A gate is taken up only once this much path lies beyond it, so that it is known whole.
constexpr double kPathBeyondGateM = 50.0;
constexpr double kHardestBrakingMps2 = 8.0;
/// The fewest metres forward for each metre sideways.
constexpr double kSwerveRun = 2.5;
constexpr double kUsualSwerveS = 2.5;
/// A cyclist keeps this far to the side of the lane's middle.
constexpr double kCyclistAsideM = 1.0;
/// A side this far from the path is outside the lane, and one this near to it is in the way.
constexpr double kLaneEdgeM = 1.5;
constexpr double kInTheWayM = 1.0;
constexpr double kBrakeLightMps2 = 0.4;
/// A smaller change in where it wants to be is not worth a move.
constexpr double kNoticedM = 0.3;
constexpr double kSignalsBeforeM = 10.0;
constexpr double kMostStretch = 1.5;
/// Where lanes meet at an angle, a place beside them jumps. The vehicle catches up at this rate.
constexpr double kMostOverStep = 1.1;

double usual_left_m(ActorType type, const RoadMap& map) {
  return type == ActorType::kBicycle ? leftward_sign(map.drive_on) * kCyclistAsideM : 0.0;
}

Vec2 beside(const LanePath& path, double station_m, double left_m) {
  return left_m == 0.0 ? path.point_at(station_m)
                       : path.pose_at(station_m).to_world(Vec2{0.0, left_m});
}

hal::Signal signal_for(const Swerve& swerve, double station_m) {
  if (!swerve.is_signalled || station_m < swerve.from_m - kSignalsBeforeM ||
      station_m >= swerve.to_m)
    return hal::Signal::kNone;
  return swerve.to_left_m > swerve.from_left_m ? hal::Signal::kLeft : hal::Signal::kRight;
}

}  // namespace

Human::Human(BodyId body_id, const CarPlan& car_plan, const Roads& roads, std::uint64_t seed)
    : RoadUser(body_id, roads.map()),
      plan(&car_plan),
      rng(Rng::derive(seed, Stream::kHumanDriver, car_plan.character.value_or(index_of(body_id)))),
      directions(car_plan),
      then(car_plan.then),
      kept_left_m(car_plan.left_m.value_or(usual_left_m(car_plan.type, roads.map()))) {
  type = plan->type;
  body = draw_body(*plan, rng);
  temperament = draw_temperament(type, plan->style, rng);
  // The path starts under the tail, so that the car is found on its lane from the outset.
  path.append({plan->start.lane, plan->start.along_m - body.length_m, plan->start.along_m});
  station_m = path.end_m();
  gates_passed_m = gates_searched_to_m = station_m;
  for (const LaneSpan& span : plan->route) path.append(span);
  if (then == RouteEnd::kRoam) roam_from(path.position_at(path.end_m()), roads);
  left_m = swerve.to_left_m = wanted_left_m();
  const Vec2 front = beside(path, station_m, left_m);
  pose = body.drawn_to({beside(path, station_m - body.wheelbase_m, left_m)}, front);
  note_place_in_lane();
  plan_ahead(roads, 0);
}

hal::Signal Human::signal() const {
  if (has_hazard_lights_on) return hal::Signal::kHazard;
  hal::Signal shown = signal_for(swerve, station_m);
  if (shown == hal::Signal::kNone && detour) shown = signal_for(detour->out, station_m);
  if (shown == hal::Signal::kNone && detour) shown = signal_for(detour->back, station_m);
  if (shown != hal::Signal::kNone) return shown;
  return hal::signal_for(next_turn);
}

Body Human::as_body() const {
  Body seen = outline();
  seen.signal = signal();
  seen.has_brake_lights_on = type != ActorType::kBicycle &&
                             (acceleration_mps2 < -kBrakeLightMps2 || speed_mps < kAtRestMps);
  seen.curvature_per_m = curvature_per_m;
  return seen;
}

bool Human::has_right_of_way() const {
  const auto gives_way = [&](const PathConflict& at) {
    return at.crossing.right_of_way == RightOfWay::kTheirs && at.to_m > tail_m();
  };
  return !strays && !directions.is_careless() && order() != Order::kGoOutOfTurn &&
         !(gate && gate->is_committed &&
           std::any_of(gate->gate.crossings.begin(), gate->gate.crossings.end(), gives_way));
}

Pose Human::trail(const Pose& before, double at_m, const Detour* by) const {
  const double aside_m = swerve.left_at_m(at_m) + (by != nullptr ? by->left_at_m(at_m) : 0.0);
  return body.drawn_to(before, beside(path, at_m, aside_m));
}

double Human::cruise_mps(const Roads& roads, LaneId lane) const {
  if (plan->speed_mps) return mix(plan->speed_mps->low, plan->speed_mps->high, mood);
  return std::min(temperament.top_mps, roads.speed_limit_mps(lane) *
                                           mix(kFractionOfLimit.low, kFractionOfLimit.high, mood));
}

double Human::wanted_speed_mps(const Roads& roads) const {
  double wanted_mps = detour && station_m > detour->hold_m ? detour->top_mps : kInfinity;
  for (const LanePath::Piece& piece : path.pieces()) {
    if (piece.end_m() < station_m) continue;
    const double ahead_m = std::max(piece.start_m - station_m, 0.0);
    const double spare_m2ps2 = 2.0 * Roads::kSlowingMps2 * ahead_m;
    if (spare_m2ps2 > square(wanted_mps)) break;

    const double there_mps =
        std::min(cruise_mps(roads, piece.span.lane),
                 roads.bend_speed_mps({piece.span.lane, piece.along_m(station_m + ahead_m)}));
    wanted_mps = std::min(wanted_mps, std::sqrt(square(there_mps) + spare_m2ps2));
  }
  return wanted_mps;
}

void Human::extend_path(const Roads& roads) {
  constexpr int kMostPiecesAtOnce = 1000;
  for (int i = 0; i < kMostPiecesAtOnce && path.end_m() < station_m + kPathAheadM; ++i) {
    if (then == RouteEnd::kLoop) {
      for (const LaneSpan& span : plan->lap) path.append(span);
      continue;
    }
    if (!roams_from) return;
    const std::vector<const Edge*> ways = roads.ways_on_from(*roams_from);
    roams_from.reset();
    if (ways.empty()) return;
    const Edge& way = *ways[rng.index(ways.size())];
    path.append(way.legs.front().span);
    roams_from = way.to;
  }
}

void Human::roam_from(LanePosition from, const Roads& roads) {
  // A way through a junction has no waypoints of its own.
  if (const Lane& lane = roads.map().lanes[from.lane]; lane.target) {
    path.append({from.lane, from.along_m, std::max(from.along_m, lane.centre.length_m())});
    from = *lane.target;
  }
  const Leg leg = leg_to_next_node(roads.map(), from);
  path.append(leg.span);
  roams_from = leg.reaches;
  extend_path(roads);
}

void Human::plan_ahead(const Roads& roads, Tick now) {
  if (now >= mood_until) {
    mood = rng.uniform();
    mood_until = now + to_ticks(kMoodS.draw(rng));
  }
  path.drop_before(tail_m() - body.length_m);
  extend_path(roads);
  next_turn = path.turn_within(station_m, station_m + kSignalReachM);
  if (gate && gate->is_committed && tail_m() > gate->gate.clear_m) gate.reset();
  if (gate || gates_searched_to_m >= std::min(path.end_m(), station_m + kPathAheadM / 2.0)) return;
  const bool is_path_final = path.end_m() < station_m + kPathAheadM;
  gates_searched_to_m = path.end_m() - (is_path_final ? 0.0 : kPathBeyondGateM);
  std::optional<HoldLine> next = path.next_hold_line(gates_passed_m);
  if (!next || next->hold_m > gates_searched_to_m) return;
  gates_searched_to_m = next->hold_m;
  gates_passed_m = next->last_start_m();
  gate = HoldProgress{*std::move(next), std::nullopt};
}

void Human::choose_another_way(const Roads& roads) {
  if (then != RouteEnd::kRoam || !gate) return;
  if (!gate->gate.stop) {
    if (path.lane_at(station_m).kind == LaneKind::kRoad) reroute(station_m, std::nullopt, roads);
    return;
  }
  path.drop_after(gate->gate.hold_m);
  if (!is_on_detour()) detour.reset();
  if (const Node& line = roads.map().nodes[*gate->gate.stop]; line.edges.empty() && line.light) {
    roam_from(line.on_lane, roads);
  } else {
    roams_from = gate->gate.stop;
    extend_path(roads);
  }
  constexpr double kJustBeforeM = 0.01;
  if (std::optional<HoldLine> again = path.next_hold_line(gate->gate.hold_m - kJustBeforeM)) {
    gate->gate = *std::move(again);
    gates_passed_m = gate->gate.last_start_m();
  }
}

void Human::reroute(double at_m, std::optional<LaneId> change, const Roads& roads) {
  path.drop_after(at_m);
  const LanePosition end{path.pieces().back().span.lane, path.pieces().back().span.to_m};
  if (change) path.append({*change, 0.0, roads.map().lanes[*change].centre.length_m()});
  roam_from(change ? *roads.map().lanes[*change].target : end, roads);
  gate.reset();
  if (!is_on_detour()) detour.reset();
  gates_passed_m = gates_searched_to_m = station_m;
}

void Human::start_swerve(double to_left_m, double over_s, bool is_signalled) {
  const double length_m = std::max(speed_mps * over_s, kSwerveRun * std::abs(to_left_m - left_m));
  swerve = {station_m, station_m + length_m, left_m, to_left_m, is_signalled};
  detour.reset();
}

void Human::join(LanePosition at, double over_s, bool is_signalled, const Roads& roads) {
  path = LanePath(roads.map());
  path.append({at.lane, at.along_m - body.length_m, at.along_m});
  const double abreast_m = path.end_m();
  then = RouteEnd::kRoam;
  is_on_planned_route = false;
  station_m = abreast_m;
  roam_from(at, roads);
  const CurvePosition axle = path.project(body.front_axle(pose), abreast_m);
  gates_passed_m = gates_searched_to_m = station_m = axle.along_m;
  gate.reset();
  directions.forget_meeting();
  left_m = axle.left_m;
  kept_left_m = usual_left_m(type, roads.map());
  start_swerve(kept_left_m, over_s, is_signalled);
  note_place_in_lane();
}

void Human::move_over(const manoeuvre::MoveOver& move, const Roads& roads) {
  kept_left_m = move.left_m;
  if (move.lane) {
    const std::optional<Neighbour>& next = path.section_at(station_m).edge(*move.lane).neighbour;
    if (next && !next->is_oncoming)
      return join(next->abreast, move.over_s, move.is_signalled, roads);
    kept_left_m = swerve.to_left_m + leftward_sign(*move.lane) *
                                         (next ? next->spacing_m : path.lane_at(station_m).width_m);
  }
  start_swerve(kept_left_m, move.over_s, move.is_signalled);
}

double Human::wanted_left_m() const {
  if (order() != Order::kDriveHeadOn) return kept_left_m;
  const Side side = opposite(path.map().drive_on);
  const std::optional<Neighbour>& next = path.section_at(station_m).edge(side).neighbour;
  return next && next->is_oncoming ? leftward_sign(side) * next->spacing_m : kept_left_m;
}

void Human::note_place_in_lane() {
  if (path.map().has_levels) level = path.map().level_at(path.position_at(station_m));
  const double half_width_m = body.width_m / 2.0;
  is_on_path = std::abs(left_m) - half_width_m < kInTheWayM;
  const bool cuts_corner =
      square(body.wheelbase_m) * std::abs(curvature_per_m) / 2.0 > kOffTrackM &&
      body.length_m > kLongestCarM;
  strays = std::abs(left_m) + half_width_m > kLaneEdgeM || cuts_corner ||
           (is_on_detour() && station_m > detour->hold_m);
}

void Human::move(double wanted_mps2, Tick now) {
  const double next_mps =
      std::max(0.0, speed_mps + std::max(wanted_mps2, -kHardestBrakingMps2) * kTickS);
  const double step_m = 0.5 * (speed_mps + next_mps) * kTickS;
  acceleration_mps2 = (next_mps - speed_mps) / kTickS;
  speed_mps = next_mps;
  has_hazard_lights_on =
      speed_mps < kAtRestMps &&
      (directions.has_broken_down() || (then == RouteEnd::kStall && bumper_m() > path.end_m()));
  if (step_m == 0.0) return;
  if (const double to_left_m = wanted_left_m(); std::abs(to_left_m - swerve.to_left_m) > kNoticedM)
    start_swerve(to_left_m, kUsualSwerveS, false);
  last_moved = now;
  const Detour* const by = is_on_detour() ? &*detour : nullptr;
  const Vec2 axle = body.front_axle(pose);
  const auto axle_at = [&](double at_m) { return body.front_axle(trail(pose, at_m, by)); };
  // Beside the path, or moving across it, a step along the ground is not a step in station.
  const double stretch = left_m == 0.0 ? 1.0 : distance(axle_at(station_m + step_m), axle) / step_m;
  station_m += step_m / std::clamp(stretch, 1.0 / kMostStretch, kMostStretch);
  left_m = swerve.left_at_m(station_m) + (by != nullptr ? by->left_at_m(station_m) : 0.0);
  const Vec2 heading = pose.direction;
  pose = trail(pose, station_m, by);
  if (const Vec2 moved = body.front_axle(pose) - axle;
      left_m != 0.0 && norm(moved) > kMostOverStep * step_m)
    pose = body.drawn_to(Pose{axle, heading}.advanced(-body.wheelbase_m),
                         axle + unit(moved) * (kMostOverStep * step_m));
  curvature_per_m = cross(heading, pose.direction) / step_m;
  note_place_in_lane();
}

}  // namespace fourway::sim
