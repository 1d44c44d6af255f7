#include "sim/faults/fault_injector.h"

#include <gmock/gmock.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

/// The frames of the first three seconds of a car that stands still.
std::vector<hal::SensorFrame> frames_with(const std::string& faults) {
  sim::World world(set_up(request_for("site_visit", 1, "default", {"faults=" + faults})).stage);
  std::vector<hal::SensorFrame> frames;
  while (world.tick() < to_ticks(3.0)) {
    frames.push_back(world.sense());
    world.step();
  }
  return frames;
}

TEST(Faults, PacketsAreLostWholeAndOnlyWhileTheFaultLasts) {
  const auto frames =
      frames_with(R"([{"kind": "packet_loss", "share": 0.9, "delay_s": 1, "for_s": 1}])");
  EXPECT_EQ(frames[18].velodyne.value->size(), hal::kBlocksPerSweep);
  EXPECT_NEAR(static_cast<double>(frames[20].velodyne.value->size()), 312.0, 150.0);
  EXPECT_EQ(frames[20].velodyne.value->size() % hal::kBlocksPerPacket, 0U);
  EXPECT_EQ(frames[21].velodyne.value, frames[20].velodyne.value);
  EXPECT_EQ(frames[40].velodyne.value->size(), hal::kBlocksPerSweep);
}

TEST(Faults, ALateSweepIsAnOldOneAndSaysSo) {
  const auto healthy = frames_with("[]");
  const auto late = frames_with(
      R"([{"kind": "latency", "device": "velodyne", "latency_s": 0.25, "delay_s": 1}])");
  for (std::size_t tick = 20; tick < 25; ++tick) EXPECT_FALSE(late[tick].velodyne.is_new);
  ASSERT_TRUE(late[35].velodyne.is_new);
  EXPECT_DOUBLE_EQ(late[35].velodyne.age_s, 0.25);
  EXPECT_EQ(late[35].velodyne.value->at(7).ranges, healthy[30].velodyne.value->at(7).ranges);
}

TEST(Faults, ASilentDeviceOnlyGrowsOlder) {
  const auto frames = frames_with(R"([{"kind": "silence", "device": "rear_sick", "delay_s": 1}])");
  EXPECT_NEAR(frames[58].sicks[1].age_s, 2.0, 1e-9);
  EXPECT_TRUE(frames[58].sicks[0].is_new);
}

TEST(Faults, GhostsAreNearerThanTheTruth) {
  const hal::VelodyneSweep healthy = *frames_with("[]").front().velodyne.value;
  const hal::VelodyneSweep haunted =
      *frames_with(R"([{"kind": "ghost_returns", "share": 0.01}])").front().velodyne.value;
  int ghosts = 0;
  for (std::size_t block = 0; block < healthy.size(); ++block) {
    for (std::size_t laser = 0; laser < hal::kLasersPerBank; ++laser) {
      const std::uint16_t range = healthy[block].ranges[laser];
      EXPECT_TRUE(range == 0 || haunted[block].ranges[laser] <= range);
      ghosts += haunted[block].ranges[laser] != range ? 1 : 0;
    }
  }
  EXPECT_THAT(ghosts, testing::AllOf(testing::Gt(300), testing::Lt(1000)));
}

TEST(Faults, OnlyAnOutageIsAdmittedByTheApplanix) {
  const hal::NavigationFix truth = frames_with("[]").back().navigation.value;
  const auto expect = [&](const std::string& fault, double error_m, double admitted_m) {
    const hal::NavigationFix fix = frames_with("[" + fault + "]").back().navigation.value;
    EXPECT_NEAR(norm(Projection(truth.place).to_plane(fix.place)), error_m, 1e-4) << fault;
    EXPECT_NEAR(fix.position_sigma_m - truth.position_sigma_m, admitted_m, 1e-4) << fault;
  };
  expect(R"({"kind": "gps_outage"})", 1.0 / 60.0, 1.0 / 60.0);
  expect(R"({"kind": "gps_jump", "offset_m": 3})", 3.0, 0.0);
  expect(R"({"kind": "gps_bias", "offset_m": 3})", 0.06, 0.0);
}

TEST(Faults, AKeyOfAnotherKindIsAnError) {
  EXPECT_THAT(input_error_of([] { frames_with(R"([{"kind": "stuck_steering", "share": 1}])"); }),
              testing::HasSubstr("share"));
  EXPECT_THAT(input_error_of([] { frames_with(R"([{"kind": "silence", "device": "velodine"}])"); }),
              testing::HasSubstr("velodyne"));
}

}  // namespace
}  // namespace fourway::test
