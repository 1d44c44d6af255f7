#include "autonomy/perception/lidar/ground.h"

#include <gmock/gmock.h>

#include "autonomy/perception/cloud_perception.h"
#include "tests/support/relief.h"

namespace fourway::test {
namespace {

using autonomy::GroundSamples;
using Surface = std::function<double(Vec2)>;

double hillside(Vec2 at) { return 0.08 * at.x - 0.03 * at.y; }
double foot_of_hill(Vec2 at) { return 0.08 * std::max(at.x - 15.0, 0.0); }
double crest(Vec2 at) { return -0.001 * square(at.x); }
double rolling(Vec2 at) { return 0.8 * portable::sin(at.x / 10.0) * portable::cos(at.y / 14.0); }
double crowned(Vec2 at) { return -0.03 * std::min(std::abs(at.y), 4.0); }
constexpr std::array kSurfaces{hillside, foot_of_hill, crest, rolling, crowned};

std::vector<autonomy::RaisedCell> obstacles_on(const Surface& surface) {
  autonomy::CloudPerception found;
  found.update(sweep_over(surface), {{0.0, 0.0, kReliefSensorM}}, 0);
  std::vector<autonomy::RaisedCell> cells = found.raised();
  std::erase_if(cells, [](const autonomy::RaisedCell& cell) { return !cell.is_obstacle; });
  return cells;
}

/// The height of the tallest obstacle that is found on a block which stands on a surface.
double top_found_m(const Surface& surface, const Box& block, double top_m) {
  double found_m = 0.0;
  for (const autonomy::RaisedCell& cell :
       obstacles_on([&](Vec2 at) { return surface(at) + (block.contains(at) ? top_m : 0.0); })) {
    if (block.grown(0.3).contains(cell.point)) found_m = std::max(found_m, cell.top_m);
  }
  return found_m;
}

TEST(Ground, OneRingOnALowWallIsNoHillButAPatchIs) {
  for (const std::size_t raised_rings : {1U, 4U}) {
    GroundSamples samples;
    for (std::size_t ring = 8; ring < 20 + raised_rings; ++ring) {
      const auto range_m = static_cast<float>(square((static_cast<double>(ring) + 0.5) / 4.0));
      for (std::size_t sector = 0; sector < GroundSamples::kSectors; ++sector)
        samples.add(ring * GroundSamples::kSectors + sector, range_m, ring < 20 ? 0.01F : 0.2F);
    }
    const autonomy::Ground ground(samples);
    EXPECT_EQ(ground.is_level(), raised_rings == 1);
    EXPECT_NEAR(ground.height_m({0.0, 32.0}), raised_rings == 1 ? 0.0 : 0.2, 0.03);
  }
}

TEST(Ground, HillsAndCrownsAreNoObstacles) {
  for (std::size_t i = 0; i < kSurfaces.size(); ++i)
    EXPECT_EQ(obstacles_on(kSurfaces[i]).size(), 0U) << i;
}

TEST(Ground, AHillIsNoticedInTheFirstSweepAfterLevelGround) {
  for (std::size_t i = 0; i < kSurfaces.size(); ++i) {
    autonomy::CloudPerception found;
    found.update(sweep_over([](Vec2) { return 0.0; }), {{0.0, 0.0, kReliefSensorM}}, 0);
    found.update(sweep_over(kSurfaces[i]), {{0.0, 0.0, kReliefSensorM}}, 2);
    EXPECT_THAT(found.raised(),
                testing::Each(testing::Field(&autonomy::RaisedCell::is_obstacle, false)))
        << i;
  }
}

TEST(Ground, HeightsAreTakenAboveIt) {
  for (std::size_t i = 0; i < kSurfaces.size(); ++i) {
    for (const Vec2 at : {Vec2{10.0, 4.0}, {-25.0, -6.0}})
      EXPECT_NEAR(top_found_m(kSurfaces[i], {{at, {1.0, 0.0}}, 2.3, 0.9}, 1.5), 1.45, 0.2) << i;
  }
}

TEST(Ground, AWallIsPlacedByItsFaceAndNotByTheKerbAtItsFoot) {
  constexpr double kKerbAtM = 6.03;
  constexpr double kWallAtM = 6.22;
  const std::vector<autonomy::RaisedCell> cells = obstacles_on([&](Vec2 at) {
    return hillside(at) + (at.y > kKerbAtM ? 0.12 : 0.0) +
           (at.y > kWallAtM && at.y < kWallAtM + 0.5 && std::abs(at.x) < 5.0 ? 0.9 : 0.0);
  });
  EXPECT_GT(cells.size(), 30U);
  for (const autonomy::RaisedCell& cell : cells) EXPECT_GT(cell.point.y, kWallAtM - 0.05);
}

TEST(Ground, SomethingLowAndNearOnAHillIsNotTakenForIt) {
  for (std::size_t i = 0; i < kSurfaces.size(); ++i) {
    for (const double ahead_m : {8.0, 14.0})
      EXPECT_GT(top_found_m(kSurfaces[i], {{{ahead_m, 0.5}, {1.0, 0.0}}, 0.5, 0.5}, 0.18), 0.0)
          << i << " at " << ahead_m;
  }
}

}  // namespace
}  // namespace fourway::test
