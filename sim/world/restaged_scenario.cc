#include "sim/world/restaged_scenario.h"

#include <algorithm>
#include "common/road/road_graph.h"
#include "sim/world/sightings.h"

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
  plan.start_mps = human.speed_mps;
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

/// An actor of the new scenario, and the body that it is now, if it has appeared.
struct Part {
  CarPlan plan;
  std::optional<BodyId> body;
};

const Human* find_human(const World& world, BodyId id) {
  const std::vector<Human>& humans = world.traffic().humans();
  const auto found =
      std::find_if(humans.begin(), humans.end(), [&](const Human& one) { return one.id == id; });
  return found == humans.end() ? nullptr : &*found;
}

template <typename Plan>
Plan still_to_appear(Plan plan, Tick now) {
  plan.appears_at = std::max<Tick>(plan.appears_at - now, 0);
  return plan;
}

std::vector<Part> parts_of(const World& world) {
  std::vector<Part> parts;
  for (const CarPlan& staged : world.stage().scenario.cars) {
    const auto cast = std::find_if(world.cast().rbegin(), world.cast().rend(),
                                   [&](const auto& entry) { return entry.first == &staged; });
    if (cast == world.cast().rend()) {
      parts.push_back({still_to_appear(staged, world.tick()), {}});
    } else if (world.find_body(cast->second) != nullptr) {
      const Human* const human = find_human(world, cast->second);
      CarPlan plan = human == nullptr ? staged : plan_from_here(*human, world.stage().roads);
      plan.is_hidden = false;
      plan.appears_at = 0;
      plan.character = staged.character.value_or(index_of(cast->second));
      parts.push_back({plan, cast->second});
    }
  }
  for (const Human& human : world.traffic().humans()) {
    if (!human.plan->is_newcomer) continue;
    CarPlan plan = plan_from_here(human, world.stage().roads);
    plan.character = index_of(human.id);
    plan.is_newcomer = false;
    parts.push_back({plan, human.id});
  }
  return parts;
}

std::vector<ObstaclePlan> obstacles_of(const World& world) {
  std::vector<ObstaclePlan> obstacles;
  for (const ObstaclePlan& staged : world.stage().scenario.obstacles) {
    const bool is_there =
        std::count(world.obstacle_plans().begin(), world.obstacle_plans().end(), &staged) > 0;
    ObstaclePlan& plan = obstacles.emplace_back(still_to_appear(staged, world.tick()));
    plan.is_hidden = !is_there && plan.appears_at == 0;
  }
  return obstacles;
}

/// Those who walk the sidewalks have no plans, so they are given some.
void add_people(const World& world, std::vector<Part>& parts) {
  for (const Body& body : world.bodies()) {
    const auto is_it = [&](const Part& part) { return part.body == body.id; };
    if (body.kind != BodyKind::kPedestrian || std::any_of(parts.begin(), parts.end(), is_it))
      continue;
    CarPlan plan;
    plan.type = body.type;
    plan.height_m = body.top_m;
    parts.push_back({plan, body.id});
  }
}

}  // namespace

StagedScenario restaged_scenario(const World& world, std::size_t checkpoints_behind,
                                 std::span<const World* const> later) {
  StagedScenario staged{world.stage().scenario, world.stage().mission};
  Scenario& scenario = staged.scenario;
  std::vector<NodeId>& checkpoints = staged.mission.checkpoints;
  checkpoints.erase(checkpoints.begin(),
                    checkpoints.begin() + static_cast<std::ptrdiff_t>(std::min(
                                              checkpoints_behind, checkpoints.size() - 1)));
  scenario.start = world.robot().car.pose;
  scenario.start_mps = positive_part(world.robot().car.forward_mps);
  for (std::size_t i = 0; i < scenario.robots.size(); ++i)
    scenario.robots[i].start = world.robot(static_cast<BodyId>(i + 1)).car.pose;
  scenario.obstacles = obstacles_of(world);
  scenario.lights = world.traffic().lights().plans_from_now();
  scenario.events = world.script().still_to_come(world.tick());
  std::vector<Part> parts = parts_of(world);
  if (!later.empty() && std::exchange(scenario.people, 0) > 0) add_people(world, parts);
  scenario.cars.clear();
  for (Part& part : parts) {
    if (!later.empty() && part.body) {
      const Sightings sightings(*part.body, world, later);
      if (!sightings.comes_near()) continue;
      if (find_human(world, *part.body) == nullptr) sightings.pin_way(part.plan);
      sightings.pin_speeds(part.plan, scenario);
    }
    scenario.cars.push_back(part.plan);
  }
  for (std::size_t i = 0; i < scenario.faults.size(); ++i) {
    const auto fault = static_cast<FaultId>(i);
    if (world.robot().faults.is_active(fault))
      scenario.events.push_back({{}, 0, {{Action::Kind::kBreak, {}, {}, fault}}});
  }
  return staged;
}

}  // namespace fourway::sim
