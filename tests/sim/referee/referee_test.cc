// Speed and delay, and the referee in whole runs. The files beside this one have the other rules.

#include <gmock/gmock.h>

#include "tests/sim/referee/puppet.h"

namespace fourway::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

TEST(Referee, A5SpeedingIsOneOffenceAtItsWorst) {
  EXPECT_THAT(on_the_straight().to({50, 0}, 6.7).broken(), IsEmpty());
  const sim::Verdict verdict =
      on_the_straight().to({20, 0}, 7.1).to({40, 0}, 9.0).to({60, 0}, 7.5).verdict();
  ASSERT_EQ(verdict.violations.size(), 1U);
  EXPECT_EQ(verdict.violations[0].rule, sim::Rule::kSpeedLimit);
  EXPECT_EQ(verdict.violations[0].measured, 9.0);
}

TEST(Referee, A6OnlyTrafficInTheWayExcusesStanding) {
  const auto stand_beside = [](Vec2 at, double heading_deg, double speed_mps) {
    return on_the_straight().with(kHuman, at, heading_deg, speed_mps).wait(15).broken();
  };
  EXPECT_THAT(stand_beside({-10, -15}, 0, 1.0), ElementsAre("A.6"));
  EXPECT_THAT(stand_beside({20, 4.1}, 180, 2.0), ElementsAre("A.6"));
  EXPECT_THAT(stand_beside({-20, 0}, 0, 0.5), ElementsAre("A.6"));
  EXPECT_THAT(stand_beside({10, -10}, 90, 1.0), IsEmpty());
  EXPECT_THAT(
      on_the_straight().with(kParked, {12, 0}).with(kHuman, {100, 4.1}, 180, 3.0).wait(38).broken(),
      IsEmpty());
  EXPECT_THAT(
      on_the_straight().with(kParked, {12, 0}).with(kHuman, {0, -30}, 0, 1.0).wait(38).broken(),
      ElementsAre("A.6"));
}

TEST(Referee, A6StandingWithoutNeedAndThenStuck) {
  EXPECT_THAT(on_the_straight().wait(9.5).broken(), IsEmpty());
  EXPECT_THAT(on_the_straight().wait(10.5).broken(), ElementsAre("A.6"));
  EXPECT_EQ(on_the_straight().wait(300).verdict().outcome, sim::Outcome::kStuck);
}

TEST(Referee, WhatIsOverheadIsInNobodysWay) {
  const Drive run = drive(request_for(
      "behaviours/follow", 1, "default",
      {R"(obstacles=[{"kind": "wall", "at": "1.1.3", "length_m": 8, "width_m": 30, "base_m": 4.5, "top_m": 6},
                     {"kind": "wall", "at": "1.1.1", "length_m": 60, "width_m": 30, "base_m": 4.5, "top_m": 6}])"}));
  EXPECT_TRUE(run.is_clean()) << run.scorecard();
}

TEST(Referee, ChargesADriverWhoMakesHumansBrake) {
  const Drive reckless =
      drive(request_for("area_a", 1, "art2007", {"driver.timers.clear_gap_s=2", "duration_s=400"}));
  EXPECT_THAT(reckless.scorecard(), testing::HasSubstr("made a car with the right of way brake"));
}

}  // namespace
}  // namespace fourway::test
