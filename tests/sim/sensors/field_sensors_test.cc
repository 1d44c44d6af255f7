#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/support/embree_caster.h"
#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

/// The plain way: small steps until the ray is under the ground.
double marched_range_m(const sim::Terrain& terrain, const FieldView::Ray& ray, double farthest_m) {
  for (double range_m = 0.0; range_m < farthest_m;) {
    const Vec3 point = ray.origin + ray.direction * range_m;
    const double above_m = point.z - terrain.height_m(point.flat());
    if (above_m <= 0.0) return range_m;
    range_m += std::max(above_m - sim::Terrain::kKerbM, 0.01);
  }
  return kInfinity;
}

double range_to_m(const sim::Solid& solid, const FieldView::Ray& ray) {
  const Vec3 start =
      solid.centre.unrotate(ray.origin - solid.centre.origin - solid.velocity_mps * ray.time_s);
  const Vec3 rate = solid.centre.unrotate(ray.direction);
  double enter_m = 0.0;
  double leave_m = kInfinity;
  for (const auto axis : {&Vec3::x, &Vec3::y, &Vec3::z}) {
    const double a = (-(solid.half_m.*axis) - start.*axis) / rate.*axis;
    const double b = (solid.half_m.*axis - start.*axis) / rate.*axis;
    enter_m = std::max(enter_m, std::min(a, b));
    leave_m = std::min(leave_m, std::max(a, b));
  }
  return enter_m < leave_m ? enter_m : kInfinity;
}

/// The share of rays whose ranges differ from the plain caster's, or return when its do not.
double share_that_differ(const FieldView& view, std::size_t first_block, std::size_t end_block,
                         std::size_t every_blocks) {
  const hal::VehicleProfile::Velodyne profile = view.profile();
  const hal::VelodyneSweep sweep = view.exact_sweep();
  double rays = 0.0;
  double differ = 0.0;
  for (std::size_t block = first_block; block < end_block; block += every_blocks) {
    for (std::size_t slot = 0; slot < hal::kLasersPerBank; ++slot) {
      const FieldView::Ray ray = view.ray(sweep[block], slot);
      double plain_m = marched_range_m(view.stage->terrain, ray, profile.farthest_m);
      const bool is_too_far = plain_m > profile.farthest_pavement_m;
      const double ground_m = plain_m;
      for (const sim::Solid& solid : view.solids)
        plain_m = std::min(plain_m, range_to_m(solid, ray));
      if (plain_m > profile.farthest_m || (plain_m == ground_m && is_too_far)) plain_m = 0.0;
      rays += 1.0;
      differ += Agreement().holds(view.range_m(sweep[block], slot), plain_m) ? 0.0 : 1.0;
    }
  }
  return differ / rays;
}

TEST(FieldVelodyne, AgreesWithAPlainPerRayReference) {
  for (const auto& [scenario, at_s] : {std::pair{"area_a", 28.0}, {"area_c", 20.0}}) {
    const FieldView view = field_view(scenario, at_s);
    ASSERT_GT(norm(view.vantage.velocity_mps.flat()), 1.0) << scenario;
    const double share = share_that_differ(view, 0, hal::kBlocksPerSweep, 13);
    fmt::print("{}: {:.2f}% of rays differ\n", scenario, 100.0 * share);
    EXPECT_LT(share, 0.003) << scenario;
  }
}

TEST(FieldVelodyne, NoFiringIsLeftOutAtEitherEndOfTheSweep) {
  constexpr std::size_t kEndBlocks = 30;
  const FieldView view = field_view("area_c", 5.0);
  for (const std::size_t first : {std::size_t{0}, hal::kBlocksPerSweep - kEndBlocks}) {
    for (std::size_t block = first; block < first + kEndBlocks; ++block)
      EXPECT_LT(share_that_differ(view, block, block + 1, 1), 0.1) << block;
  }
}

TEST(FieldVelodyne, AgreesWithEmbreeOnAMeshOfTheSameWorld) {
  FieldView view = field_view("area_a", 28.0);
  for (sim::Solid& solid : view.solids) solid.velocity_mps = {};
  const hal::VelodyneSweep sweep = view.exact_sweep();
  EmbreeCaster embree(view, sweep, EmbreeCaster::Packing::kByLaser);
  embree.cast();
  const std::size_t differ = embree.count_disagreements(sweep, {});
  fmt::print("{} rays differ\n", differ);
  EXPECT_LT(differ, 1000U);
}

/// A wall across the way, 20 m ahead, from a car that passes the origin at mid-sweep.
class WallAhead : public testing::Test {
 public:
  [[nodiscard]] hal::VelodyneSweep sweep(double speed_mps, std::uint8_t intensity) {
    const std::array wall{sim::Solid{{{20.5, 0.0, 2.0}}, {0.5, 6.0, 2.0}, {}, intensity}};
    return sim::Velodyne(profile).sweep({{}, {speed_mps, 0.0, 0.0}, 0.0, 0.1},
                                        {sim::Terrain(), {}, window}, wall, rng);
  }
  /// The least and the most x of the returns from it.
  [[nodiscard]] Bounds face(const hal::VelodyneSweep& blocks, const hal::Smear& smear) const {
    Bounds bounds;
    for (const Vec3 point :
         points_of(hal::VelodyneGeometry(profile.calibration), profile.mount, blocks, smear)) {
      if (point.z > 0.5) bounds.add(point.flat());
    }
    return bounds;
  }

  hal::VehicleProfile::Velodyne profile = vehicross().velodyne;
  sim::KerbMap::Window window;
  Rng rng;
};

TEST_F(WallAhead, MotionTearsItAtTheSeamAndTheFiringsTimesMendIt) {
  const hal::VelodyneSweep blocks = sweep(12.0, 60);
  EXPECT_GT(face(blocks, {}).size().x, 1.1);
  const Bounds mended = face(blocks, {{1.2, 0.0}, 0.0});
  EXPECT_LT(mended.size().x, 0.15);
  EXPECT_NEAR(mended.centre().x, 20.0, 0.03);
}

TEST_F(WallAhead, OnlyWeakReturnsAreLost) {
  const auto share_kept = [&](std::uint8_t intensity) {
    const auto count = [&](const hal::VelodyneSweep& blocks) {
      double returns = 0.0;
      for (const hal::VelodyneBlock& block : blocks) {
        for (std::size_t i = 0; i < hal::kLasersPerBank; ++i)
          returns += block.ranges[i] != 0 && block.intensities[i] == intensity ? 1.0 : 0.0;
      }
      return returns;
    };
    hal::VelodyneSweep blocks = sweep(0.0, intensity);
    const double cast = count(blocks);
    sim::lose_weak_returns(rng, blocks);
    return count(blocks) / cast;
  };
  EXPECT_EQ(share_kept(110), 1.0);
  EXPECT_NEAR(share_kept(7), 0.52, 0.05);
}

TEST(FieldSick, MeetsTheRoadWhenTheCarDives) {
  const hal::VehicleProfile::Sick profile = vehicross().sicks[0];
  const Frame3 car = Frame3::leaning({}, 0.0, 0.0, radians(2.0));
  sim::KerbMap::Window window;
  Rng rng;
  const hal::SickScan scan = sim::Sick(profile).scan(car, {sim::Terrain(), {}, window}, {}, rng);
  EXPECT_NEAR(scan.ranges[90] * hal::SickScan::kRangeUnitM,
              car.to_parent(profile.mount).origin.z / portable::sin(radians(2.0)), 0.05);
  EXPECT_EQ(scan.ranges[0], hal::SickScan::kNoReturn);
}

}  // namespace
}  // namespace fourway::test
