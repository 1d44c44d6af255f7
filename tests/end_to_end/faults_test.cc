#include <gmock/gmock.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

struct Case {
  std::string scenario;
  /// Empty where the stack can notice nothing, and has to drive cleanly all the same.
  std::string says;
};

class Fault : public testing::TestWithParam<Case> {};

TEST_P(Fault, IsNoticedAndSurvivedAndTheMissionFinished) {
  for (const std::uint64_t seed : {1U, 2U}) {
    const Drive run = drive(request_for("faults/" + GetParam().scenario, seed));
    EXPECT_TRUE(run.report.verdict.passed) << run.scorecard();
    if (GetParam().says.empty()) {
      EXPECT_TRUE(run.is_clean()) << run.scorecard();
    } else {
      EXPECT_THAT(run.scorecard(), testing::HasSubstr(GetParam().says));
      EXPECT_TRUE(run.reasons.contains(autonomy::Reason::kDeviceFault));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Scenarios, Fault,
                         testing::Values(Case{"packet_loss", "most Velodyne packets are lost"},
                                         Case{"dead_sick", "front SICK is silent"},
                                         Case{"silent_velodyne", "Velodyne is silent"},
                                         Case{"silent_applanix", "Applanix is silent"},
                                         Case{"latency", "arrives late"},
                                         Case{"gps_outage", "too uncertain"},
                                         Case{"gps_jump", "has jumped"},
                                         Case{"stuck_steering", "steering does not move"},
                                         Case{"weak_brake", "brake is weak"},
                                         Case{"ghost_returns", ""}, Case{"gps_bias", ""}),
                         [](const auto& named) { return named.param.scenario; });

TEST(Health, ABlindCarDoesNotPullOut) {
  for (const std::string driver : {"default", "art2007"}) {
    int blind_ticks = 0;
    drive(request_for("faults/packet_loss", 1, driver), [&](const tools::Session& session) {
      if (session.world().frame().velodyne.value->size() == hal::kBlocksPerSweep) return;
      ++blind_ticks;
      EXPECT_LT(std::abs(session.world().robot().car.forward_mps), 0.05);
    });
    EXPECT_EQ(blind_ticks, to_ticks(30.0));
  }
}

TEST(Health, ThePoseDoesNotFollowAJump) {
  double worst_m = 0.0;
  Vec2 before;
  drive(request_for("faults/gps_jump"), [&](const tools::Session& session) {
    if (session.world().tick() > 1)
      worst_m = std::max(worst_m,
                         distance(session.stack().perception().odometry().pose.position, before));
    before = session.world().robot().car.pose.position;
  });
  EXPECT_LT(worst_m, 0.3);
}

TEST(Health, ACarThatCannotSteerBrakesFully) {
  int stuck_ticks = 0;
  drive(request_for("faults/stuck_steering"), [&](const tools::Session& session) {
    if (!session.stack().health().is_steering_stuck() ||
        session.world().robot().car.forward_mps < 1.0)
      return;
    ++stuck_ticks;
    EXPECT_GT(session.stack().command().brake, 0.8);
  });
  EXPECT_GT(stuck_ticks, 0);
}

TEST(Health, ASoundCarHasNoDiagnostics) {
  for (const std::string driver : {"default", "art2007"}) {
    for (const std::string scenario : {"behaviours/emergency_brake", "behaviours/u_turn"})
      EXPECT_THAT(drive(request_for(scenario, 1, driver)).report.notes, testing::IsEmpty());
  }
}

}  // namespace
}  // namespace fourway::test
