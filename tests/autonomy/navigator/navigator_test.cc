#include <gmock/gmock.h>

#include "autonomy/navigator/road_rules.h"
#include "common/text/words.h"
#include "tests/support/desk.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

using autonomy::Reason;
using autonomy::State;

TEST(Navigator, TheManualsDiagramIsTheTransitionTable) {
  std::set<std::string> drawn;
  const std::string page = read_file(source_path("docs/stack.md"));
  for (const std::string_view line : split(page, '\n')) {
    const std::vector<std::string_view> words = split_words(split(line, ':').front());
    if (words.size() == 3 && words[1] == "-->")
      drawn.insert(std::string(words[0]) + " " + std::string(words[2]));
  }
  std::set<std::string> coded;
  for (const autonomy::Transition& transition : autonomy::kTransitions) {
    coded.insert(std::string(name_of(transition.from)) + " " + std::string(name_of(transition.to)));
  }
  EXPECT_EQ(drawn, coded);
}

TEST(Navigator, ACarWithAnotherCloseInFrontIsInAQueueWhereverTheJunctionIs) {
  for (const auto& [next, is_queue] :
       {std::pair{Vec2{19, 0}, true}, {Vec2{19, 4}, false}, {Vec2{45, 0}, false}}) {
    Desk desk(0.0);
    desk.add(autonomy::ObjectClass::kVehicle, {12, 0}, {});
    desk.add(autonomy::ObjectClass::kVehicle, next, {});
    EXPECT_EQ(is_long_queue(desk.route(), desk.here_m() + 9.7, desk.model.objects), is_queue)
        << next.x;
  }
}

TEST(Navigator, AVehicleThatHidesTheLaneUpToAJunctionMayEndAQueue) {
  for (const auto& [to_junction_m, is_tall, is_queue] :
       {std::tuple{70.0, true, true}, {70.0, false, false}, {120.0, true, false}}) {
    Desk desk(0.0);
    const double blocker_m = next_junction_m(desk.route().path, desk.here_m()) - to_junction_m;
    ASSERT_GT(blocker_m, desk.here_m());
    desk.add(autonomy::ObjectClass::kVehicle, {blocker_m - desk.here_m() + 2.3, 0}, {}).is_tall =
        is_tall;
    EXPECT_EQ(is_long_queue(desk.route(), blocker_m, desk.model.objects), is_queue)
        << to_junction_m;
  }
}

TEST(Navigator, ADeadCarOnTheStopLineIsWaitedBehindOnlyOnce) {
  // From this start it is first tracked crosswise, and the first plan after backing up is no pass.
  const Drive run = drive(request_for("hazards/dead_car_on_stop_line", 5002));
  EXPECT_TRUE(run.report.verdict.passed) << run.scorecard();
  EXPECT_LT(run.report.verdict.ticks, to_ticks(120.0)) << run.scorecard();
}

TEST(Navigator, DoesNotPullOutToPassACarThatIsPullingAway) {
  tools::RunRequest request = request_for("hazards/cut_out", 7004);
  request.vehicle_profile = "sedan";
  const Drive run = drive(request, [](const tools::Session& session) {
    if (session.world().tick() < to_ticks(6.0)) {
      EXPECT_NE(session.stack().navigator().state(), State::kChange);
    }
  });
  EXPECT_TRUE(run.is_clean()) << run.scorecard();
}

TEST(Navigator, APauseHoldsTheCarAndItsTimers) {
  Tick left_the_line = 0;
  const Drive run = drive(
      request_for(
          "behaviours/never_goes", 1, "default",
          {R"(events=[{"when": {"stopped_at": "3.1.13"}, "delay_s": 4, "do": [{"action": "pause"}]},
                                                  {"when": {"time_s": 60}, "do": [{"action": "resume"}]}])"}),
      [&](const tools::Session& session) {
        if (session.stack().navigator().state() == State::kWaitStop)
          left_the_line = session.world().tick();
      });
  EXPECT_TRUE(run.report.verdict.passed);
  EXPECT_NEAR(to_seconds(left_the_line), 66.0, 0.5);
}

