// What searches have found, shrunk, and what has since been fixed.

#include <gmock/gmock.h>

#include <filesystem>

#include "tests/support/fixtures.h"
#include "tests/support/paths.h"
#include "tools/search/finding.h"
#include "tools/session/progress_clock.h"

namespace fourway::test {
namespace {

class Found : public testing::TestWithParam<std::string> {};

TEST_P(Found, IsNoFindAnyMore) {
  tools::RunRequest request;
  request.scenario = GetParam();
  tools::Session session(set_up(request));
  tools::ProgressClock clock(session.world());
  while (!session.is_over()) {
    session.step();
    clock.note(session.world());
  }
  const tools::Finding finding = judge(session);
  EXPECT_FALSE(finding.is_find()) << finding.kind << ": " << finding.message;
  EXPECT_FALSE(session.referee().contact());
  EXPECT_LT(clock.waited(), to_ticks(60.0));
}

TEST(Finds, ItDoesNotChangeLaneRightInFrontOfACarThatStands) {
  const Drive run =
      drive(request_for("hazards/end_of_queue", 33408196, "default",
                        {"parameters.n=12", "parameters.mph=19.8765",
                         R"(parameters.ours={"lane": 1, "from": "right", "to": "left"})",
                         R"(parameters.type="motorcycle")", "actors[0].along_m=0",
                         "actors[2].along_m=-12", "events[0].delay_s=5"}));
  EXPECT_TRUE(run.report.verdict.is_clean()) << run.scorecard();
}

TEST(Finds, ItTellsAPersonFromTheEndOfTheBusThatTheyStepOutFrom) {
  const Drive run = drive(request_for(
      "hazards/from_behind_a_bus", 374682927, "default",
      {"parameters.n=30", "parameters.mph=12", R"(parameters.who="adult")",
       R"(parameters.type="bus")", "parameters.ahead_m=1.5", "obstacles[0].left_m=-4.10752",
       "events[0].do[0].place.left_m=-0.19469", "events[0].do[0].speed_mps=1.3"}));
  EXPECT_TRUE(run.report.verdict.passed) << run.scorecard();
}

INSTANTIATE_TEST_SUITE_P(
    Searches, Found, testing::ValuesIn(files_under(source_path("tests/end_to_end/found"), ".json")),
    [](const auto& one) { return std::filesystem::path(one.param).stem().string(); });

}  // namespace
}  // namespace fourway::test
