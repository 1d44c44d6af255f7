#include <gmock/gmock.h>
#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

using autonomy::State;

/// A stack in its world, whose frames a test may tamper with.
struct Rig {
  explicit Rig(const tools::RunRequest& request)
      : setup(set_up(request)), world(setup.stage), stack(setup.briefing) {}

  void run(double seconds, const std::function<void(hal::SensorFrame&)>& tamper = {}) {
    for (Tick tick = 0; tick < to_ticks(seconds) && !stack.commander().is_mission_complete();
         ++tick) {
      hal::SensorFrame frame = world.sense();
      if (tamper) tamper(frame);
      world.command(stack.step(frame));
      world.step();
      states.insert(stack.navigator().state());
    }
  }

  tools::Setup setup;
  sim::World world;
  autonomy::Stack stack;
  std::set<State> states;
};

/// Pauses the car, and has a person drive it with these controls.
void move_by_hand(Rig& rig, sim::HandControls controls, double seconds) {
  rig.world.intervene(sim::intervention::Drive{sim::World::kOurId, {}});
  rig.run(1.0);
  rig.world.intervene(sim::intervention::Drive{sim::World::kOurId, controls});
  rig.run(seconds);
  while (std::abs(rig.world.robot().car.forward_mps) > sim::kAtRestMps) {
    rig.world.intervene(sim::intervention::Drive{sim::World::kOurId, {0.0, -controls.pedal}});
    rig.run(kTickS);
  }
  rig.world.intervene(sim::intervention::LetGo{sim::World::kOurId});
}

TEST(Recovery, APauseKeepsTheStateUnlessTheCarWasMoved) {
  for (const double moved_s : {0.0, 5.0}) {
    Rig rig(request_for("behaviours/pass"));
    while (rig.stack.navigator().state() != State::kWaitPass) rig.run(kTickS);
    move_by_hand(rig, {0.0, -0.3}, moved_s);
    rig.run(kTickS);
    EXPECT_EQ(rig.stack.navigator().state(), moved_s > 0.0 ? State::kInit : State::kWaitPass);
  }
}

TEST(Recovery, ACarThatIsLeftInAFieldGetsBackOnTrack) {
  Rig rig(request_for("behaviours/follow", 1, "default", {"cars=[]"}));
  rig.run(0.4);
  move_by_hand(rig, {0.3, 0.3}, 11.0);
  ASSERT_TRUE(
      rig.setup.stage->map->lanes_near(rig.world.bodies().front().centre(), LaneIndex::kReachM)
          .empty());
  rig.run(300.0);
  EXPECT_TRUE(rig.states.contains(State::kBackOnTrack));
  EXPECT_TRUE(rig.stack.commander().is_mission_complete());
}

TEST(Recovery, AnErrorStopsTheCarAndSaysWhy) {
  Rig rig(request_for("behaviours/follow"));
  rig.run(10.0, [](hal::SensorFrame& frame) { frame.navigation.value.place.lat_deg += 0.02; });
  EXPECT_EQ(rig.stack.navigator().mode(), autonomy::Mode::kError);
  EXPECT_EQ(rig.stack.command().signal, hal::Signal::kHazard);
  EXPECT_THAT(explain(rig.stack), testing::HasSubstr("no lane near the car"));
  EXPECT_LT(rig.world.robot().car.odometer_m, 0.5);
}

TEST(Recovery, WhenNothingElseGetsAnywhereItLeavesTheRoad) {
  const Drive run = drive(request_for(
      "behaviours/edge_round", 1, "default",
      {R"(obstacles=[{"kind": "wall", "at": "1.1.3", "left_m": 2, "turn_deg": 90, "length_m": 34}])"}));
  EXPECT_THAT(run.states,
              testing::IsSupersetOf({State::kBlock, State::kEscape, State::kGlobalRecovery}));
  EXPECT_TRUE(run.report.verdict.passed) << run.scorecard();
}