TEST(Navigator, DisableIsFinal) {
  const Drive run =
      drive(request_for("behaviours/pause", 1, "default",
                        {"events.0.do.0.action=disable", "events.1.when.time_s=12.5"}));
  EXPECT_EQ(run.report.verdict.outcome, sim::Outcome::kDisabled);
  EXPECT_FALSE(run.report.verdict.passed);
}

TEST(Navigator, TheSafetyCheckStopsADriverThatPlansToHitSomething) {
  const Drive run = drive(request_for(
      "behaviours/edge_round", 1, "default",
      {"driver.spacing.stand_off_m=0", "driver.spacing.queue_gap_m=0",
       "driver.timers.passing_s=600", "duration_s=40",
       R"(obstacles=[{"kind": "wall", "at": "1.1.3", "turn_deg": 90, "length_m": 30}])"}));
  EXPECT_TRUE(run.reasons.contains(Reason::kSafety));
  EXPECT_EQ(run.report.verdict.outcome, sim::Outcome::kTimeUp);
}

TEST(Navigator, BacksUpToPassWhenItStoppedTooClose) {
  const Drive run = drive(
      request_for("behaviours/emergency_brake", 1, "default",
                  {"events.1.delay_s=500", "mission.speed_limit_mph=10", "cars.0.speed_mps=3"}));
  EXPECT_THAT(run.states, testing::IsSupersetOf({State::kBackUp, State::kPass}));
  EXPECT_TRUE(run.is_clean()) << run.scorecard();
}

TEST(Navigator, RetreatsAlongItsOwnTracksWhenItIsMetInTheMiddleOfAPass) {
  const Drive run = drive(request_for("lanes/aborted_overtake", 1, "default",
                                      {"events.0.when.along_m=-5.5", "cars.1.along_m=[12, 18]"}));
  EXPECT_THAT(run.states, testing::IsSupersetOf({State::kAbort, State::kRetreat}));
  EXPECT_TRUE(run.reasons.contains(Reason::kAborting));
  EXPECT_TRUE(run.is_clean()) << run.scorecard();
}

TEST(Navigator, ComesAtACheckpointFromTheOtherSideOfARoadblock) {
  int u_turns = 0;
  State before = State::kInit;
  const Drive run = drive(
      request_for("behaviours/roadblock", 1, "default", {R"(mission.checkpoints=["3.1.12"])"}),
      [&](const tools::Session& session) {
        const State state = session.stack().navigator().state();
        u_turns += state == State::kUTurn && before != state ? 1 : 0;
        before = state;
      });
  EXPECT_EQ(u_turns, 2);
  EXPECT_TRUE(run.is_clean()) << run.scorecard();
}

TEST(Navigator, TurnsRoundInGoodTimeWhenAWaypointIsJustBeforeARoadblock) {
  const Drive run = drive(request_for(
      "behaviours/roadblock", 1, "default",
      {R"(obstacles=[{"kind": "barrier", "at": "3.1.9", "along_m": 5.5, "left_m": 2.05, "turn_deg": 90, "length_m": 8.4}])"}));
  EXPECT_TRUE(run.states.contains(State::kUTurn));
  EXPECT_TRUE(run.is_clean()) << run.scorecard();
}

