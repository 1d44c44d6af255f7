#include <gmock/gmock.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

using autonomy::Reason;
using autonomy::State;

/// A small scenario, and what shows that it did what it is there for.
struct Example {
  std::string name;
  State state;
  /// Absent where nothing should hold the car back.
  std::optional<Reason> reason;
};

const std::vector<Example>& examples() {
  static const std::vector<Example> all{
      {"behaviours/edge_round", State::kPass, Reason::kObstacle},
      {"behaviours/emergency_brake", State::kFollow, Reason::kCarAhead},
      {"behaviours/evade", State::kEvade, Reason::kOncoming},
      {"behaviours/follow", State::kFollow, Reason::kCarAhead},
      {"behaviours/left_turn", State::kWaitCross, Reason::kTraffic},
      {"behaviours/merge", State::kWaitCross, Reason::kTraffic},
      {"behaviours/never_goes", State::kWaitStop, Reason::kPrecedence},
      {"behaviours/out_of_turn", State::kWaitStop, Reason::kTraffic},
      {"behaviours/pass", State::kPass, Reason::kObstacle},
      {"behaviours/pause", State::kFollow, Reason::kPaused},
      {"behaviours/precedence", State::kWaitStop, Reason::kPrecedence},
      {"behaviours/queue", State::kWaitStop, Reason::kObstacle},
      {"behaviours/roadblock", State::kUTurn, Reason::kNoRoute},
      {"behaviours/u_turn", State::kUTurn, Reason::kManoeuvre},
      {"lanes/aborted_overtake", State::kWaitPass, Reason::kPassingLane},
      {"lanes/blocked_lane", State::kChange, std::nullopt},
      {"lanes/missed_change", State::kPrepareChange, Reason::kObstacle},
      {"lanes/moves_off", State::kAbort, Reason::kAborting},
      {"lanes/overtake", State::kChange, std::nullopt},
      {"lanes/overtake_oncoming", State::kOvertake, Reason::kCarAhead},
      {"zones/blocked_intersection", State::kEscape, Reason::kManoeuvre},
      {"zones/crossing_car", State::kZone, Reason::kTraffic},
      {"zones/dead_end", State::kZone, Reason::kManoeuvre},
      {"zones/oncoming_car", State::kZone, Reason::kManoeuvre},
      {"zones/spot_comes_free", State::kZone, Reason::kSpotTaken},
      {"zones/tight_spot", State::kZone, Reason::kManoeuvre}};
  return all;
}

class Behaviour : public testing::TestWithParam<Example> {};

TEST_P(Behaviour, DefaultShowsItCleanly) {
  std::set<State> states;
  std::set<Reason> reasons;
  double slowest_change_mps = kInfinity;
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const Drive run = drive(request_for(GetParam().name, seed), [&](const tools::Session& session) {
      if (session.stack().navigator().state() == State::kChange)
        slowest_change_mps = std::min(slowest_change_mps, session.world().robot().car.forward_mps);
    });
    EXPECT_TRUE(run.is_clean()) << run.scorecard();
    states.insert(run.states.begin(), run.states.end());
    reasons.insert(run.reasons.begin(), run.reasons.end());
  }
  EXPECT_TRUE(states.contains(GetParam().state));
  if (const std::optional<Reason> reason = GetParam().reason) {
    EXPECT_TRUE(reasons.contains(*reason));
  } else {
    EXPECT_FALSE(states.contains(State::kWaitPass));
    EXPECT_GT(slowest_change_mps, 3.0);
  }
}

TEST_P(Behaviour, Art2007Passes) {
  const Drive run = drive(request_for(GetParam().name, 1, "art2007"));
  EXPECT_TRUE(run.report.verdict.passed) << run.scorecard();
  // Getting by on the move is AnnieWAY's, not ART's.
  EXPECT_TRUE(run.states.contains(GetParam().state) || GetParam().name.starts_with("lanes/"));
}

INSTANTIATE_TEST_SUITE_P(Scenarios, Behaviour, testing::ValuesIn(examples()),
                         [](const auto& example) {
                           return example.param.name.substr(example.param.name.find('/') + 1);
                         });

TEST(Scenarios, EverySmallOneIsTested) {
  for (const std::string& name : tools::Library::find().scenario_names()) {
    if (!name.starts_with("behaviours/") && !name.starts_with("zones/") &&
        !name.starts_with("lanes/"))
      continue;
    EXPECT_TRUE(std::any_of(examples().begin(), examples().end(), [&](const Example& example) {
      return example.name == name;
    })) << name;
  }
}

}  // namespace
}  // namespace fourway::test
