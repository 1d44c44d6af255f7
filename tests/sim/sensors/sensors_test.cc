#include <gtest/gtest.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

/// The plain way: every face of every body, in doubles.
double reference_range_m(Vec3 origin, Vec3 ray, const std::vector<sim::Body>& bodies,
                         const hal::VehicleProfile::Velodyne& profile) {
  const double ground_m = ray.z < 0.0 ? -origin.z / ray.z : kInfinity;
  double nearest_m = std::min(ground_m, profile.farthest_m);
  bool has_hit = false;
  for (const sim::Body& body : bodies) {
    const Box& box = body.footprint;
    const Vec2 start = box.centre.to_local(origin.flat());
    const Vec2 along = unrotate(ray.flat(), box.centre.direction);
    for (const double range_m :
         {(box.half_length_m - start.x) / along.x, (-box.half_length_m - start.x) / along.x,
          (box.half_width_m - start.y) / along.y, (-box.half_width_m - start.y) / along.y,
          (body.top_m - origin.z) / ray.z, (body.base_m - origin.z) / ray.z}) {
      if (!(range_m > 0.0 && range_m < nearest_m)) continue;
      const Vec3 point = origin + ray * range_m;
      if (box.grown(1e-9).contains(point.flat()) && point.z > body.base_m - 1e-9 &&
          point.z < body.top_m + 1e-9) {
        nearest_m = range_m;
        has_hit = true;
      }
    }
  }
  return (has_hit || ground_m < profile.farthest_pavement_m) && nearest_m >= profile.nearest_m
             ? nearest_m
             : 0.0;
}

std::vector<sim::Body> clutter(Vec2 around) {
  Rng rng(5);
  std::vector<sim::Body> bodies{block(around + Vec2{0.0, 4.0}, 80.0, 0.3, 0.9)};
  for (int i = 0; i < 24; ++i) {
    const Vec2 centre = around + direction_of(i) * rng.uniform(6.0, 110.0);
    bodies.push_back(block(centre, 0.3 + i % 5, 0.3 + i % 3, 0.7 + i % 4, 2.0 * i));
    bodies.back().base_m = i % 6 == 0 ? 0.4 : 0.0;
  }
  return bodies;
}

TEST(Velodyne, AgreesWithAPlainPerRayReference) {
  hal::VehicleProfile::Velodyne profile = vehicross().velodyne;
  profile.range_sigma_m = 0.0;
  const Pose pose{{3000.0, -2000.0}, direction_of(0.7)};
  const std::vector<sim::Body> bodies = clutter(pose.position);
  const Frame3 sensor = Frame3::on_ground(pose).to_parent(profile.mount);
  Rng rng;
  int rays = 0;
  int disagreements = 0;
  for (const hal::VelodyneBlock& fired : sim::Velodyne(profile).sweep(pose, bodies, rng)) {
    for (std::size_t i = 0; i < hal::kLasersPerBank; ++i, ++rays) {
      const hal::LaserCalibration& laser = profile.calibration[i + fired.first_laser()];
      const Vec2 flat = direction_of(laser.rotation_rad - radians(fired.azimuth / 100.0)) *
                        portable::cos(laser.elevation_rad);
      const double expected_m = reference_range_m(
          sensor.origin, sensor.rotate({flat.x, flat.y, portable::sin(laser.elevation_rad)}),
          bodies, profile);
      const double range_m = fired.ranges[i] == 0 ? 0.0
                                                  : fired.ranges[i] * hal::kVelodyneRangeUnitM +
                                                        laser.range_correction_m;
      if (std::abs(range_m - expected_m) > hal::kVelodyneRangeUnitM) ++disagreements;
    }
  }
  EXPECT_EQ(rays, 99'840);
  // A ray that grazes an edge may fall on either side of it in floats.
  EXPECT_LE(disagreements, 2);
}

TEST(Velodyne, RangesHaveTheRatedNoise) {
  hal::VehicleProfile::Velodyne profile = vehicross().velodyne;
  Rng first;
  const hal::VelodyneSweep noisy = sim::Velodyne(profile).sweep({}, {}, first);
  profile.range_sigma_m = 0.0;
  Rng second;
  const hal::VelodyneSweep exact = sim::Velodyne(profile).sweep({}, {}, second);
  double squares = 0.0;
  for (std::size_t i = 0; i < noisy.size(); ++i)
    squares += square((noisy[i].ranges[0] - exact[i].ranges[0]) * hal::kVelodyneRangeUnitM);
  EXPECT_NEAR(std::sqrt(squares / static_cast<double>(noisy.size())), 0.015, 0.001);
}

TEST(Sick, SeesOnlyItsPlaneAndHangsUpsideDown) {
  const hal::VehicleProfile::Sick profile = vehicross().sicks[0];
  const Pose scanner = profile.mount.flat();
  sim::Body arm = block(scanner.to_world(Vec2{5.0, 0.0}), 0.2, 3.0, 1.15);
  arm.base_m = 0.8;
  const std::vector<sim::Body> bodies{arm, block(scanner.to_world(Vec2{10.5, 0.0}), 1.0, 1.0, 1.5),
                                      block(scanner.to_world(Vec2{4.0, 4.0}), 0.5, 0.5, 0.75)};
  Rng rng;
  const hal::SickScan scan = sim::Sick(profile).scan({}, bodies, rng);
  EXPECT_NEAR(scan.ranges[90], 1000, 4);
  EXPECT_LT(scan.ranges[45], 600);
  EXPECT_EQ(scan.ranges[135], hal::SickScan::kNoReturn);
}

TEST(Applanix, ReportsInItsOwnConventionsWithAWanderingError) {
  const hal::VehicleProfile profile = vehicross();
  const Projection projection({34.58, -117.36});
  sim::Car car;
  car.pose = {{500.0, 200.0}, direction_of(radians(120.0))};
  car.forward_mps = 4.0;
  sim::Applanix applanix(profile.applanix, Rng(3));
  double squares_m2 = 0.0;
  hal::NavigationFix fix;
  constexpr int kFixes = 200'000;
  for (int i = 0; i < kFixes; ++i) {
    fix = applanix.measure(profile, projection, car);
    squares_m2 += norm_squared(projection.to_plane(fix.place) - car.pose.position) / 2.0;
  }
  EXPECT_NEAR(std::sqrt(squares_m2 / kFixes), profile.applanix.position_sigma_m, 0.01);
  EXPECT_NEAR(fix.heading_deg, 330.0, 0.3);
  EXPECT_NEAR(fix.east_mps, -2.0, 0.03);
}

}  // namespace
}  // namespace fourway::test
