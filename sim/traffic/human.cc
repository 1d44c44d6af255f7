#include "sim/traffic/human.h"

#include "common/road/road_graph.h"
#include "sim/traffic/apparent_path.h"

namespace fourway::sim {
namespace {

constexpr Range kLengthM{4.3, 4.9};
constexpr Range kWidthM{1.72, 1.88};
constexpr Range kHeightM{1.42, 1.7};
constexpr double kWheelbaseShare = 0.57;
constexpr double kFrontOverhangShare = 0.2;

constexpr Range kAccelerationMps2{1.3, 2.0};
constexpr Range kDecelerationMps2{1.6, 2.4};
constexpr Range kHeadwayS{1.3, 2.0};
constexpr Range kStandstillGapM{2.3, 3.2};
constexpr Range kStopShortM{0.15, 0.7};
constexpr Range kStopPauseS{0.8, 1.8};
constexpr Range kGapMarginS{2.0, 3.5};
constexpr Range kShareOfLimit{0.75, 1.0};
constexpr Range kMoodS{15.0, 45.0};

constexpr double kPathAheadM = 130.0;
/// A gate is taken up only once this much path lies beyond it, so that it is known whole.
constexpr double kPathBeyondGateM = 50.0;
constexpr double kHardestBrakingMps2 = 8.0;
/// Sideways metres for each metre forward, while swerving into or out of the oncoming lane.
constexpr double kSwerveSlope = 0.2;

Temperament draw_temperament(Rng& rng) {
  // The items of a braced list, unlike a function's arguments, are evaluated in order.
  return {kAccelerationMps2.draw(rng), kDecelerationMps2.draw(rng), kHeadwayS.draw(rng),
          kStandstillGapM.draw(rng),   kStopShortM.draw(rng),       kStopPauseS.draw(rng),
          kGapMarginS.draw(rng)};
}

double head_on_offset_m(const Human& human) {
  if (human.order != Order::kDriveHeadOn) return 0.0;
  const std::optional<Neighbour>& left = human.path.section_at(human.station_m).left.neighbour;
  return left && left->is_oncoming ? left->spacing_m : 0.0;
}

Vec2 front_axle_of(const Human& human) {
  if (human.left_m == 0.0) return human.path.point_at(human.station_m);
  return human.path.pose_at(human.station_m).to_world(Vec2{0.0, human.left_m});
}

}  // namespace

CarBody ordinary_car(double length_m, double width_m, double height_m) {
  return {length_m, width_m, height_m, kWheelbaseShare * length_m,
          (kWheelbaseShare + kFrontOverhangShare) * length_m};
}

CarBody draw_car_body(Rng& rng) {
  const double length_m = kLengthM.draw(rng);
  const double width_m = kWidthM.draw(rng);
  return ordinary_car(length_m, width_m, kHeightM.draw(rng));
}

Human::Human(BodyId body_id, const CarPlan& car_plan, const Roads& roads, std::uint64_t seed)
    : RoadUser(body_id, roads.map()),
      plan(&car_plan),
      rng(Rng::derive(seed, Stream::kHumanDriver, car_plan.character.value_or(index_of(body_id)))),
      order(car_plan.order) {
  body = draw_car_body(rng);
  temperament = draw_temperament(rng);
  // The path starts under the tail, so that the car is found on its lane from the outset.
  path.append({plan->start.lane, plan->start.along_m - body.length_m, plan->start.along_m});
  station_m = path.end_m();
  gates_passed_m = gates_searched_to_m = station_m;
  for (const LaneSpan& span : plan->route) path.append(span);
  if (plan->then == RouteEnd::kRoam) {
    const Leg leg = leg_to_next_node(roads.map(), path.position_at(path.end_m()));
    path.append(leg.span);
    roams_from = leg.reaches;
  }
  left_m = head_on_offset_m(*this);
  strays = is_wrong_way();
  is_on_path = !strays;
  const Vec2 direction =
      unit(path.point_at(station_m) - path.point_at(station_m - body.wheelbase_m));
  pose = Pose{front_axle_of(*this), direction}.advanced(-body.wheelbase_m);
  plan_ahead(roads, 0);
}

Body Human::as_body() const {
  Body seen = outline();
  seen.signal = hal::signal_for(path.turn_within(station_m, station_m + kSignalReachM));
  return seen;
}

bool Human::has_right_of_way() const {
  const auto gives_way = [&](const PathCrossing& at) {
    return at.crossing->right_of_way == RightOfWay::kTheirs && at.to_m > tail_m();
  };
  return !is_wrong_way() && order != Order::kGoOutOfTurn &&
         !(gate && gate->is_committed &&
           std::any_of(gate->gate.crossings.begin(), gate->gate.crossings.end(), gives_way));
}

double Human::cruise_mps(const Roads& roads, LaneId lane) const {
  return plan->speed_mps
             ? mix(plan->speed_mps->low, plan->speed_mps->high, mood)
             : roads.speed_limit_mps(lane) * mix(kShareOfLimit.low, kShareOfLimit.high, mood);
}

double Human::wanted_speed_mps(const Roads& roads) const {
  double wanted_mps = kInfinity;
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
    if (plan->then == RouteEnd::kLoop) {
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

void Human::plan_ahead(const Roads& roads, Tick now) {
  if (now >= mood_until) {
    mood = rng.uniform();
    mood_until = now + to_ticks(kMoodS.draw(rng));
  }
  path.drop_before(tail_m() - body.length_m);
  extend_path(roads);
  if (gate && gate->is_committed && tail_m() > gate->gate.clear_m) gate.reset();
  if (gate || gates_searched_to_m >= std::min(path.end_m(), station_m + kPathAheadM / 2.0)) return;
  const bool is_path_final = path.end_m() < station_m + kPathAheadM;
  gates_searched_to_m = path.end_m() - (is_path_final ? 0.0 : kPathBeyondGateM);
  std::optional<Gate> next = path.next_gate(gates_passed_m);
  if (!next || next->hold_m > gates_searched_to_m) return;
  gates_searched_to_m = next->hold_m;
  gates_passed_m = next->last_start_m();
  gate = GateProgress{*std::move(next), std::nullopt};
}

void Human::choose_another_way(const Roads& roads) {
  if (plan->then != RouteEnd::kRoam || !gate || !gate->gate.stop) return;
  path.drop_after(gate->gate.hold_m);
  roams_from = gate->gate.stop;
  extend_path(roads);
  constexpr double kJustBeforeM = 0.01;
  if (std::optional<Gate> again = path.next_gate(gate->gate.hold_m - kJustBeforeM)) {
    gate->gate = *std::move(again);
    gates_passed_m = gate->gate.last_start_m();
  }
}

void Human::reroute(double at_m, std::optional<LaneId> change, const Roads& roads) {
  path.drop_after(at_m);
  const LanePosition end{path.pieces().back().span.lane, path.pieces().back().span.to_m};
  if (change) path.append({*change, 0.0, roads.map().lanes[*change].centre.length_m()});
  const Leg leg = leg_to_next_node(roads.map(), change ? *roads.map().lanes[*change].target : end);
  path.append(leg.span);
  roams_from = leg.reaches;
  extend_path(roads);
  gate.reset();
  gates_passed_m = gates_searched_to_m = station_m;
}

void Human::move(double wanted_mps2, Tick now) {
  const double next_mps =
      std::max(0.0, speed_mps + std::max(wanted_mps2, -kHardestBrakingMps2) * kTickS);
  const double step_m = 0.5 * (speed_mps + next_mps) * kTickS;
  acceleration_mps2 = (next_mps - speed_mps) / kTickS;
  speed_mps = next_mps;
  if (step_m == 0.0) return;
  last_moved = now;
  station_m += step_m;
  left_m = approach(left_m, head_on_offset_m(*this), kSwerveSlope * step_m);
  strays = is_wrong_way();
  is_on_path = !strays;
  pose = body.drawn_to(pose, front_axle_of(*this));
}

}  // namespace fourway::sim
