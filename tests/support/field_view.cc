#include "tests/support/field_view.h"

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

const hal::LaserCalibration& laser_of(const hal::VehicleProfile::Velodyne& profile,
                                      const hal::VelodyneBlock& block, std::size_t slot) {
  return profile.calibration[slot + block.first_laser()];
}

}  // namespace

hal::VehicleProfile::Velodyne FieldView::profile() const {
  hal::VehicleProfile::Velodyne profile = stage->vehicle.actual.profile.velodyne;
  profile.range_sigma_m = 0.0;
  return profile;
}

hal::VelodyneSweep FieldView::exact_sweep() const {
  sim::KerbMap::Window window;
  Rng rng;
  return sim::Velodyne(profile()).sweep(vantage, {stage->terrain, vantage.car.origin, window},
                                        solids, rng);
}

FieldView::Ray FieldView::ray(const hal::VelodyneBlock& block, std::size_t slot) const {
  return ray_of(stage->vehicle.actual.profile.velodyne, vantage, block, slot);
}

FieldView::Ray ray_of(const hal::VehicleProfile::Velodyne& profile, const sim::Vantage& vantage,
                      const hal::VelodyneBlock& block, std::size_t slot) {
  const hal::LaserCalibration& laser = laser_of(profile, block, slot);
  const double after_s = vantage.turn_s * hal::from_mid_sweep(block.azimuth);
  Frame3 car =
      vantage.car.to_parent(Frame3::from_angles({}, 0.0, 0.0, vantage.yaw_rate_radps * after_s));
  car.origin = car.origin + vantage.velocity_mps * after_s;
  const Frame3 sensor = car.to_parent(profile.mount);
  const Vec2 slope = direction_of(laser.elevation_rad);
  const Vec2 flat = direction_of(laser.rotation_rad - radians(block.azimuth / 100.0)) * slope.x;
  return {sensor.origin, sensor.rotate({flat.x, flat.y, slope.y}), after_s - vantage.turn_s / 2.0};
}

double FieldView::range_m(const hal::VelodyneBlock& block, std::size_t slot) const {
  if (block.ranges[slot] == 0) return 0.0;
  const hal::VehicleProfile::Velodyne& lidar = stage->vehicle.actual.profile.velodyne;
  return block.ranges[slot] * hal::kVelodyneRangeUnitM * lidar.range_scale +
         laser_of(lidar, block, slot).range_correction_m;
}

FieldView field_view(const std::string& scenario, double at_s) {
  constexpr double kReachM = 125.0;
  const tools::Setup setup = set_up(request_for(scenario, 1, "default", {kFieldWithoutCamera}));
  tools::Session session(setup);
  while (session.world().tick() < to_ticks(at_s)) session.step();
  const sim::Stage& stage = *setup.stage;
  const sim::Car& car = session.world().robot().car;
  const sim::Suspension& body = car.suspension;
  const Frame3 frame =
      Frame3::leaning(car.pose, body.height_m, body.roll.angle_rad, body.pitch.angle_rad);
  FieldView view{setup.stage,
                 {frame, frame.forward * car.forward_mps, car.yaw_rate_radps,
                  stage.scenario.conditions.turn_s()},
                 {}};
  const auto add = [&](const sim::Body& one) {
    if (distance(one.centre(), car.pose.position) >= kReachM) return;
    view.bodies.push_back(one);
    sim::append_solids(one, stage.terrain, stage.seed, view.solids);
  };
  for (const sim::Body& other : session.world().bodies().subspan(1)) add(other);
  stage.clutter.for_each_near(car.pose.position, kReachM, add);
  return view;
}

}  // namespace fourway::test
