#include "sim/world/stage.h"

#include "sim/traffic/traffic.h"

namespace fourway::sim {

Stage::Stage(std::shared_ptr<const RoadMap> road_map, StagedScenario staged,
             const hal::VehicleProfile& profile, std::uint64_t run_seed)
    : map(std::move(road_map)),
      mission(std::move(staged.mission)),
      scenario(std::move(staged.scenario)),
      vehicle(profile),
      roads(*map, mission),
      walkways(derive_walkways(*map, scenario.crosswalks, scenario.people > 0)),
      seed(run_seed) {
  std::vector<Box> taken{profile.body.footprint(scenario.start)};
  for (const RobotPlan& robot : scenario.robots)
    taken.push_back(profile.body.footprint(robot.start));
  for (const ObstaclePlan& obstacle : scenario.obstacles) {
    if (!obstacle.body.is_above(profile.body.height_m)) taken.push_back(obstacle.body.footprint);
  }
  for (const CarPlan& car : scenario.cars)
    taken.push_back(profile.body.footprint(car.front_axle(*map)));
  for (CarPlan& car : plan_roaming_cars(roads, scenario.roaming_cars, scenario.mix,
                                        mission.checkpoints.front(), taken, seed)) {
    scenario.cars.push_back(std::move(car));
  }
  people = place_people(walkways, *map, scenario.people, mission.checkpoints.front(), taken, seed);
}

}  // namespace fourway::sim
