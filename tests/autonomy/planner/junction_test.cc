// How the road planner gives way, and takes its gaps.

#include <gmock/gmock.h>

#include "tests/support/desk.h"

namespace fourway::test {
namespace {

using autonomy::ObjectClass;
using autonomy::Reason;
using autonomy::Trajectory;

/// A driveway's worth of crossing traffic, `away_m` off, which has the right of way.
Trajectory before_a_crossing(double away_m) {
  Desk desk(0.0);
  desk.goal.give_ways.push_back({desk.here_m() + 0.3, desk.here_m() + 14.0});
  desk.add(ObjectClass::kVehicle, {8, away_m}, {0, -6});
  return desk.plan().chosen();
}

TEST(RoadPlanner, TakesAGapOnlyIfItLeavesTheOtherItsDue) {
  EXPECT_EQ(before_a_crossing(30.0).policy.stop.cause.reason, Reason::kTraffic);
  EXPECT_FALSE(before_a_crossing(80.0).timetable.ends_at_rest);
}

TEST(RoadPlanner, AtAnAllWayStopItStaysAtTheLineUntilTheCarBeforeItIsWellAhead) {
  for (const auto& [ahead_m, waits] : {std::pair{9.0, true}, {16.0, false}}) {
    Desk desk(0.0);
    desk.goal.give_ways.push_back(
        {desk.here_m() + 0.3, desk.here_m() + 20.0, autonomy::GiveWay::Kind::kAllWayStop});
    desk.add(ObjectClass::kVehicle, {ahead_m, 0}, {4, 0});
    EXPECT_EQ(desk.plan().chosen().timetable.ends_at_rest, waits) << ahead_m;
  }
}

TEST(RoadPlanner, AFarCarThatSeemsToBeOnOurSideDoesNotDriveUsOffTheHoldLine) {
  Desk desk(1.5);
  const double hold_m = desk.here_m() + 2.0;
  desk.goal.stop_by(hold_m - 0.3, Reason::kStopLine);
  desk.goal.give_ways.push_back({hold_m, hold_m + 10.0, autonomy::GiveWay::Kind::kJunction});
  desk.add(ObjectClass::kVehicle, {50, 0.5}, {-5.0, 0});
  EXPECT_EQ(desk.plan().candidates.back().risk, 0.0);
  desk.model.objects.clear();
  desk.add(ObjectClass::kVehicle, {28, 0.5}, {-5.0, 0});
  EXPECT_GT(desk.plan().candidates.back().risk, 0.0);
}

TEST(RoadPlanner, GivesWayToACarThatHasJustStoppedOnTheMainRoad) {
  for (const auto& [standing_s, waits] : {std::pair{1.0, true}, {30.0, false}}) {
    Desk desk(0.0, 25.0, "2.2.3");
    desk.goal.give_ways.push_back({desk.here_m() + 0.3, desk.here_m() + 22.0});
    const Pose joined = desk.route().path.pose_at(desk.here_m() + 25.0);
    autonomy::Object& car = desk.add(ObjectClass::kVehicle, {}, {});
    car.box.centre = joined.advanced(-24.0);
    car.standing_s = standing_s;
    EXPECT_EQ(desk.plan().chosen().timetable.ends_at_rest, waits) << standing_s;
  }
}

TEST(RoadPlanner, OnceInAJunctionItDoesNotWaitForACarThatHasStoppedForIt) {
  Desk desk(0.0, 25.0, "2.2.3");
  desk.goal.give_ways.push_back({desk.here_m() - 3.0, desk.here_m() + 22.0});
  autonomy::Object& car = desk.add(ObjectClass::kVehicle, {}, {});
  car.box.centre = desk.route().path.pose_at(desk.here_m() + 25.0).advanced(-24.0);
  car.standing_s = 1.0;
  EXPECT_FALSE(desk.plan().chosen().timetable.ends_at_rest);
}

TEST(RoadPlanner, OnceInAJunctionItDoesNotWaitForThoseBehindACarThatHasStoppedForIt) {
  for (const bool has_stopped : {true, false}) {
    Desk desk(0.0);
    desk.goal.give_ways.push_back({desk.here_m() - 3.0, desk.here_m() + 14.0});
    desk.add(ObjectClass::kVehicle, {6, 24}, {0, -5});
    if (has_stopped) desk.add(ObjectClass::kVehicle, {6, 8}, {}).has_moved = true;
    EXPECT_EQ(desk.plan().chosen().timetable.ends_at_rest, !has_stopped);
  }
}

TEST(RoadPlanner, StandingAcrossALaneItClearsItForOneWhoHasToStopAnyway) {
  Desk desk(0.0);
  desk.goal.give_ways.push_back({desk.here_m() - 8.0, desk.here_m() + 6.0});
  desk.add(ObjectClass::kVehicle, {0, 22}, {0, -6});
  desk.add(ObjectClass::kTwoWheeler, {12, 0}, {1, 0});
  const Trajectory chosen = desk.plan().chosen();
  EXPECT_FALSE(chosen.timetable.ends_at_rest);
  EXPECT_EQ(chosen.risk, 0.0);
}

TEST(RoadPlanner, WaitingAtItsLineIsNoRiskWhateverMaySwingNear) {
  Desk desk(0.0);
  desk.goal.give_ways.push_back({desk.here_m() + 0.3, desk.here_m() + 14.0});
  desk.add(ObjectClass::kVehicle, {2.8, 25}, {0, -6}).box.half_length_m = 6.0;
  const Trajectory chosen = desk.plan().chosen();
  EXPECT_TRUE(chosen.timetable.ends_at_rest);
  EXPECT_EQ(chosen.risk, 0.0);
}

TEST(RoadPlanner, StopsShortOfItsLineForALongVehicleThatSwingsOverIt) {
  Desk desk(4.0);
  const double line_m = desk.here_m() + 9.0;
  desk.goal.stop_by(line_m - 0.3, Reason::kStopLine);
  desk.goal.give_ways.push_back({line_m, line_m + 14.0});
  desk.add(ObjectClass::kVehicle, {9.5, 12}, {0, -3}).box.half_length_m = 6.0;
  const Trajectory chosen = desk.plan().chosen();
  EXPECT_TRUE(chosen.timetable.ends_at_rest);
  EXPECT_LT(chosen.timetable.stations_m.back(), line_m - 2.0);
}

TEST(RoadPlanner, OnceItHasSetOffAGapThatShrinksALittleBeatsStandingWithItsNoseOut) {
  const auto stops = [](double speed_mps, double line_m, double away_m) {
    Desk desk(speed_mps);
    desk.goal.give_ways.push_back({desk.here_m() + line_m, desk.here_m() + line_m + 14.0});
    desk.add(ObjectClass::kVehicle, {line_m + 5.5, 40}, {0, -5});
    desk.add(ObjectClass::kVehicle, {line_m + 9.5, -away_m}, {0, 5});
    return desk.plan().chosen().timetable.ends_at_rest;
  };
  EXPECT_TRUE(stops(0.0, 0.3, 30.0));
  EXPECT_FALSE(stops(1.9, -0.5, 30.0));
  EXPECT_TRUE(stops(1.9, -0.5, 14.0));
}

TEST(RoadPlanner, DoesNotDriveAtAFastCarInOrderToSlipInBehindIt) {
  for (const auto& [away_m, waits] : {std::pair{24.0, true}, {10.0, false}}) {
    Desk desk(0.0);
    desk.goal.give_ways.push_back({desk.here_m() + 0.3, desk.here_m() + 18.0});
    desk.add(ObjectClass::kTwoWheeler, {10, away_m}, {0, -11});
    EXPECT_EQ(desk.plan().chosen().timetable.ends_at_rest, waits) << away_m;
  }
}

/// At the side road's stop line, with a car on the main road `before_m` short of the turn into it.
bool waits_for_car_that_could_turn_off(double before_m, double speed_mps,
                                       double acceleration_mps2) {
  Desk desk(0.0, 25.0, "2.2.3");
  desk.goal.give_ways.push_back({desk.here_m() + 0.3, desk.here_m() + 22.0});
  const Pose pose = node_at(desk.map(), "1.2.3").pose.advanced(-before_m);
  autonomy::Object& car = desk.add(ObjectClass::kVehicle, desk.local(pose.position),
                                   desk.local(desk.place({}) + pose.direction * speed_mps));
  car.cruise_mps = 10.0;
  car.acceleration_mps2 = acceleration_mps2;
  return desk.plan().chosen().timetable.ends_at_rest;
}

TEST(RoadPlanner, GoesOnceACarOnTheMainRoadHasPlainlySlowedToTurnOff) {
  EXPECT_TRUE(waits_for_car_that_could_turn_off(16.0, 9.5, 0.0));
  EXPECT_TRUE(waits_for_car_that_could_turn_off(16.0, 6.5, 1.0));
  EXPECT_FALSE(waits_for_car_that_could_turn_off(16.0, 6.5, -1.2));
}

}  // namespace
}  // namespace fourway::test
