#include "sim/world/restaged_scenario.h"

#include <algorithm>
#include "common/road/road_graph.h"

namespace fourway::sim {
namespace {

/// The turns that a roaming driver has decided on, as waypoints.
std::vector<NodeId> goals_ahead(const Human& human) {
  const RoadMap& map = human.path.map();
  std::vector<NodeId> goals;
  for (const LanePath::Piece& piece : human.path.pieces()) {
    const Lane& lane = map.lanes[piece.span.lane];
    if (piece.end_m() <= human.station_m || lane.kind == LaneKind::kRoad) continue;
    if (lane.kind == LaneKind::kExit && piece.start_m > human.station_m)
      goals.push_back(lane.nodes.front());
    goals.push_back(*leg_to_next_node(map, *lane.target).reaches);
  }
  goals.erase(std::unique(goals.begin(), goals.end()), goals.end());
  return goals;
}

CarPlan plan_from_here(const Human& human, const Roads& roads) {
  constexpr double kAlmostThereM = 1.0;
  CarPlan plan = *human.plan;
  const double driven_m = human.station_m - human.body.length_m;
  double route_m = 0.0;
  for (const LaneSpan& span : plan.route) route_m += span.length_m();
  plan.then = human.then;
  plan.through.clear();
  plan.is_careless = human.directions.is_careless();
  if (plan.left_m || human.kept_left_m != 0.0) plan.left_m = human.kept_left_m;
  if (plan.start_mps) plan.start_mps = human.speed_mps;
  if (human.is_on_planned_route &&
      (plan.then == RouteEnd::kLoop || driven_m < route_m - kAlmostThereM)) {
    plan = moved_ahead(roads.map(), plan, driven_m);
  } else {
    plan.start = human.path.position_at(human.station_m);
    plan.goals = goals_ahead(human);
  }
  const bool stands =
      human.order() == Order::kBrakeHard || (plan.then == RouteEnd::kStall && plan.goals.empty());
  plan.order = stands ? Order::kStall : human.order();
  const double cruise_mps = human.cruise_mps(roads, plan.start.lane);
  plan.speed_mps = Range{cruise_mps, cruise_mps};
  return plan;
}

std::vector<CarPlan> cars_of(const World& world) {
  const std::vector<Human>& humans = world.traffic().humans();
  std::vector<CarPlan> cars;
  for (const CarPlan& staged : world.stage().scenario.cars) {
    const auto part = std::find_if(world.cast().rbegin(), world.cast().rend(),
                                   [&](const auto& entry) { return entry.first == &staged; });
    if (part == world.cast().rend()) {
      cars.push_back(staged);
    } else if (world.find_body(part->second) != nullptr) {
      const auto human = std::find_if(humans.begin(), humans.end(),
                                      [&](const Human& one) { return one.id == part->second; });
      CarPlan& plan = cars.emplace_back(
          human == humans.end() ? staged : plan_from_here(*human, world.stage().roads));
      plan.is_hidden = false;
      plan.character = staged.character.value_or(index_of(part->second));
    }
  }
  for (const Human& human : humans) {
    if (!human.plan->is_newcomer) continue;
    cars.push_back(plan_from_here(human, world.stage().roads));
    cars.back().character = index_of(human.id);
    cars.back().is_newcomer = false;
  }
  return cars;
}

std::vector<ObstaclePlan> obstacles_of(const World& world) {
  std::vector<ObstaclePlan> obstacles;
  for (const ObstaclePlan& staged : world.stage().scenario.obstacles) {
    const bool is_there =
        std::count(world.obstacle_plans().begin(), world.obstacle_plans().end(), &staged) > 0;
    obstacles.emplace_back(staged).is_hidden = !is_there;
  }
  return obstacles;
}

}  // namespace

StagedScenario restaged_scenario(const World& world, std::size_t checkpoints_reached,
                                 const World& traffic) {
  StagedScenario staged{world.stage().scenario, world.stage().mission};
  Scenario& scenario = staged.scenario;
  std::vector<NodeId>& checkpoints = staged.mission.checkpoints;
  checkpoints.erase(checkpoints.begin(),
                    checkpoints.begin() + static_cast<std::ptrdiff_t>(std::min(
                                              checkpoints_reached, checkpoints.size() - 1)));
  scenario.start = world.robot().car.pose;
  for (std::size_t i = 0; i < scenario.robots.size(); ++i)
    scenario.robots[i].start = world.robot(static_cast<BodyId>(i + 1)).car.pose;
  scenario.cars = cars_of(traffic);
  scenario.obstacles = obstacles_of(world);
  scenario.lights = traffic.traffic().lights().plans_from_now();
  scenario.events = traffic.script().still_to_come(traffic.tick());
  for (std::size_t i = 0; i < scenario.faults.size(); ++i) {
    const auto fault = static_cast<FaultId>(i);
    if (traffic.robot().faults.is_active(fault))
      scenario.events.push_back({{}, 0, {{Action::Kind::kBreak, {}, {}, fault}}});
  }
  return staged;
}

}  // namespace fourway::sim
