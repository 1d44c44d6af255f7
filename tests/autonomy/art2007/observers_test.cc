#include <gtest/gtest.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

using autonomy::State;

/// For how long the car is in a state.
double seconds_in(State state, const tools::RunRequest& request) {
  Tick ticks = 0;
  const Drive run = drive(request, [&](const tools::Session& session) {
    ticks += session.stack().navigator().state() == state ? 1 : 0;
  });
  EXPECT_TRUE(run.report.verdict.passed) << run.scorecard();
  return to_seconds(ticks);
}

TEST(MergingObserver, ThePapersWaitsForALaneThatARightTurnDoesNotCross) {
  const std::vector<std::string> right_turn_with_far_lane_busy{
      R"(mission.checkpoints=["1.2.5"])", R"(start={"at": "2.2.3"})",
      R"(cars=[{"at": "1.1.6", "along_m": 20, "route": ["1.1.10"], "speed_mps": 4}, {"at": "1.1.6", "route": ["1.1.10"], "speed_mps": 4}])"};
  EXPECT_GT(seconds_in(State::kWaitCross, request_for("behaviours/merge", 1, "art2007",
                                                      right_turn_with_far_lane_busy)),
            10.0);
  EXPECT_LT(seconds_in(State::kWaitCross, request_for("behaviours/merge", 1, "default",
                                                      right_turn_with_far_lane_busy)),
            2.5)
      << "the time that it takes to set off";
}

class EitherDriver : public testing::TestWithParam<const char*> {};

TEST_P(EitherDriver, CountsThoseWithPrecedenceButNotTheCarQueuedBehindOne) {
  int most = 0;
  int humans_gone_first = 0;
  drive(
      request_for(
          "behaviours/precedence", 1, GetParam(),
          {R"(cars.0={"name": "waiting", "at": "1.2.2", "along_m": -24, "route": ["1.2.4"], "order": "queue"})"}),
      [&](const tools::Session& session) {
        const autonomy::Stack& stack = session.stack();
        most = std::max(most, stack.road() != nullptr
                                  ? stack.road()->cars_before()
                                  : stack.paper_road()->observations().intersection.count);
        if (session.stack().navigator().state() != State::kWaitCross) return;
        humans_gone_first = 3;
        for (const sim::Human& human : session.world().traffic().humans())
          humans_gone_first -= human.gate && !human.gate->is_committed ? 1 : 0;
      });
  EXPECT_EQ(most, 2);
  EXPECT_EQ(humans_gone_first, 2);
}

TEST_P(EitherDriver, WaitsItsLeastTimeAtAnEmptyStopAndTenSecondsForACarThatNeverGoes) {
  EXPECT_NEAR(seconds_in(State::kWaitStop,
                         request_for("behaviours/never_goes", 1, GetParam(), {"cars=[]"})),
              driver_profile(GetParam()).timers.stop_line_s, 0.11);
  EXPECT_NEAR(seconds_in(State::kWaitStop, request_for("behaviours/never_goes", 1, GetParam())),
              10.0, 0.3);
}

TEST(Observers, SeeCarsBehindAndInTheLaneToTheRight) {
  bool has_seen_behind = false;
  bool has_seen_right = false;
  drive(
      request_for(
          "behaviours/follow", 1, "art2007",
          {R"(start={"at": "3.1.2"})",
           R"(mission={"checkpoints": ["3.1.4"], "speed_limit_mph": 8})",
           R"(cars=[{"at": "3.1.1", "along_m": 20, "route": ["3.1.9"], "speed_mps": 6}, {"at": "3.2.1", "route": ["3.2.9"], "speed_mps": 8}])"}),
      [&](const tools::Session& session) {
        const autonomy::art2007::Observations& seen = session.stack().paper_road()->observations();
        has_seen_behind = has_seen_behind || seen.nearest_backward.speed_mps > 2.0;
        has_seen_right = has_seen_right || !seen.adjacent_right.is_clear;
        EXPECT_FALSE(seen.adjacent_left.is_applicable);
      });
  EXPECT_TRUE(has_seen_behind);
  EXPECT_TRUE(has_seen_right);
}

INSTANTIATE_TEST_SUITE_P(Precedence, EitherDriver, testing::Values("default", "art2007"));

}  // namespace
}  // namespace fourway::test
