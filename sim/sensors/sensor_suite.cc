#include "sim/sensors/sensor_suite.h"

#include "common/math/id_vector.h"
#include "sim/body/shapes.h"

namespace fourway::sim {
namespace {

template <typename T>
void deliver(hal::Reading<T>& reading, T value) {
  reading = {std::move(value), 0.0, true};
}

template <typename T>
void grow_older(hal::Reading<T>& reading) {
  reading.age_s += kTickS;
  reading.is_new = false;
}

}  // namespace

SensorSuite::SensorSuite(const VehicleModel& model, std::uint64_t seed, BodyId owner)
    : model_(&model),
      velodyne_rng_(Rng::derive(seed, Stream::kVelodyne, index_of(owner))),
      sick_rng_(Rng::derive(seed, Stream::kSick, index_of(owner))),
      applanix_(model.profile.applanix, Rng::derive(seed, Stream::kApplanix, index_of(owner))) {}

const hal::SensorFrame& SensorSuite::sense(const Car& car, const Surroundings& around) {
  grow_older(frame_.velodyne);
  for (auto& sick : frame_.sicks) grow_older(sick);
  // At 38,400 baud a SICK delivers ten scans a second, which is also the Velodyne's rate.
  if (around.tick % hal::kTicksPerSweep == 0) {
    std::vector<Body>& prisms = *prisms_;
    prisms.clear();
    const hal::VehicleProfile& profile = model_->profile;
    const double reach_m =
        profile.body.length_m + std::max({profile.velodyne.farthest_m, profile.sicks[0].farthest_m,
                                          profile.sicks[1].farthest_m});
    for (const Body& body : around.bodies) {
      if (body.footprint.distance_squared_m2(car.pose.position) < square(reach_m))
        append_prisms(body, prisms);
    }
    deliver(frame_.velodyne, std::make_shared<const hal::VelodyneSweep>(
                                 model_->velodyne.sweep(car.pose, prisms, velodyne_rng_)));
    for (std::size_t i = 0; i < hal::kSicks; ++i) {
      deliver(frame_.sicks[i], model_->sicks[i].scan(car.pose, prisms, sick_rng_));
    }
  }
  deliver(frame_.navigation, applanix_.measure(model_->profile, *around.projection, car));
  const Actuators& actuators = car.actuators;
  deliver(frame_.actuators,
          {actuators.throttle, actuators.brake, actuators.steering_rad, actuators.gear});
  deliver(frame_.run_switch, around.run_switch);
  return frame_;
}

}  // namespace fourway::sim
