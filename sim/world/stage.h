#pragma once

#include <memory>

#include "sim/scenario/scenario.h"
#include "sim/traffic/newcomers.h"
#include "sim/traffic/roads.h"
#include "sim/traffic/walkways.h"
#include "sim/world/sensor_suite.h"

namespace fourway::sim {

/// Everything about a simulated run that never changes. A world and all its snapshots share one.
struct Stage {
  /// Throws InputError if the scenario's roaming cars or people do not fit on the map.
  Stage(std::shared_ptr<const RoadMap> road_map, StagedScenario staged,
        const hal::VehicleProfile& profile, std::uint64_t run_seed);

  [[nodiscard]] const Mission& mission_of(BodyId robot) const {
    return robot == BodyId{} ? mission : scenario.robots[index_of(robot) - 1].mission;
  }

  std::shared_ptr<const RoadMap> map;
  Mission mission;
  /// Its `cars` include the roaming ones.
  Scenario scenario;
  VehicleModel vehicle;
  Terrain terrain;
  Roads roads;
  Newcomers newcomers;
  Walkways walkways;
  Clutter clutter;
  RoadSurface surface;
  /// Where each of the people starts.
  std::vector<FootNodeId> people;
  std::uint64_t seed;
};

}  // namespace fourway::sim
