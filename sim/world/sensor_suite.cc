#include "sim/world/sensor_suite.h"

#include "common/math/check.h"
#include "common/math/id_vector.h"
#include "sim/body/shapes.h"

namespace fourway::sim {
namespace {

constexpr double kRadioReachM = 300.0;

template <typename T>
void deliver(hal::Reading<T>& reading, T value) {
  reading = {std::move(value), 0.0, true};
}

template <typename T>
void grow_older(hal::Reading<T>& reading) {
  reading.age_s += kTickS;
  reading.is_new = false;
}

/// The car's frame a moment ago.
Frame3 frame_before(const Car& car, Vec2 velocity_mps, double age_s) {
  const auto then_rad = [&](Suspension::Swing swing) {
    return swing.angle_rad - swing.rate_radps * age_s;
  };
  const Pose pose{car.pose.position - velocity_mps * age_s,
                  rotate(car.pose.direction, direction_of(-car.yaw_rate_radps * age_s))};
  const Suspension& body = car.suspension;
  return Frame3::leaning(pose, body.height_m + body.pitch.angle_rad * car.forward_mps * age_s,
                         then_rad(body.roll), then_rad(body.pitch));
}

}  // namespace

SensorSuite::SensorSuite(const VehicleModel& model, std::uint64_t seed, BodyId owner,
                         SensorChoice choice)
    : model_(&model),
      choice_(choice),
      seed_(seed),
      velodyne_rng_(Rng::derive(seed, Stream::kVelodyne, index_of(owner))),
      sick_rng_(Rng::derive(seed, Stream::kSick, index_of(owner))),
      camera_rng_(Rng::derive(seed, Stream::kCamera, index_of(owner))),
      road_returns_(Rng::derive(seed, Stream::kRoadReturns, index_of(owner))),
      applanix_(model.actual.profile.applanix,
                Rng::derive(seed, Stream::kApplanix, index_of(owner))) {}

double SensorSuite::reach_m() const {
  const hal::VehicleProfile& profile = model_->profile;
  return profile.body.length_m + std::max({profile.velodyne.farthest_m, profile.sicks[0].farthest_m,
                                           profile.sicks[1].farthest_m});
}

bool SensorSuite::is_in_range(const Car& car, const Body& body) const {
  return body.footprint.distance_squared_m2(car.pose.position) < square(reach_m());
}

void SensorSuite::scan_level_world(const Car& car, const Surroundings& around) {
  std::vector<Body>& prisms = *prisms_;
  prisms.clear();
  for (const Body& body : around.bodies) {
    if (is_in_range(car, body)) append_prisms(body, prisms);
  }
  if (choice_.has_velodyne)
    deliver(frame_.velodyne, std::make_shared<const hal::VelodyneSweep>(
                                 model_->velodyne.sweep(car.pose, prisms, velodyne_rng_)));
  for (std::size_t i = 0; choice_.has_sicks && i < hal::kSicks; ++i)
    deliver(frame_.sicks[i], model_->sicks[i].scan(car.pose, prisms, sick_rng_));
}

void SensorSuite::scan_terrain(const Car& car, const Surroundings& around) {
  FOURWAY_CHECK(around.terrain != nullptr && around.clutter != nullptr);
  const Terrain& terrain = *around.terrain;
  std::vector<Solid>& solids = *solids_;
  solids.clear();
  for (const Body& body : around.bodies) {
    if (is_in_range(car, body)) append_solids(body, terrain, seed_, solids);
  }
  around.clutter->for_each_near(car.pose.position, reach_m(), [&](const Body& body) {
    append_solids(body, terrain, seed_, solids);
  });
  if (choice_.has_velodyne) sweep_terrain(car, around);
  const Frame3 now = frame_before(car, car.velocity_mps(model_->actual.profile), 0.0);
  const LocalTerrain ground(terrain, now.origin, *kerbs_);
  for (std::size_t i = 0; choice_.has_sicks && i < hal::kSicks; ++i)
    deliver(frame_.sicks[i], model_->sicks[i].scan(now, ground, solids, sick_rng_));
  if (model_->cameras && choice_.has_cameras) take_pictures(now, around);
}

void SensorSuite::sweep_terrain(const Car& car, const Surroundings& around) {
  const double turn_s = model_->conditions.turn_s();
  const Vec2 velocity_mps = car.velocity_mps(model_->actual.profile);
  const Vantage vantage{
      frame_before(car, velocity_mps, turn_s / 2.0),
      {velocity_mps.x, velocity_mps.y, -car.suspension.pitch.angle_rad * car.forward_mps},
      car.yaw_rate_radps,
      turn_s};
  hal::VelodyneSweep sweep = model_->velodyne.sweep(
      vantage, LocalTerrain(*around.terrain, vantage.car.origin, *kerbs_), *solids_, velodyne_rng_);
  if (model_->conditions.has_lidar_artefacts) lose_weak_returns(velodyne_rng_, sweep);
  if (model_->cameras) show_paint(vantage, *around.surface, sweep);
  frame_.velodyne = {std::make_shared<const hal::VelodyneSweep>(std::move(sweep)), turn_s / 2.0,
                     true};
  frame_.velodyne_turn_s = turn_s;
}

void SensorSuite::show_paint(const Vantage& vantage, const RoadSurface& surface,
                             hal::VelodyneSweep& sweep) {
  const Frame3 sensor = vantage.car.to_parent(model_->actual.profile.velodyne.mount);
  const hal::Smear smear{vantage.velocity_mps.flat() * vantage.turn_s,
                         vantage.yaw_rate_radps * vantage.turn_s};
  road_returns_.shade(surface, {model_->velodyne.geometry(), sensor, smear}, sensor.origin.flat(),
                      sweep);
}

void SensorSuite::take_pictures(const Frame3& car, const Surroundings& around) {
  const hal::VehicleProfile::Cameras& fitted = model_->actual.profile.cameras;
  const Frame3 forward = car.to_parent(
      fitted.forward.mount.to_parent(Frame3::from_angles({}, 0.0, 0.0, around.camera_yaw_rad)));
  Scenery scenery{around.terrain, around.surface, {}};
  const auto dress = [&](const Body& body) {
    append_props(body, *around.terrain, seed_, around.tick, scenery.props);
  };
  const Vec2 middle = forward.flat().ahead(Camera::kReachM / 2.0);
  const double radius_m = Camera::kReachM * Camera::kSpread;
  for (const Body& body : around.bodies) {
    if (body.footprint.distance_squared_m2(middle) < square(radius_m)) dress(body);
  }
  around.clutter->for_each_near(middle, radius_m, dress);
  for (std::size_t i = 0; around.lights != nullptr && i < around.lights->size(); ++i) {
    const auto light = static_cast<LightId>(i);
    if (distance(around.map->head_of(light).position, middle) < radius_m)
      append_light(*around.map, light, (*around.lights)[light], *around.terrain, forward.origin,
                   scenery.props);
  }
  for (std::size_t i = 0; i < (model_->conditions.has_stereo ? hal::kCameras : 1); ++i) {
    const Frame3 eye =
        forward.to_parent(Frame3{{0.0, -fitted.baseline_m * static_cast<double>(i), 0.0}});
    deliver(frame_.cameras[i], std::make_shared<const ColourImage>(model_->cameras->take(
                                   eye, scenery, exposure_, camera_rng_, *darkroom_)));
  }
  exposure_.adapt_to(*frame_.camera().value);
}

void SensorSuite::hear_lights(const Car& car, const Surroundings& around) {
  Aspects heard = *around.lights;
  for (std::size_t i = 0; i < heard.size(); ++i) {
    const auto light = static_cast<LightId>(i);
    if (distance(around.map->head_of(light).position, car.pose.position) > kRadioReachM)
      heard[light] = {};
  }
  deliver(frame_.lights, std::move(heard));
}

const hal::SensorFrame& SensorSuite::sense(const Car& car, const Surroundings& around) {
  grow_older(frame_.lights);
  grow_older(frame_.velodyne);
  for (auto& sick : frame_.sicks) grow_older(sick);
  for (auto& camera : frame_.cameras) grow_older(camera);
  // At 38,400 baud a SICK delivers ten scans a second, which is also the Velodyne's rate.
  if (around.tick % hal::kTicksPerSweep == 0) {
    const bool is_any_on = choice_.has_velodyne || choice_.has_sicks || choice_.has_cameras;
    if (is_any_on && model_->conditions == Conditions{}) {
      scan_level_world(car, around);
    } else if (is_any_on) {
      scan_terrain(car, around);
    }
    if (!model_->cameras && around.lights != nullptr && !around.lights->empty())
      hear_lights(car, around);
  }
  deliver(frame_.navigation, applanix_.measure(model_->actual.profile, *around.projection, car));
  frame_.navigation.value.position_sigma_m = model_->profile.applanix.position_sigma_m;
  const Actuators& actuators = car.actuators;
  deliver(frame_.actuators,
          {actuators.throttle, actuators.brake, actuators.steering_rad, actuators.gear});
  deliver(frame_.run_switch, around.run_switch);
  return frame_;
}

}  // namespace fourway::sim
