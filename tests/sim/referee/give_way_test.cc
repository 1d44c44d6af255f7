// Merging into and crossing traffic that has the right of way.

#include <gmock/gmock.h>

#include "tests/sim/referee/puppet.h"

namespace fourway::test {
namespace {

using hal::Signal;
using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

TEST(Referee, D2AndD4LettingALongGapGoBy) {
  EXPECT_THAT(at_the_side_street().signal(Signal::kLeft).to(kAtLine).wait(9).broken(), IsEmpty());
  EXPECT_THAT(at_the_side_street().signal(Signal::kLeft).to(kAtLine).wait(11).broken(),
              ElementsAre("D.2"));
  EXPECT_THAT(at_the_left_turn().signal(Signal::kLeft).to({-1, 0}).wait(12).broken(),
              ElementsAre("D.4"));
  EXPECT_THAT(at_the_left_turn()
                  .with(kHuman, {45, 4.1}, 180, 4.0)
                  .signal(Signal::kLeft)
                  .to({-1, 0})
                  .wait(15)
                  .broken(),
              IsEmpty());
}

TEST(Referee, D3ChangingLaneJustAheadOfACar) {
  const auto change = [](double behind_m) {
    return Puppet("proving_ground", "3.1.2", {0, 0}, "3.2.9")
        .with(kHuman, {-behind_m, -3.7}, 0, 6.0)
        .signal(Signal::kRight)
        .to({10, 0}, 6.0)
        .to({40, -3.7}, 6.0)
        .broken();
  };
  EXPECT_THAT(change(14), IsEmpty());
  EXPECT_THAT(change(9), ElementsAre("D.3"));
}

TEST(Referee, D3BrakingForcedOnTheNewLaneButNotOnAFollower) {
  const auto change = [](double others_left_m) {
    Puppet puppet("proving_ground", "3.1.2", {0, 0}, "3.2.9");
    puppet.with(kHuman, {-25, others_left_m}, 0, 6.0).signal(Signal::kRight).to({10, 0}, 6.0);
    puppet.to({40, -3.7}, 6.0).scene.braking = {{sim::BodyId{1}, 4.0}};
    return puppet.to({45, -3.7}, 6.0).broken();
  };
  EXPECT_THAT(change(-3.7), ElementsAre("D.3"));
  EXPECT_THAT(change(0.0), IsEmpty());
}

TEST(Referee, D3BrakingForcedJustAfterAMerge) {
  const auto merge = [](double deceleration_mps2) {
    Puppet puppet = at_the_side_street();
    puppet.signal(Signal::kLeft).to(kAtLine).wait(1).with(kHuman, {9.55, -45}, 90, 4.0);
    puppet.through("2.2.3>1.1.8").to({9.55, 35}).scene.braking = {
        {sim::BodyId{1}, deceleration_mps2}};
    return puppet.to({9.55, 40}).broken();
  };
  EXPECT_THAT(merge(1.5), IsEmpty());
  EXPECT_THAT(merge(3.0), ElementsAre("D.3"));
}

TEST(Referee, D3MergingJustAheadOfACar) {
  const auto merge = [](double upstream_m) {
    return at_the_side_street()
        .signal(Signal::kLeft)
        .to(kAtLine)
        .wait(1)
        .with(kHuman, {9.55, -upstream_m}, 90, 4.0)
        .through("2.2.3>1.1.8")
        .broken();
  };
  EXPECT_THAT(merge(30), IsEmpty());
  EXPECT_THAT(merge(15), Contains("D.3"));
}

TEST(Referee, D5BrakingForcedAtAnAllWayStop) {
  Puppet puppet = at_the_four_way();
  puppet.to(kAtLine).wait(1).to({2, 0}).with(kHuman, {12, -8}, 100, 0.2);
  puppet.scene.braking = {{sim::BodyId{1}, 4.0}};
  EXPECT_THAT(puppet.to({5, 0}).broken(), ElementsAre("D.5"));
}

TEST(Referee, D5TurningJustAheadOfACar) {
  const auto turn = [](double upstream_m) {
    return at_the_left_turn()
        .signal(Signal::kLeft)
        .to(kAtLine)
        .with(kHuman, {upstream_m, 4.1}, 180, 4.0)
        .through("1.1.7>2.1.1")
        .broken();
  };
  EXPECT_THAT(turn(45), IsEmpty());
  EXPECT_THAT(turn(26), Contains("D.5"));
}

}  // namespace
}  // namespace fourway::test
