// Contact, and the room that is left to vehicles and people.

#include <gmock/gmock.h>

#include "tests/sim/referee/puppet.h"

namespace fourway::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

TEST(Referee, A7ContactEndsTheRun) {
  Puppet puppet = on_the_straight();
  puppet.with(kParked, {30, -1.9}).to({150, 0}).wait(1);
  EXPECT_THAT(puppet.broken(), Contains("A.7"));
  EXPECT_EQ(puppet.verdict().outcome, sim::Outcome::kCollision);
  EXPECT_FALSE(puppet.verdict().passed);
}

TEST(Referee, A9PassingTooCloseAndStoppingTooClose) {
  EXPECT_THAT(on_the_straight().with(kParked, {30, -3.1}).to({60, 0}).broken(), IsEmpty());
  EXPECT_THAT(on_the_straight().with(kParked, {30, -2.8}).to({60, 0}).broken(), ElementsAre("A.9"));
  EXPECT_THAT(on_the_straight().with(kParked, {30, 0}).to({22, 0}).broken(), ElementsAre("A.9"));
}

TEST(Referee, B3AGapThatAnotherCutsShortMustBeRestored) {
  const auto follow_at = [](double speed_mps) {
    Puppet puppet = on_the_straight();
    puppet.with(kHuman, {10, 3.0}, -10, 6.0).to({15, 0}, 6.0);
    puppet.scene.others.back().footprint.centre.direction =
        puppet.scene.car.footprint.centre.direction;
    return puppet.to({50, 0}, speed_mps).broken();
  };
  EXPECT_THAT(follow_at(5.0), IsEmpty());
  EXPECT_THAT(follow_at(6.0), ElementsAre("B.3"));
}

TEST(Referee, B3TheGapGrowsWithSpeed) {
  EXPECT_THAT(on_the_straight().with(kHuman, {10.7, 0}, 0, 4.0).to({60, 0}, 4.0).broken(),
              IsEmpty());
  EXPECT_THAT(on_the_straight().with(kHuman, {10.7, 0}, 0, 6.5).to({60, 0}, 6.5).broken(),
              ElementsAre("B.3"));
}

TEST(Referee, B4QueueingTooNearAndTooFar) {
  const auto queue = [](double gap_m) {
    return at_the_four_way().with(kHuman, kAtLine).to({-7.4 - gap_m, 0}, 2.0).wait(20).broken();
  };
  EXPECT_THAT(queue(3.0), IsEmpty());
  EXPECT_THAT(queue(1.5), ElementsAre("B.4"));
  EXPECT_THAT(queue(11.0), ElementsAre("B.4"));
  EXPECT_EQ(at_the_four_way().with(kHuman, kAtLine).to({-11, 0}).wait(300).verdict().outcome,
            sim::Outcome::kTrafficJam);
}

/// Makes the last of the others a person or a cyclist.
Puppet& as(sim::ActorType type, Puppet& puppet) {
  sim::Body& body = puppet.scene.others.back();
  body.type = type;
  body.kind = is_on_foot(type) ? sim::BodyKind::kPedestrian : kHuman;
  body.footprint = {body.footprint.centre, is_on_foot(type) ? 0.2 : 0.9, 0.3};
  return puppet;
}

TEST(Referee, P1APersonOnACrosswalkGoesFirst) {
  const auto drive_on_after = [](double wait_s) {
    Puppet puppet = on_the_straight();
    const std::array crosswalks{sim::Crosswalk{
        {puppet.scene.car.footprint.centre.to_world(Pose{{20.0, 2.0}, {0.0, 1.0}}), 4.0, 1.5}, {}}};
    puppet.scene.crosswalks = crosswalks;
    return as(sim::ActorType::kAdult, puppet.with(kHuman, {20, 5.9}, -90, 0.5))
        .to({12, 0}, 6.0)
        .wait(wait_s)
        .to({40, 0}, 6.0)
        .broken();
  };
  EXPECT_THAT(drive_on_after(0), ElementsAre("P.1"));
  EXPECT_THAT(drive_on_after(16), IsEmpty());
}

TEST(Referee, P2ACyclistIsPassedWithRoomAndThatExcusesTheLane) {
  const auto pass_at = [](double left_m) {
    Puppet puppet = on_the_straight();
    return as(sim::ActorType::kBicycle, puppet.with(kHuman, {30, -1.0}, 0, 2.0))
        .to({15, 0}, 6.0)
        .to({30, left_m}, 6.0)
        .to({60, left_m}, 6.0)
        .to({72, 0}, 6.0)
        .broken();
  };
  EXPECT_THAT(pass_at(2.0), IsEmpty());
  EXPECT_THAT(pass_at(1.6), ElementsAre("P.2"));
}

}  // namespace
}  // namespace fourway::test