TEST(Recovery, ARoadThatWasClosedIsTriedAgainLater) {
  const tools::Setup setup = set_up(request_for("behaviours/roadblock"));
  autonomy::Odometry odometry;
  odometry.pose = setup.stage->scenario.start;
  autonomy::Commander commander(*setup.briefing);
  commander.update(odometry, 0);
  const auto route_after = [&](Tick now) {
    commander.update(odometry, now);
    commander.replan(odometry);
    return hash_of(commander.route().path);
  };
  const std::uint64_t open = route_after(0);
  ASSERT_TRUE(commander.avoid_blockage(commander.route().bumper_m + 40.0, odometry, 100));
  EXPECT_NE(route_after(100), open);
  EXPECT_EQ(route_after(101), open);
}

TEST(Recovery, WhatClosesOneWayThroughAJunctionClosesAllThatPassThere) {
  const tools::Setup setup = set_up(request_for("town"));
  const RoadMap& map = *setup.briefing->map;
  autonomy::Briefing briefing = *setup.briefing;
  briefing.mission.checkpoints = {map.node_ids.at(node_at(map, "13.1.2").id)};
  autonomy::Odometry odometry;
  odometry.pose = node_at(map, "2.4.6").pose.advanced(-12.0);
  autonomy::Commander commander(briefing);
  commander.replan(odometry);
  const double blocked_m =
      commander.route().path.station_of(node_at(map, "2.4.6").on_lane, 0.0).value_or(0.0) + 2.0;
  ASSERT_EQ(commander.route().path.lane_at(blocked_m).kind, LaneKind::kExit);
  EXPECT_FALSE(commander.avoid_blockage(blocked_m, odometry, 100));
}

TEST(Recovery, ItBacksOffFromItsLineForATruckThatNeedsTheRoom) {
  Rig rig(request_for(
      "hazards/blind_junction", 1, "default",
      {"obstacles=[]", R"(start={"at": "4.1.3"})", R"(mission={"checkpoints": ["3.1.11"]})",
       R"(actors=[{"name": "other", "type": "truck", "hidden": true, "careless": true, "then": "stall",
          "speed_mps": 2, "start_mps": 2, "through": [
          {"at": "4.1.5", "along_m": 9, "left_m": 1.6}, {"at": "4.1.5", "along_m": 2.2, "left_m": 1.6}]}])",
       R"(events=[{"when": {"near": "4.1.5", "within_m": 3}, "do": [{"action": "appear", "name": "other"}]}])"}));
  rig.run(26.0);
  EXPECT_TRUE(rig.states.contains(State::kRetreat));
  const Pose line = node_at(*rig.setup.stage->map, "4.1.5").pose;
  EXPECT_LT(line.to_local(rig.world.bodies().front().footprint.front()).x, -5.0);
}

TEST(Recovery, HemmedInByTheCarBehindItBacksUpCloseToThatInTheEnd) {
  Rig rig(request_for(
      "hazards/blind_junction", 1, "default",
      {R"(obstacles=[{"name": "behind", "kind": "parked_car", "hidden": true, "at": "4.1.5", "along_m": -10.1, "length_m": 4.6}])",
       R"(start={"at": "4.1.3"})", R"(mission={"checkpoints": ["3.1.11"]})",
       R"(actors=[{"name": "other", "type": "truck", "hidden": true, "careless": true, "then": "stall",
          "speed_mps": 2, "start_mps": 2, "through": [
          {"at": "4.1.5", "along_m": 9, "left_m": 1.6}, {"at": "4.1.5", "along_m": 2.2, "left_m": 1.6}]}])",
       R"(events=[{"when": {"near": "4.1.5", "within_m": 3},
          "do": [{"action": "appear", "name": "other"}]},
          {"when": {"time_s": 12}, "do": [{"action": "appear", "name": "behind"}]}])"}));
  const Pose line = node_at(*rig.setup.stage->map, "4.1.5").pose;
  const auto bumper_m = [&] {
    return line.to_local(rig.world.bodies().front().footprint.front()).x;
  };
  rig.run(22.0);
  const double waiting_m = bumper_m();
  double furthest_m = waiting_m;
  for (int second = 0; second < 40; ++second) {
    rig.run(1.0);
    furthest_m = std::min(furthest_m, bumper_m());
  }
  EXPECT_THAT(waiting_m - furthest_m, testing::AllOf(testing::Gt(1.0), testing::Lt(2.0)));
}

}  // namespace

}  // namespace fourway::test
