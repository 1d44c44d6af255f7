// Checkpoints and parking spots.

#include <gmock/gmock.h>

#include "tests/sim/referee/puppet.h"

namespace fourway::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

TEST(Referee, A3MissingACheckpointFailsTheRun) {
  EXPECT_TRUE(on_the_straight().to({150, 0}).wait(1).verdict().is_clean());
  Puppet wide = on_the_straight();
  wide.to({130, 0}).to({140, -1.6}).to({155, -1.6}).wait(1);
  EXPECT_THAT(wide.broken(), Contains("A.3"));
  EXPECT_FALSE(wide.verdict().passed);
}

TEST(Referee, A3OnlyACheckpointThatCannotBeDrivenOverIsExcused) {
  const auto swerve_past = [](Vec2 parked_at) {
    return on_the_straight()
        .with(kParked, parked_at)
        .to({120, 0})
        .to({130, 4})
        .to({165, 4})
        .verdict()
        .checkpoints_reached;
  };
  EXPECT_EQ(swerve_past({146, 0}), 1U);
  EXPECT_EQ(swerve_past({140.5, 0}), 1U);
  EXPECT_EQ(swerve_past({146, -4.5}), 0U);
}

TEST(Referee, A3HoldsForACarThatGoesByInTheNextLaneOfTheSameWay) {
  for (const bool is_covered : {false, true}) {
    Puppet puppet("test_track", "2.1.40", {0, 0}, "2.1.42");
    if (is_covered) puppet.with(kParked, {50, 0});
    puppet.to({20, 0}).to({35, -3.8}).to({70, -3.8});
    EXPECT_EQ(puppet.broken().contains("A.3"), !is_covered);
    EXPECT_EQ(puppet.verdict().checkpoints_reached, is_covered ? 1U : 0U);
  }
}

TEST(Referee, C3ParkSquarelyAndReverseOut) {
  const auto park = [](Vec2 from, Vec2 at) {
    return Puppet("proving_ground", "4.3.2", from, "4.3.2").to(at, 1.0).wait(2).broken();
  };
  EXPECT_THAT(park({-15, 0}, {-2.4, 0}), IsEmpty());
  EXPECT_THAT(park({-15, 0.9}, {-2.4, 0.9}), ElementsAre("C.3"));
  EXPECT_THAT(park({-15, -5}, {-2.4, -0.5}), ElementsAre("C.3"));
  EXPECT_THAT(park({-15, 0}, {-3.7, 0}), ElementsAre("C.3"));
}

TEST(Referee, C3DrivingOnThroughTheSpot) {
  const auto leave = [](Vec2 to, double speed_mps) {
    return Puppet("proving_ground", "4.3.2", {-15, 0}, "4.3.2")
        .then_to("2.2.2")
        .to({-2.4, 0}, 1.0)
        .wait(2)
        .to(to, speed_mps)
        .broken();
  };
  EXPECT_THAT(leave({-10, 0}, -1.0), IsEmpty());
  EXPECT_THAT(leave({5, 0}, 1.0), ElementsAre("C.3"));
}

}  // namespace
}  // namespace fourway::test
