#include <gmock/gmock.h>

#include "tests/support/desk.h"

namespace fourway::test {
namespace {

using autonomy::Evidence;
using autonomy::ObjectClass;
using autonomy::PathSample;
using autonomy::PredictedPath;

TEST(Prediction, WhatStandsHasNone) {
  Desk desk(0.0);
  desk.add(ObjectClass::kVehicle, {30, 0}, {});
  EXPECT_TRUE(desk.predict().empty());
}

TEST(Prediction, ACarThatHasJustStoppedMaySetOffForAShortWay) {
  Desk desk(0.0);
  autonomy::Object& car = desk.add(ObjectClass::kVehicle, {30, 0}, {});
  car.standing_s = 2.0;
  const autonomy::Prediction waiting = desk.predict().at(0);
  EXPECT_EQ(waiting.evidence, Evidence::kWaiting);
  EXPECT_NEAR(desk.local(waiting.paths.at(0).samples.back().pose.position).x, 45.0, 2.0);
  car.standing_s = 20.0;
  EXPECT_TRUE(desk.predict().empty());
}

TEST(Prediction, ACarThatHasPausedOnItsWayIntoTheRoadMayDriveOn) {
  Desk desk(5.0);
  autonomy::Object& car = desk.add(ObjectClass::kVehicle, {20, -4.5}, {});
  car.box.centre.direction = unit(desk.place({-1, 1}) - desk.place({}));
  car.standing_s = 1.0;
  EXPECT_GT(desk.local(desk.predict().at(0).paths.at(0).samples.back().pose.position).y, -1.0);
  car.standing_s = 20.0;
  EXPECT_TRUE(desk.predict().empty());
}

TEST(Prediction, ACarKeepsToItsLaneAndItsTimesSpreadAsItGoes) {
  Desk desk(0.0);
  desk.add(ObjectClass::kVehicle, {12, 0.3}, {8, 0});
  const PredictedPath path = desk.predict().at(0).paths.at(0);
  ASSERT_GT(path.samples.back().likely_s, 8.0);
  double spread_s = 0.0;
  for (const PathSample& sample : path.samples) {
    EXPECT_NEAR(desk.local(sample.pose.position).y, 0.3, 0.05);
    EXPECT_NEAR(sample.likely_s, sample.along_m / 8.0, 1e-6);
    EXPECT_LE(sample.soonest_s, sample.likely_s);
    EXPECT_GE(sample.latest_s - sample.soonest_s, spread_s);
    spread_s = sample.latest_s - sample.soonest_s;
  }
  EXPECT_GT(spread_s, 2.0);
}

TEST(Prediction, ACarBeforeAJunctionMayTakeEachWayUnlessItIsTooFastToTurn) {
  for (const auto& [speed_mps, ways] : {std::pair{6.0, 2U}, {13.0, 1U}}) {
    Desk desk(0.0, 30.0, "1.1.6");
    desk.add(ObjectClass::kVehicle, {35, 0}, {speed_mps, 0});
    const std::vector<PredictedPath> paths = desk.predict().at(0).paths;
    ASSERT_EQ(paths.size(), ways) << speed_mps;
    EXPECT_NEAR(desk.local(paths.front().samples.at(20).pose.position).y, 0.0, 0.3);
    if (ways == 1) continue;
    EXPECT_GT(desk.local(paths.back().samples.back().pose.position).y, 20.0);
    EXPECT_LT(paths.back().gives_way_from_m, 20.0);
  }
}

TEST(Prediction, ACarIsExpectedToStopAtItsLineForAsLongAsItCould) {
  for (const double speed_mps : {5.0, 12.0}) {
    Desk desk(0.0, 30.0, "1.1.6");
    const Vec2 line = desk.local(node_at(desk.map(), "2.2.3").pose.position);
    desk.add(ObjectClass::kVehicle, line + Vec2{0, 15}, {0, -speed_mps});
    const PredictedPath path = desk.predict().at(0).paths.at(0);
    EXPECT_EQ(path.ends_at_rest, speed_mps < 10.0);
    EXPECT_EQ(desk.local(path.samples.back().pose.position).y > line.y, speed_mps < 10.0);
  }
}

TEST(Prediction, ACarThatHasSlowedMayGetBackToItsCruisingSpeed) {
  const auto soonest_s = [](double cruise_mps) {
    Desk desk(0.0);
    desk.add(ObjectClass::kVehicle, {90, 4}, {-4.0, 0}).cruise_mps = cruise_mps;
    return desk.predict().front().paths.front().samples[20].soonest_s;
  };
  EXPECT_GT(soonest_s(4.0), 8.5);
  EXPECT_LT(soonest_s(9.0), 6.0);
}

TEST(Prediction, WhatFollowsNoLaneGoesStraightOn) {
  Desk desk(0.0);
  desk.add(ObjectClass::kPerson, {30, -6}, {0, 1.5});
  const Vec2 end = desk.local(desk.predict().at(0).paths.at(0).samples.back().pose.position);
  EXPECT_NEAR(end.x, 30.0, 0.01);
  EXPECT_GT(end.y, 2.0);
}

TEST(Prediction, ACarThatPointsOutOfItsLaneEndsInTheNextAndNoFurther) {
  Desk desk(0.0);
  desk.add(ObjectClass::kVehicle, {40, 3.6}, {-3, -0.5}).drift_mps = 0.5;
  const PredictedPath path = desk.predict().at(0).paths.at(0);
  EXPECT_NEAR(desk.local(path.samples.back().pose.position).y, 0.4, 0.5);
}

TEST(Prediction, TheTailOfALongVehicleFollowsItsNose) {
  Desk desk(0.0);
  desk.add(ObjectClass::kVehicle, {60, 4}, {-2, -0.9}).box.half_length_m = 6.0;
  const PathSample next = desk.predict().at(0).paths.at(0).samples.at(1);
  EXPECT_LT(desk.local(next.pose.advanced(6.0).position).y, 3.0);
  EXPECT_GT(desk.local(next.pose.advanced(-6.0).position).y, 5.0);
}

TEST(Prediction, AHiddenStretchHoldsACarAtItsNearEnd) {
  Desk desk(0.0);
  const LaneId lane = desk.route().path.position_at(desk.here_m()).lane;
  desk.model.hidden.push_back({{lane, 100.0, 130.0}, 9.0});
  const autonomy::Prediction ghost = desk.predict().at(0);
  EXPECT_EQ(ghost.evidence, Evidence::kHidden);
  EXPECT_EQ(ghost.speed_mps, 9.0);
  EXPECT_LT(distance(ghost.box.front(), desk.map().pose_at({lane, 130.0}).position), 0.01);
}

TEST(Prediction, SomeoneWhoStepsAsideOnTheSidewalkStaysOnIt) {
  for (const auto& [speed_mps, stays] : {std::pair{1.5, true}, {3.0, false}}) {
    Desk desk(0.0);
    desk.add(ObjectClass::kPerson, {30, -3.5}, {-speed_mps, 0.7}).drift_mps = 0.7;
    const Vec2 end = desk.local(desk.predict().at(0).paths.at(0).samples.back().pose.position);
    EXPECT_EQ(end.y < -2.5, stays) << speed_mps;
  }
}

TEST(Prediction, AFarCarsSmallOffsetAndDriftMayBeErrorsOfTracking) {
  for (const auto& [ahead_m, keeps_it] : {std::pair{20.0, true}, {60.0, false}}) {
    Desk desk(0.0);
    desk.add(ObjectClass::kVehicle, {ahead_m, 3.3}, {-4, 0}).drift_mps = 0.35;
    const Vec2 end = desk.local(desk.predict().at(0).paths.at(0).samples.at(10).pose.position);
    EXPECT_EQ(end.y < 3.4, keeps_it) << ahead_m;
  }
}

TEST(Prediction, SlowingShowsATurnUnlessSomethingAheadExplainsIt) {
  for (const bool is_explained : {false, true}) {
    Desk desk(0.0, 30.0, "1.1.6");
    desk.add(ObjectClass::kVehicle, {35, 0}, {6, 0}).cruise_mps = 11.0;
    if (is_explained) desk.add(ObjectClass::kVehicle, {68, 0}, {});
    const std::vector<PredictedPath> paths = desk.predict().at(0).paths;
    ASSERT_EQ(paths.size(), 2U);
    EXPECT_EQ(paths.front().is_unlikely, !is_explained);
    EXPECT_FALSE(paths.back().is_unlikely);
  }
}

TEST(Prediction, AnIndicatorShowsATurnOnlyOfASlowCarAndToItsOwnSide) {
  using hal::Signal;
  for (const auto& [signal, speed_mps, is_believed] : {std::tuple{Signal::kLeft, 5.0, true},
                                                       {Signal::kLeft, 7.5, false},
                                                       {Signal::kRight, 5.0, false},
                                                       {Signal::kHazard, 5.0, false},
                                                       {Signal::kNone, 5.0, false}}) {
    Desk desk(0.0, 30.0, "1.1.6");
    autonomy::Object& car = desk.add(ObjectClass::kVehicle, {35, 0}, {speed_mps, 0});
    car.cruise_mps = speed_mps;
    car.signal = signal;
    const std::vector<PredictedPath> paths = desk.predict().at(0).paths;
    ASSERT_EQ(paths.size(), 2U);
    EXPECT_EQ(paths.front().is_unlikely, is_believed) << speed_mps;
    EXPECT_FALSE(paths.back().is_unlikely);
  }
}

TEST(Prediction, BrakeLightsMeanSlowingBeforeThatCanBeMeasured) {
  Desk desk(0.0);
  desk.add(ObjectClass::kVehicle, {20, 0}, {8, 0}).shows_brake_lights = true;
  EXPECT_LT(desk.predict().at(0).acceleration_mps2, -0.5);
}

TEST(Prediction, ACarThatHasJustTurnedOffExplainsWhyTheNextIsSlow) {
  for (const auto& [outward_mps, is_explained] : {std::pair{5.0, true}, {-5.0, false}}) {
    Desk desk(0.0, 30.0, "1.1.6");
    desk.add(ObjectClass::kVehicle, {35, 0}, {6, 0}).cruise_mps = 11.0;
    desk.add(ObjectClass::kVehicle, {58, -9}, {0, -outward_mps});
    EXPECT_EQ(desk.predict().at(0).paths.front().is_unlikely, !is_explained) << outward_mps;
  }
}

TEST(Prediction, ACarThatWaitsForSomeoneToCrossGoesOnWhenTheyHave) {
  for (const auto& [left_m, until_s] : {std::pair{-4.0, 4.0}, {3.0, 0.0}}) {
    Desk desk(0.0);
    autonomy::Object& car = desk.add(ObjectClass::kVehicle, {30, 0}, {});
    car.has_moved = true;
    car.standing_s = 20.0;
    desk.add(ObjectClass::kPerson, {37, left_m}, {0, 1.5});
    const autonomy::Prediction waiting = desk.predict().at(0);
    ASSERT_EQ(waiting.evidence, Evidence::kWaiting);
    EXPECT_NEAR(waiting.paths.at(0).samples.at(1).soonest_s, until_s + 1.3, 0.2) << left_m;
    EXPECT_GT(waiting.paths.at(0).samples.back().along_m, 30.0);
  }
}

TEST(Prediction, ACarQueuesBehindOneThatHasStoppedInItsWayIfItCanStop) {
  const auto queues_at_m = [](double speed_mps, double left_m, bool has_moved) {
    Desk desk(0.0);
    desk.add(ObjectClass::kVehicle, {10, 0}, {speed_mps, 0});
    desk.add(ObjectClass::kVehicle, {40, left_m}, {}).has_moved = has_moved;
    return desk.predict().at(0).paths.at(0).queues_at_m;
  };
  EXPECT_NEAR(queues_at_m(8.0, 0.0, true), 26.0, 1.0);
  EXPECT_EQ(queues_at_m(14.0, 0.0, true), kInfinity);
  EXPECT_EQ(queues_at_m(8.0, -1.6, true), kInfinity);
  EXPECT_EQ(queues_at_m(8.0, 0.0, false), kInfinity);
}

TEST(Prediction, WhatShowsRightByAMovingCarIsNotTakenForAnother) {
  for (const auto& [ahead_m, count] : {std::pair{54.0, 1U}, {70.0, 2U}}) {
    Desk desk(0.0);
    desk.add(ObjectClass::kVehicle, {50, 4}, {-4, 0});
    desk.add(ObjectClass::kPerson, {ahead_m, 4}, {}).is_settled = false;
    EXPECT_EQ(desk.predict().size(), count) << ahead_m;
  }
}

TEST(Prediction, ARiderInATurnGivesWayOnlyIfItCanStillStop) {
  for (const auto& [speed_mps, gives_way] : {std::pair{0.8, true}, {6.5, false}}) {
    Desk desk(0.0, 30.0, "2.2.3");
    const LaneId exit = desk.route().path.position_at(desk.here_m() + 5.0).lane;
    autonomy::Object& rider = desk.add(ObjectClass::kTwoWheeler, {}, {speed_mps, 0});
    rider.lanes = {{{exit, 0.5}}};
    rider.box.centre = desk.map().pose_at(rider.lanes.front().at);
    EXPECT_EQ(desk.predict().at(0).paths.at(0).gives_way_from_m < kInfinity, gives_way);
  }
}

TEST(Prediction, ARiderWhoIsAlreadyTurningAcrossTheTrafficIsNotGivingWay) {
  Desk desk(0.0, 30.0, "1.1.6");
  for (const LaneId id : desk.route().path.lane_at(desk.here_m()).branches) {
    const Lane& exit = desk.map().lanes[id];
    if (exit.kind != LaneKind::kExit || exit.turn != Turn::kLeft) continue;
    autonomy::Object& rider = desk.add(ObjectClass::kTwoWheeler, {}, {4, 0});
    rider.lanes = {{{id, 2.0}}};
    rider.box.centre = desk.map().pose_at(rider.lanes.front().at);
    rider.velocity_mps = rider.box.centre.direction * 4.0;
  }
  EXPECT_EQ(desk.predict().at(0).paths.at(0).gives_way_from_m, kInfinity);
}

}  // namespace
}  // namespace fourway::test
