#include <gmock/gmock.h>

#include "common/road/light_layout.h"
#include "tests/sim/referee/puppet.h"

namespace fourway::test {
namespace {

using hal::Signal;
using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

constexpr sim::BodyKind kHuman = sim::BodyKind::kHuman;
constexpr sim::BodyKind kParked = sim::BodyKind::kParkedCar;
/// The bumper is then 0.3 m short of the waypoint.
constexpr Vec2 kAtLine{-2.7, 0.0};

Puppet at_the_four_way() { return {"area_c", "3.1.13", {-35.0, 0.0}, "2.1.7"}; }
/// The main road's lanes are 5.45 and 9.55 m past the line, the nearer one running to the right.
Puppet at_the_side_street() { return {"proving_ground", "2.2.3", {-20.0, 0.0}, "1.1.10"}; }
Puppet at_the_left_turn() { return {"proving_ground", "1.1.7", {-20.0, 0.0}, "2.1.3"}; }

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

TEST(Referee, D5BrakingForcedAtAnAllWayStop) {
  Puppet puppet = at_the_four_way();
  puppet.to(kAtLine).wait(1).to({2, 0}).with(kHuman, {12, -8}, 100, 0.2);
  puppet.scene.braking = {{sim::BodyId{1}, 4.0}};
  EXPECT_THAT(puppet.to({5, 0}).broken(), ElementsAre("D.5"));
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

TEST(Referee, WhatIsOverheadIsInNobodysWay) {
  const Drive run = drive(request_for(
      "behaviours/follow", 1, "default",
      {R"(obstacles=[{"kind": "wall", "at": "1.1.3", "length_m": 8, "width_m": 30, "base_m": 4.5, "top_m": 6},
                     {"kind": "wall", "at": "1.1.1", "length_m": 60, "width_m": 30, "base_m": 4.5, "top_m": 6}])"}));
  EXPECT_TRUE(run.is_clean()) << run.scorecard();
}

TEST(Referee, A4LeavingTheLaneWithoutReason) {
  EXPECT_THAT(on_the_straight().to({30, 0.7}).to({60, -0.7}).broken(), IsEmpty());
  EXPECT_THAT(on_the_straight().to({30, 1.6}).broken(), ElementsAre("A.4"));
  EXPECT_THAT(on_the_straight().to({30, -1.4}).broken(), ElementsAre("A.4"));
}

TEST(Referee, A5SpeedingIsOneOffenceAtItsWorst) {
  EXPECT_THAT(on_the_straight().to({50, 0}, 6.7).broken(), IsEmpty());
  const sim::Verdict verdict =
      on_the_straight().to({20, 0}, 7.1).to({40, 0}, 9.0).to({60, 0}, 7.5).verdict();
  ASSERT_EQ(verdict.violations.size(), 1U);
  EXPECT_EQ(verdict.violations[0].rule, sim::Rule::kSpeedLimit);
  EXPECT_EQ(verdict.violations[0].measured, 9.0);
}

TEST(Referee, A6StandingWithoutNeedAndThenStuck) {
  EXPECT_THAT(on_the_straight().wait(9.5).broken(), IsEmpty());
  EXPECT_THAT(on_the_straight().wait(10.5).broken(), ElementsAre("A.6"));
  EXPECT_EQ(on_the_straight().wait(300).verdict().outcome, sim::Outcome::kStuck);
}

TEST(Referee, A7ContactEndsTheRun) {
  Puppet puppet = on_the_straight();
  puppet.with(kParked, {30, -1.9}).to({150, 0}).wait(1);
  EXPECT_THAT(puppet.broken(), Contains("A.7"));
  EXPECT_EQ(puppet.verdict().outcome, sim::Outcome::kCollision);
  EXPECT_FALSE(puppet.verdict().passed);
}

TEST(Referee, A8RollingShortAndLongStops) {
  EXPECT_THAT(at_the_four_way().to(kAtLine).wait(1).to({20, 0}).broken(), IsEmpty());
  EXPECT_THAT(at_the_four_way().to(kAtLine).to({20, 0}, 0.3).broken(), ElementsAre("A.8"));
  EXPECT_THAT(at_the_four_way().to({-3.6, 0}).wait(1).to({20, 0}).broken(), ElementsAre("A.8"));
  EXPECT_THAT(at_the_four_way().to({-1.2, 0}).wait(1).to({20, 0}).broken(), ElementsAre("A.8"));
}

TEST(Referee, A9PassingTooCloseAndStoppingTooClose) {
  EXPECT_THAT(on_the_straight().with(kParked, {30, -3.1}).to({60, 0}).broken(), IsEmpty());
  EXPECT_THAT(on_the_straight().with(kParked, {30, -2.8}).to({60, 0}).broken(), ElementsAre("A.9"));
  EXPECT_THAT(on_the_straight().with(kParked, {30, 0}).to({22, 0}).broken(), ElementsAre("A.9"));
}

/// Passes a stalled car at 40 m, pulling out from `out_m` and starting back in at `in_m`.
Rules pass(double out_m, double wait_s, double in_m) {
  return on_the_straight()
      .with(kHuman, {40, 0})
      .to({out_m, 0})
      .wait(wait_s)
      .to({out_m + 6, 4})
      .to({in_m, 4})
      .to({in_m + 5, 0})
      .to({120, 0})
      .broken();
}

TEST(Referee, A10AndA11Passing) {
  EXPECT_THAT(pass(25, 2, 50), IsEmpty());
  EXPECT_THAT(pass(25, 0, 50), ElementsAre("A.10"));
  EXPECT_THAT(pass(30.4, 2, 50), Contains("A.10"));
  EXPECT_THAT(pass(25, 2, 44.5), Contains("A.11"));
  EXPECT_THAT(pass(25, 2, 75), ElementsAre("A.11"));
}

TEST(Referee, A12AUTurnStaysOnTheRoad) {
  const auto turn = [](double across_m) {
    return Puppet("proving_ground", "1.1.10", {-20, 0}, "1.2.3")
        .to({-5, 0})
        .to({-3, 2})
        .to({-3, across_m})
        .to({-5, 4.1})
        .to({-30, 4.1})
        .broken();
  };
  EXPECT_THAT(turn(4.0), IsEmpty());
  EXPECT_THAT(turn(7.5), ElementsAre("A.12"));
  EXPECT_THAT(on_the_straight().to({20, 0}).to({22, 2}).to({20, 4.1}).to({0, 4.1}).broken(),
              ElementsAre("A.4"));
}

TEST(Referee, B2GoingOutOfTurn) {
  const auto go_after = [](double seconds) {
    return at_the_four_way()
        .with(kHuman, {9.55, -8.1}, 90)
        .to(kAtLine)
        .wait(seconds)
        .to({20, 0})
        .broken();
  };
  EXPECT_THAT(go_after(3), ElementsAre("B.2"));
  EXPECT_THAT(go_after(10.5), IsEmpty());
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

TEST(Referee, C2AZoneHasBoundsGatesAndASpeedLimit) {
  const auto in_lot = [] { return Puppet("proving_ground", "4.0.6", {-20, 0}, "2.2.1"); };
  EXPECT_THAT(in_lot().to({30, 0}).to({30, -30}).broken(), IsEmpty());
  EXPECT_THAT(in_lot().to({30, 0}).to({30, -45}).broken(), Contains("C.2"));
  EXPECT_THAT(in_lot().to({-10, 0}).to({10, -25}).broken(), Contains("C.2"));
  EXPECT_THAT(in_lot().to({10, 0}).to({40, 0}, 8.0).broken(), ElementsAre("A.5"));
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

TEST(Referee, TurnsAndLaneChangesAreSignalled) {
  EXPECT_THAT(at_the_left_turn().to(kAtLine).through("1.1.7>2.1.1").broken(),
              ElementsAre("CA.signal"));
  EXPECT_THAT(at_the_left_turn().signal(Signal::kRight).to(kAtLine).through("1.1.7>2.1.1").broken(),
              ElementsAre("CA.signal"));
  const auto change = [](Signal signal) {
    return Puppet("proving_ground", "3.1.2", {0, 0}, "3.2.9")
        .signal(signal)
        .to({10, 0})
        .to({40, -3.7})
        .broken();
  };
  EXPECT_THAT(change(Signal::kRight), IsEmpty());
  EXPECT_THAT(change(Signal::kNone), ElementsAre("CA.signal"));
}

TEST(Referee, ChargesADriverWhoMakesHumansBrake) {
  const Drive reckless =
      drive(request_for("area_a", 1, "art2007", {"driver.timers.clear_gap_s=2", "duration_s=400"}));
  EXPECT_THAT(reckless.scorecard(), testing::HasSubstr("made a car with the right of way brake"));
}

/// The light's line is some 4 m short of the waypoint.
Puppet at_the_lights(std::string_view checkpoint = "3.1.12") {
  RoadMap map = shipped_map("test_track");
  put_up_lights(map, node_at(map, "4.1.5").intersection.value());
  return {std::move(map), "3.1.7", {-35.0, 0.0}, checkpoint};
}
constexpr Vec2 kShortOfLight{-7.5, 0.0};

TEST(Referee, ARedLightIsChargedButAmberAndGreenAreNot) {
  using enum LampColour;
  EXPECT_THAT(at_the_lights().shown(kGreen).to({30, 0}).broken(), IsEmpty());
  EXPECT_THAT(at_the_lights().shown(kAmber).to({-5, 0}).shown(kRed).to({30, 0}).broken(),
              IsEmpty());
  EXPECT_THAT(at_the_lights().shown(kRed).to({30, 0}).broken(), ElementsAre("CA.red"));
  EXPECT_THAT(at_the_lights().shown(kRed).to(kShortOfLight).wait(2).to({30, 0}).broken(),
              ElementsAre("CA.red"));
}

TEST(Referee, AnArrowIsOnlyForTheTurn) {
  using enum LampColour;
  EXPECT_THAT(at_the_lights().shown(kRed, kGreen).to({40, 0}).broken(), ElementsAre("CA.red"));
  Puppet turning = at_the_lights("4.1.10");
  turning.shown(kRed, kGreen).signal(Signal::kLeft).to({0, 0}).to({7, 4}).to({9, 40});
  EXPECT_THAT(turning.broken(), testing::Not(Contains("CA.red")));
}

TEST(Referee, WaitingIsRightAtRedAndChargedAtGreen) {
  using enum LampColour;
  EXPECT_THAT(at_the_lights().shown(kRed).to(kShortOfLight).wait(300).broken(), IsEmpty());
  EXPECT_THAT(at_the_lights().shown(kGreen).to(kShortOfLight).wait(12).broken(),
              ElementsAre("CA.green"));
}

TEST(Referee, ALightThatIsOffIsAStopSign) {
  using enum LampColour;
  EXPECT_THAT(at_the_lights().shown(kDark).to({30, 0}).broken(), ElementsAre("A.8"));
  EXPECT_THAT(at_the_lights().shown(kDark).to(kShortOfLight).wait(1).to({30, 0}).broken(),
              IsEmpty());
}

}  // namespace
}  // namespace fourway::test
