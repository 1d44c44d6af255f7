#pragma once

#include <memory>

#include "common/math/scratch.h"
#include "sim/sensors/applanix.h"
#include "sim/sensors/camera/camera.h"
#include "sim/sensors/road_returns.h"
#include "sim/sensors/sick.h"
#include "sim/sensors/velodyne.h"
#include "sim/terrain/clutter.h"
#include "sim/vehicle/errors.h"
#include "sim/world/sensor_choice.h"

namespace fourway::sim {

/// What does not change about a kind of car and its sensors.
struct VehicleModel {
  VehicleModel(const hal::VehicleProfile& stated, const Conditions& run_conditions,
               std::uint64_t seed)
      : profile(stated),
        conditions(run_conditions),
        actual(draw_errors(stated, conditions, seed)),
        velodyne(actual.profile.velodyne),
        sicks{Sick(actual.profile.sicks[0]), Sick(actual.profile.sicks[1])} {
    if (conditions.has_camera || conditions.has_stereo)
      cameras.emplace(actual.profile.cameras, seed);
  }

  /// As the stack is told.
  hal::VehicleProfile profile;
  Conditions conditions;
  ActualVehicle actual;
  Velodyne velodyne;
  std::array<Sick, hal::kSicks> sicks;
  /// Both of a pair are alike.
  std::optional<Camera> cameras;
};

/// What the sensors have to go on in one tick.
struct Surroundings {
  Tick tick = 0;
  const Projection* projection = nullptr;
  /// Everything but the car itself.
  std::span<const Body> bodies;
  hal::RunSwitch run_switch = hal::RunSwitch::kRun;
  /// These are needed unless conditions are ideal.
  const Terrain* terrain = nullptr;
  const Clutter* clutter = nullptr;
  const RoadSurface* surface = nullptr;
  /// How far a fault has turned the cameras.
  double camera_yaw_rad = 0.0;
  /// These are needed where there are traffic lights.
  const RoadMap* map = nullptr;
  const Aspects* lights = nullptr;
};

/// All the devices of one robot, each reporting at its own rate.
class SensorSuite {
 public:
  SensorSuite(const VehicleModel& model, std::uint64_t seed, BodyId owner,
              SensorChoice choice = {});

  /// Call once a tick.
  const hal::SensorFrame& sense(const Car& car, const Surroundings& around);

 private:
  [[nodiscard]] double reach_m() const;
  [[nodiscard]] bool is_in_range(const Car& car, const Body& body) const;
  void scan_level_world(const Car& car, const Surroundings& around);
  void scan_terrain(const Car& car, const Surroundings& around);
  void sweep_terrain(const Car& car, const Surroundings& around);
  void show_paint(const Vantage& vantage, const RoadSurface& surface, hal::VelodyneSweep& sweep);
  void take_pictures(const Frame3& car, const Surroundings& around);
  void hear_lights(const Car& car, const Surroundings& around);

  const VehicleModel* model_;
  SensorChoice choice_;
  std::uint64_t seed_;
  Rng velodyne_rng_;
  Rng sick_rng_;
  Rng camera_rng_;
  RoadReturns road_returns_;
  Exposure exposure_;
  Applanix applanix_;
  hal::SensorFrame frame_;
  Scratch<std::vector<Body>> prisms_;
  Scratch<std::vector<Solid>> solids_;
  Scratch<KerbMap::Window> kerbs_;
  Scratch<Camera::Darkroom> darkroom_;
};

}  // namespace fourway::sim
