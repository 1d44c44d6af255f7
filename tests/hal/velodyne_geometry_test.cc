#include "hal/velodyne_geometry.h"

#include <gtest/gtest.h>

#include <set>

namespace fourway::hal {
namespace {

TEST(VelodyneGeometry, PlacesAReturnWhereTheManufacturersModelDoes) {
  // A return from a real unit, as VeloView decodes it: 4.0341 m left, 3.4734 m ahead, 2.1073 m
  // down.
  VelodyneCalibration calibration;
  calibration[32] = {radians(-8.3386211), radians(-22.597513), 1.17, 0.026, 0.10828748};
  const VelodyneGeometry geometry(calibration);
  const BeamFan fan = geometry.fan({});
  const Vec2 spin = geometry.spin(30267);
  const Vec3 point =
      fan.offsets.at(32, spin) +
      fan.directions.at(32, spin) * (2298 * kVelodyneRangeUnitM + fan.range_corrections_m[32]);
  EXPECT_NEAR(point.x, 3.4734, 1e-4);
  EXPECT_NEAR(point.y, 4.0341, 1e-4);
  EXPECT_NEAR(point.z, -2.1073, 1e-4);
}

TEST(VelodyneGeometry, EachLaserHasItsOwnElevation) {
  std::set<double> elevations_deg;
  for (const LaserCalibration& laser : nominal_calibration())
    elevations_deg.insert(degrees(laser.elevation_rad));
  EXPECT_EQ(elevations_deg.size(), kLasers);
  EXPECT_NEAR(*elevations_deg.begin(), -24.71, 0.01);
  EXPECT_NEAR(*elevations_deg.rbegin(), 2.02, 0.01);
}

}  // namespace
}  // namespace fourway::hal
