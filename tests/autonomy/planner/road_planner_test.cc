#include <gmock/gmock.h>

#include "tests/support/desk.h"

namespace fourway::test {
namespace {

using autonomy::ObjectClass;
using autonomy::Reason;
using autonomy::RoadPlan;
using autonomy::RoadUse;
using autonomy::Trajectory;
using autonomy::WayRound;

double top_speed_mps(const Trajectory& trajectory) {
  return *std::max_element(trajectory.timetable.speeds_mps.begin(),
                           trajectory.timetable.speeds_mps.end());
}

TEST(RoadPlanner, OnAnEmptyRoadItKeepsToTheMiddleAndTheLimit) {
  const Desk desk(5.0);
  const RoadPlan plan = desk.plan();
  ASSERT_EQ(plan.candidates.size(), 1U);
  EXPECT_NEAR(plan.chosen().line.at(desk.here_m() + 30.0), 0.0, 0.01);
  EXPECT_NEAR(top_speed_mps(plan.chosen()), 25.0 * kMpsPerMph - 0.1, 0.1);
  EXPECT_GT(plan.chosen().timetable.times_s.back(), 8.0);
}

TEST(RoadPlanner, StopsWhereTheGoalSays) {
  Desk desk(8.0);
  desk.goal.stop_by(desk.here_m() + 40.0, Reason::kStopLine);
  const Trajectory chosen = desk.plan().chosen();
  EXPECT_TRUE(chosen.timetable.ends_at_rest);
  EXPECT_NEAR(chosen.timetable.stations_m.back(), desk.here_m() + 40.0, 0.01);
}

TEST(RoadPlanner, DrivesNoFasterThanItCanStopInWhatItSees) {
  Desk desk(5.0, 65.0);
  desk.model.sight_m = 30.0;
  const double speed_mps = top_speed_mps(desk.plan().chosen());
  const double stopping_m = autonomy::Braking(desk.briefing().vehicle).shortest_m(speed_mps);
  EXPECT_LT(stopping_m, 30.0);
  EXPECT_GT(stopping_m, 20.0);
}

TEST(RoadPlanner, NudgesWithinItsLaneForSomethingAtEitherEdge) {
  for (const double side : {-1.0, 1.0}) {
    Desk desk(6.0);
    desk.add_fixed({30, 1.6 * side}, {34, 3.0 * side});
    const Trajectory chosen = desk.plan().chosen();
    EXPECT_FALSE(chosen.blocker);
    EXPECT_THAT(-side * chosen.line.at(desk.here_m() + 32.0),
                testing::AllOf(testing::Gt(0.45), testing::Lt(1.1)));
  }
}

TEST(RoadPlanner, AKerbLimitsANudgeButAPotholeDoesNot) {
  const auto nudge_m = [](double steps_m) {
    Desk desk(6.0);
    desk.add_fixed({30, 1.6}, {34, 3.0});
    for (int i = 0; 0.25 * i < steps_m; ++i)
      desk.model.kerbs.push_back(
          desk.model.own.pose.to_world(Vec2{34.0 - steps_m / 2.0 + 0.25 * i, -1.5}));
    return -desk.plan().chosen().line.at(desk.here_m() + 32.0);
  };
  EXPECT_EQ(nudge_m(0.5), nudge_m(0.0));
  EXPECT_LT(nudge_m(20.0), 0.4);
  EXPECT_GT(nudge_m(0.0), 0.45);
}

TEST(RoadPlanner, AStepDownTheLaneOrTowardsTheNextDoesNotShutTheWayPastARail) {
  for (const double left_m : {0.3, 1.4}) {
    Desk desk(6.0);
    desk.add_fixed({25, -2.4}, {40, -1.8}, ObjectClass::kLow);
    for (int i = 0; i < 24; ++i) desk.model.kerbs.push_back(desk.place({28.0 + 0.25 * i, left_m}));
    const Trajectory chosen = desk.plan().chosen();
    EXPECT_FALSE(chosen.blocker.has_value()) << left_m;
    EXPECT_GT(chosen.line.at(desk.here_m() + 31.0), 0.2) << left_m;
  }
}

double blocked_after_m(const Desk& desk) {
  return desk.plan().chosen().blocker.value_or(autonomy::Blocker{}).station_m - desk.here_m();
}

TEST(RoadPlanner, WaitsBeforeTheFirstConeOfATaper) {
  Desk desk(6.0);
  for (int cone = 0; cone < 5; ++cone)
    desk.model.fixed.push_back({desk.place({30.0 + 6.0 * cone, -1.9 + 0.9 * cone}), 0.7});
  EXPECT_NEAR(blocked_after_m(desk), 30.0, 0.5);
}

TEST(RoadPlanner, ARailIsNoTaperToSomethingTallOrAcrossTheLane) {
  for (const auto& [left_m, top_m] : {std::pair{-0.2, 1.5}, {1.5, 0.5}}) {
    Desk desk(6.0);
    desk.add_fixed({25, -2.4}, {55, -1.8}, ObjectClass::kLow);
    desk.model.fixed.push_back({desk.place({50, left_m}), top_m});
    EXPECT_NEAR(blocked_after_m(desk), 50.0, 0.5) << left_m;
  }
}

TEST(RoadPlanner, WaitsBehindAStandingCarUntilItMayPass) {
  Desk desk(0.0);
  desk.add_fixed({14, -0.9}, {18.6, 0.9});
  desk.goal.may_leave_lane = true;
  EXPECT_EQ(desk.plan().chosen().policy.stop.cause.reason, Reason::kObstacle);
  desk.goal.may_pass_standing = true;
  const Trajectory chosen = desk.plan().chosen();
  EXPECT_EQ(chosen.use, RoadUse::kBorrow);
  EXPECT_GT(chosen.line.at(desk.here_m() + 16.0), 2.9);
  EXPECT_LT(chosen.line.at(desk.here_m() + 45.0), 0.5);
}

TEST(RoadPlanner, DoesNotPassIntoOncomingTrafficOrWhereTheRoadIsClosed) {
  Desk desk(0.0);
  desk.add_fixed({14, -0.9}, {18.6, 0.9});
  desk.goal.may_leave_lane = desk.goal.may_pass_standing = true;
  desk.add(ObjectClass::kVehicle, {70, 4}, {-8, 0});
  EXPECT_EQ(desk.plan().chosen().use, RoadUse::kOwnLane);
  EXPECT_EQ(desk.plan().way_round, WayRound::kBusy);
  desk.add_fixed({14, 1.0}, {15, 6.0}, ObjectClass::kLow);
  EXPECT_EQ(desk.plan().way_round, WayRound::kNone);
}

TEST(RoadPlanner, StaysBehindASlowerCar) {
  Desk desk(10.0);
  desk.add(ObjectClass::kVehicle, {45, 0}, {5, 0});
  const Trajectory chosen = desk.plan().chosen();
  for (int second = 0; second <= 8; ++second)
    EXPECT_LT(chosen.timetable.station_m(second) - desk.here_m(), 45.0 + 5.0 * second - 12.0);
  EXPECT_GT(chosen.timetable.station_m(8.0) - desk.here_m(), 50.0);
}

TEST(RoadPlanner, BrakesForAPersonWhoWouldMeetItAndNotForOneWhoWillHaveGone) {
  for (const auto& [left_m, stops] : {std::pair{-5.0, true}, {2.5, false}}) {
    Desk desk(10.0);
    desk.add(ObjectClass::kPerson, {40, left_m}, {0, 1.4});
    const Trajectory chosen = desk.plan().chosen();
    EXPECT_EQ(chosen.policy.stop.station_m < desk.here_m() + 37.0, stops) << left_m;
    EXPECT_EQ(chosen.policy.stop.cause.kind == ObjectClass::kPerson, stops);
  }
}

TEST(RoadPlanner, BrakesForACarFromTheSideThatItIsLikelyToHitWhateverItDoes) {
  for (const double ahead_m : {12.0, 14.0, 16.0, 18.0}) {
    for (const double left_m : {-5.0, -6.0, -7.0, -8.0}) {
      Desk desk(11.0);
      desk.add(ObjectClass::kVehicle, {ahead_m, left_m}, {0, 4.0});
      const Trajectory chosen = desk.plan().chosen();
      EXPECT_GT(chosen.risk, 10.0);
      EXPECT_LT(chosen.policy.stop.station_m, desk.here_m() + ahead_m) << ahead_m << ", " << left_m;
    }
  }
}

TEST(RoadPlanner, MakesAnEmergencyStopOnlyWhenAContactIsNear) {
  for (const auto& [ahead_m, is_emergency] : {std::pair{14.0, true}, {90.0, false}}) {
    Desk desk(3.0);
    desk.add(ObjectClass::kVehicle, {ahead_m, 0}, {-6.0, 0});
    EXPECT_EQ(desk.plan().chosen().is_emergency_stop, is_emergency) << ahead_m;
  }
}

TEST(RoadPlanner, ComesUpSlowlyToSomeoneWhoStandsInItsLane) {
  const auto speed_mps = [](ObjectClass kind) {
    Desk desk(8.0);
    desk.goal.may_leave_lane = true;
    desk.add_fixed({50, -1.5}, {50.3, -1.2}, kind);
    return desk.plan().chosen().timetable.speed_mps(desk.here_m() + 42.0);
  };
  EXPECT_LT(speed_mps(ObjectClass::kPerson), 4.1);
  EXPECT_GT(speed_mps(ObjectClass::kLow), 6.0);
}

TEST(RoadPlanner, GoesRoundWhatStandsAtAStopLineButNotAtARedLight) {
  for (const auto& [reason, use] :
       {std::pair{Reason::kStopLine, RoadUse::kBorrow}, {Reason::kLight, RoadUse::kOwnLane}}) {
    Desk desk(0.0);
    desk.goal.may_leave_lane = desk.goal.may_pass_standing = true;
    desk.goal.stop_by(desk.here_m() + 20.0, reason);
    desk.add_fixed({18, -0.9}, {22.5, 0.9});
    EXPECT_EQ(desk.plan().chosen().use, use);
  }
}

TEST(RoadPlanner, SetsOffPastSomeoneWhoIsStillWellShortOfTheKerbUnlessTheyRun) {
  for (const auto& [speed_mps, waits] : {std::pair{1.4, false}, {2.6, true}}) {
    Desk desk(0.0);
    desk.add(ObjectClass::kPerson, {8, -2.0 - 3.0 * speed_mps}, {0, speed_mps});
    EXPECT_EQ(desk.plan().chosen().timetable.ends_at_rest, waits) << speed_mps;
  }
}

TEST(RoadPlanner, FindsAWayRoundARiderWhoStandsInTheLane) {
  Desk desk(0.0);
  desk.add_fixed({14, -1.3}, {15.8, -0.7}, ObjectClass::kTwoWheeler);
  desk.goal.may_leave_lane = desk.goal.may_pass_standing = true;
  EXPECT_EQ(desk.plan().chosen().use, RoadUse::kBorrow);
}

TEST(RoadPlanner, CarriesOnWithoutSlowingToSteerWhenACarShowsLateInAPass) {
  Desk desk(10.0, 30.0);
  desk.move_aside(2.4);
  desk.goal.may_leave_lane = true;
  desk.add(ObjectClass::kTwoWheeler, {3, -1.1}, {2.5, 0});
  desk.add(ObjectClass::kVehicle, {75, 4}, {-11, 0});
  const Trajectory chosen = desk.plan().chosen();
  EXPECT_FALSE(chosen.timetable.ends_at_rest);
  EXPECT_GT(
      *std::min_element(chosen.timetable.speeds_mps.begin(), chosen.timetable.speeds_mps.end()),
      5.0);
}

TEST(RoadPlanner, SqueezesThroughTheMiddleOfAGap) {
  Desk desk(2.0);
  desk.add_fixed({12, 2.4}, {30, 2.9}, ObjectClass::kLow);
  desk.add_fixed({12, 2.9}, {12.5, 8.0}, ObjectClass::kLow);
  desk.add_fixed({12, -6.0}, {30, -1.6}, ObjectClass::kLow);
  desk.goal.may_leave_lane = desk.goal.may_pass_standing = desk.goal.may_squeeze = true;
  const Trajectory chosen = desk.plan().chosen();
  EXPECT_EQ(chosen.use, RoadUse::kSqueeze);
  EXPECT_NEAR(chosen.line.at(desk.here_m() + 21.0), 0.4, 0.05);
}

TEST(RoadPlanner, DoesNotSetOffWhileSomeoneWalksCloseBehind) {
  for (const auto& [behind_m, waits] : {std::pair{4.6, true}, {8.0, false}}) {
    Desk desk(0.0);
    desk.add(ObjectClass::kPerson, {-behind_m, 0}, {0, 1.4});
    EXPECT_EQ(desk.plan().chosen().timetable.ends_at_rest, waits) << behind_m;
  }
}

TEST(RoadPlanner, DoesNotPullOutToEndAtAStopLineOnTheWrongSide) {
  for (const auto& [line_m, use] : {std::pair{33.0, RoadUse::kOwnLane}, {70.0, RoadUse::kBorrow}}) {
    Desk desk(4.0);
    desk.add_fixed({28, -2.4}, {32, -0.8});
    desk.goal.may_leave_lane = true;
    desk.goal.stop_by(desk.here_m() + line_m, Reason::kStopLine);
    EXPECT_EQ(desk.plan().chosen().use, use) << line_m;
  }
}

TEST(RoadPlanner, LeavesSomeoneOnTheSidewalkRoomToStepOutToTheKerb) {
  const auto offset_m = [](double left_m) {
    Desk desk(8.0);
    desk.add(ObjectClass::kPerson, {40, left_m}, {-1.4, 0});
    return desk.plan().chosen().line.at(desk.here_m() + 35.0);
  };
  EXPECT_THAT(offset_m(-3.2), testing::AllOf(testing::Gt(0.02), testing::Lt(0.3)));
  EXPECT_NEAR(offset_m(-5.0), 0.0, 0.01);
  EXPECT_GT(offset_m(-2.2), 0.5);
}

TEST(RoadPlanner, DoesNotSetOffPastSomeoneWhoHasPausedBesideIt) {
  for (const auto& [standing_s, waits] : {std::pair{1.0, true}, {kInfinity, false}}) {
    Desk desk(0.0);
    desk.add(ObjectClass::kPerson, {0, 2.0}, {}).standing_s = standing_s;
    EXPECT_EQ(desk.plan().chosen().timetable.ends_at_rest, waits) << standing_s;
  }
}

TEST(RoadPlanner, AtRestItDoesNotDriveIntoWhatIsAboutToBrushPast) {
  Desk desk(0.0);
  desk.goal.give_ways.push_back({desk.here_m() + 0.3, desk.here_m() + 14.0});
  desk.add(ObjectClass::kVehicle, {2.2, 8}, {0, -4}).box.half_length_m = 6.0;
  const Trajectory chosen = desk.plan().chosen();
  EXPECT_TRUE(chosen.timetable.ends_at_rest);
  EXPECT_LT(chosen.risk, 3.0);
}

TEST(RoadPlanner, APassIsNotGivenUpForTheCarThatWasFollowing) {
  Desk desk(6.0, 20.0);
  desk.move_aside(2.3);
  desk.goal.may_leave_lane = true;
  desk.add(ObjectClass::kTwoWheeler, {2, -1.0}, {3.5, 0});
  desk.add(ObjectClass::kVehicle, {-18, 0}, {8.0, 0});
  const Trajectory chosen = desk.plan().chosen();
  EXPECT_EQ(chosen.risk, 0.0);
  EXPECT_FALSE(chosen.timetable.ends_at_rest);
}

TEST(RoadPlanner, StandingIsNoRiskOnAccountOfWhatWillComeUpBehind) {
  for (int behind_m = 58; behind_m < 68; ++behind_m) {
    Desk desk(0.0, 25.0, "1.1.3");
    desk.goal.stop_by(desk.here_m(), Reason::kStopLine);
    desk.goal.give_ways.push_back(
        {desk.here_m(), desk.here_m() + 10.0, autonomy::GiveWay::Kind::kJunction});
    desk.add(ObjectClass::kVehicle, {-1.0 * behind_m, 0}, {4.4, 0});
    EXPECT_EQ(desk.plan().chosen().risk, 0.0) << behind_m;
  }
}

TEST(RoadPlanner, DoesNotBrakeForAFastCarThatHasJustGoneBy) {
  Desk desk(3.0);
  desk.add(ObjectClass::kVehicle, {5, 0}, {10.0, 0});
  const Trajectory chosen = desk.plan().chosen();
  ASSERT_EQ(chosen.policy.leads.size(), 1U);
  EXPECT_THAT(chosen.timetable.speeds_mps, testing::Each(testing::Ge(3.0)));
}

TEST(RoadPlanner, AWeakEngineOrAHillMakesTheTimetableLonger) {
  const auto time_s = [](double engine_ratio, double pitch_rad) {
    Desk desk(0.0);
    desk.model.own.handling.engine_ratio = engine_ratio;
    desk.model.own.pitch_rad = pitch_rad;
    return desk.plan().chosen().timetable.time_s(desk.here_m() + 15.0);
  };
  EXPECT_GT(time_s(0.65, 0.0), time_s(1.0, 0.0) + 0.3);
  EXPECT_GT(time_s(0.65, -0.08), time_s(0.65, 0.0) + 0.8);
}

TEST(RoadPlanner, DoesNotBeginToPassSomeoneWhoHasOnlyJustSlowed) {
  for (const auto& [cruise_mps, use] :
       {std::pair{2.5, RoadUse::kBorrow}, {6.0, RoadUse::kOwnLane}}) {
    Desk desk(5.0);
    desk.goal.may_leave_lane = true;
    desk.add(ObjectClass::kTwoWheeler, {20, -1.0}, {2.5, 0}).cruise_mps = cruise_mps;
    EXPECT_EQ(desk.plan().chosen().use, use) << cruise_mps;
  }
}

TEST(RoadPlanner, OnceAheadOfARiderItFinishesThePassRatherThanStopOnTheWrongSide) {
  Desk desk(8.7, 20.0);
  desk.move_aside(2.3);
  desk.goal.may_leave_lane = true;
  desk.add(ObjectClass::kTwoWheeler, {-4, -1.0}, {4.5, 0});
  desk.add(ObjectClass::kVehicle, {58, 4}, {-8, 0});
  EXPECT_FALSE(desk.plan().chosen().timetable.ends_at_rest);
}

}  // namespace
}  // namespace fourway::test