TEST(Navigator, DoesNotWaitForEverForAConeInTheNextLane) {
  const Drive run =
      drive(request_for("behaviours/edge_round", 1, "art2007",
                        {R"(obstacles=[{"kind": "parked_car", "at": "1.1.3", "left_m": -1.5},
                     {"kind": "cone", "at": "1.1.3", "along_m": -16, "left_m": 4.6}])"}));
  EXPECT_TRUE(run.states.contains(State::kWaitPass));
  EXPECT_TRUE(run.report.verdict.passed) << run.scorecard();
}

TEST(Navigator, EscapesRoundABlockageWhenThereIsNoOtherRoute) {
  const Drive run = drive(request_for(
      "behaviours/edge_round", 1, "default",
      {R"(obstacles=[{"kind": "barrier", "at": "1.1.3", "left_m": 2, "turn_deg": 90, "length_m": 8}])"}));
  EXPECT_THAT(run.states, testing::IsSupersetOf({State::kBlock, State::kEscape}));
  EXPECT_TRUE(run.report.verdict.passed) << run.scorecard();
}

TEST(Navigator, GivesUpATakenOrWalledInSpotAndSaysSo) {
  for (const std::string driver : {"default", "art2007"}) {
    for (
        const std::string obstacles :
        {R"(obstacles.0.along_m=-2.3)",
         R"(obstacles=[{"kind": "wall", "at": "spot", "along_m": -7, "turn_deg": 90, "length_m": 84, "left_m": 17}])"}) {
      const Drive run =
          drive(request_for("zones/spot_comes_free", 1, driver, {"events=[]", obstacles}));
      EXPECT_EQ(run.report.verdict.outcome, sim::Outcome::kFinished) << run.scorecard();
      EXPECT_FALSE(run.report.verdict.passed);
      EXPECT_THAT(run.scorecard(), testing::HasSubstr("skipped checkpoint 3 (4.3.2)"));
    }
  }
}

TEST(Navigator, BearsRightForAnOncomingCarInALot) {
  double side_m = 0.0;
  double nearest_m = kInfinity;
  drive(request_for("zones/oncoming_car", 2), [&](const tools::Session& session) {
    for (const sim::Body& other : session.world().bodies().subspan(1)) {
      const Vec2 local = session.world().robot().car.pose.to_local(other.centre());
      if (norm(local) < nearest_m) side_m = local.y;
      nearest_m = std::min(nearest_m, norm(local));
    }
  });
  EXPECT_LT(nearest_m, 12.0) << "they have to meet";
  EXPECT_GT(side_m, 0.0);
}

TEST(Navigator, TheClockStandsAtRedUnlessWhatIsAheadSitsOutAWholeGreen) {
  using enum autonomy::RunningClock::Hold;
  for (const auto& [at_red, green_s, counted_s] :
       {std::tuple{kAtRed, 20.0, 20.0}, {kBlockedAtRed, 2.0, 2.0}, {kBlockedAtRed, 20.0, 100.0}}) {
    autonomy::RunningClock clock;
    for (const auto& [hold, for_s] : {std::pair{at_red, 40.0}, {kNone, green_s}, {at_red, 40.0}}) {
      for (Tick tick = 0; tick < to_ticks(for_s); ++tick) clock.advance(true, hold);
    }
    EXPECT_EQ(clock.now(), to_ticks(counted_s));
  }
}

TEST(Navigator, ItStandsOnItsBrakesBeforeItIsHitFromBehindInASlowQueue) {
  const Drive run = drive(request_for("behaviours/follow", 1, "default", {R"(cars=[
      {"at": "1.1.3", "speed_mps": 1.2},
      {"at": "1.1.2", "along_m": -30, "careless": true, "speed_mps": 10, "start_mps": 10, "appears_s": 14}])"}));
  EXPECT_TRUE(run.reasons.contains(Reason::kCollisionCourse));
  EXPECT_NE(run.scorecard().find("was hit at rest"), std::string::npos) << run.scorecard();
}

TEST(Navigator, TrafficThatComesRoundACornerIsNoCollisionCourse) {
  const Drive run = drive(request_for("area_a", 1, "default", {"duration_s=400"}));
  EXPECT_FALSE(run.reasons.contains(Reason::kCollisionCourse));
}

}  // namespace
}  // namespace fourway::test
