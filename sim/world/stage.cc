#include "sim/world/stage.h"

#include "sim/openscenario/staging.h"
#include "sim/traffic/traffic.h"

namespace fourway::sim {
namespace {

void add_way(std::span<const Vec2> through, std::vector<Box>& boxes) {
  /// A vehicle rounds the corners of its way, and its body trails behind its start.
  constexpr double kSlackM = 2.5;
  for (std::size_t i = 0; i < through.size(); ++i) {
    const Vec2 step = through[std::min(i + 1, through.size() - 1)] - through[i];
    const Pose middle{through[i] + step / 2.0, step == Vec2{} ? Vec2{1.0, 0.0} : unit(step)};
    boxes.push_back({middle, norm(step) / 2.0 + 2.0 * kSlackM, kSlackM});
  }
}

/// Where people and the scenario's actors go that is no lane.
std::vector<Box> ways_off_lanes(const Scenario& scenario, const Walkways& walkways) {
  /// Longer links cut a corner. The rest follow a lane.
  constexpr double kLongestSidewalkStepM = 3.0;
  std::vector<Box> boxes;
  for (const CarPlan& car : scenario.cars) {
    if (car.appears_at == 0) add_way(car.through, boxes);
  }
  for (std::size_t i = 0; scenario.story && i < scenario.story->tracks.size(); ++i)
    add_way(scenario.story->tracks[i], boxes);
  for (const Event& event : scenario.events) {
    for (const Action& action : event.actions) {
      const auto* const path = std::get_if<manoeuvre::FollowPath>(&action.manoeuvre);
      const auto takes_it = [&](const CarPlan& car) {
        return car.name == action.target && car.appears_at == 0;
      };
      if (path != nullptr && std::any_of(scenario.cars.begin(), scenario.cars.end(), takes_it))
        add_way(path->through, boxes);
    }
  }
  for (const FootNode& node : walkways.nodes) {
    for (const FootNode::Link& link : node.links) {
      const Vec2 step = walkways.nodes[link.to].position - node.position;
      if (norm(step) > kLongestSidewalkStepM)
        boxes.push_back({{node.position + step / 2.0, unit(step)}, norm(step) / 2.0, 0.0});
    }
  }
  return boxes;
}

}  // namespace

Stage::Stage(std::shared_ptr<const RoadMap> road_map, StagedScenario staged,
             const hal::VehicleProfile& profile, std::uint64_t run_seed)
    : map(staged.lit_map ? staged.lit_map : std::move(road_map)),
      mission(std::move(staged.mission)),
      scenario(std::move(staged.scenario)),
      vehicle(profile, scenario.conditions, run_seed),
      terrain(Hills(scenario.conditions.grade_percent / 100.0, run_seed),
              scenario.conditions.has_kerbs ? std::optional<KerbMap>(*map) : std::nullopt),
      roads(*map, mission, terrain.hills()),
      newcomers(roads, scenario.mix),
      walkways(derive_walkways(*map, scenario.crosswalks, scenario.people > 0)),
      seed(run_seed) {
  std::vector<Box> taken{profile.body.footprint(scenario.start)};
  for (const RobotPlan& robot : scenario.robots)
    taken.push_back(profile.body.footprint(robot.start));
  for (const ObstaclePlan& obstacle : scenario.obstacles) {
    if (obstacle.appears_at == 0 && !obstacle.body.is_above(profile.body.height_m))
      taken.push_back(obstacle.body.footprint);
  }
  for (const CarPlan& car : scenario.cars) {
    if (car.appears_at == 0) taken.push_back(profile.body.footprint(car.front_axle(*map)));
  }
  for (const std::size_t entity : scenario.entities) {
    const std::vector<Vec2>& track = scenario.story->tracks[entity];
    add_way(std::span(track).first(std::min<std::size_t>(track.size(), 1)), taken);
  }
  if (scenario.conditions.has_clutter) {
    std::vector<Box> kept_clear = ways_off_lanes(scenario, walkways);
    kept_clear.insert(kept_clear.end(), taken.begin(), taken.end());
    clutter = Clutter(*map, kept_clear, seed);
  }
  if (vehicle.cameras) surface = RoadSurface(*map, walkways, seed);
  for (CarPlan& car : plan_roaming_cars(roads, scenario.roaming_cars, scenario.mix,
                                        mission.checkpoints.front(), taken, seed)) {
    scenario.cars.push_back(std::move(car));
  }
  people = place_people(walkways, *map, scenario.people, mission.checkpoints.front(), taken, seed);
}

}  // namespace fourway::sim
