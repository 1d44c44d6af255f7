#pragma once

#include <memory>

#include "common/math/scratch.h"
#include "sim/sensors/applanix.h"
#include "sim/sensors/sick.h"
#include "sim/sensors/velodyne.h"

namespace fourway::sim {

/// What does not change about a kind of car and its sensors.
struct VehicleModel {
  explicit VehicleModel(const hal::VehicleProfile& source)
      : profile(source),
        velodyne(source.velodyne),
        sicks{Sick(source.sicks[0]), Sick(source.sicks[1])} {}

  hal::VehicleProfile profile;
  Velodyne velodyne;
  std::array<Sick, hal::kSicks> sicks;
};

/// What the sensors have to go on in one tick.
struct Surroundings {
  Tick tick = 0;
  const Projection* projection = nullptr;
  /// Everything but the car itself.
  std::span<const Body> bodies;
  hal::RunSwitch run_switch = hal::RunSwitch::kRun;
};

/// All the devices of one robot, each reporting at its own rate.
class SensorSuite {
 public:
  SensorSuite(const VehicleModel& model, std::uint64_t seed, BodyId owner);

  /// Call once a tick.
  const hal::SensorFrame& sense(const Car& car, const Surroundings& around);

 private:
  const VehicleModel* model_;
  Rng velodyne_rng_;
  Rng sick_rng_;
  Applanix applanix_;
  hal::SensorFrame frame_;
  Scratch<std::vector<Body>> prisms_;
};

}  // namespace fourway::sim
