#include <gmock/gmock.h>
#include <nlohmann/json.hpp>
#include "tests/support/cli.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class Shrink : public testing::Test {
 public:
  /// Records a run and shrinks it. Returns the report of running the result with no options.
  json shrink(std::vector<std::string> run, std::vector<std::string> options = {}) {
    run.insert(run.end(), {"--record", folder.path("run.mcap")});
    cli(run);
    options.insert(options.begin(),
                   {"shrink", folder.path("run.mcap"), "--out", folder.path("small.json")});
    const CliResult result = cli(options);
    EXPECT_EQ(result.exit_code, 0) << result.err;
    said = result.out;
    scenario = json::parse(read_file(folder.path("small.json")));
    cli({"run", folder.path("small.json"), "--report", folder.path("report.json")});
    return json::parse(read_file(folder.path("report.json")));
  }

  TempFolder folder;
  std::string said;
  json scenario;
};

TEST_F(Shrink, AFailurePlantedAmongTwentyCarsComesDownToAFew) {
  // A driver that leaves no room behind other cars.
  const json report =
      shrink({"run", "town", "--seed", "2", "--traffic", "20", "--duration", "130", "--set",
              "driver.spacing.headway_s=0", "--set", "driver.spacing.queue_gap_m=1"});
  EXPECT_THAT(said, testing::AllOf(HasSubstr("Was: B.3"), HasSubstr("Now: B.3")));
  EXPECT_THAT(report["violations"].dump(), HasSubstr(R"("rule":"B.3")"));
  EXPECT_LE(scenario["cars"].size(), 3U);
  EXPECT_LE(report["sim_time_s"], 60.0);
  EXPECT_FALSE(scenario.contains("obstacles"));
  EXPECT_EQ(
      scenario["driver"],
      json::parse(R"({"spacing": {"headway_s": 0, "queue_gap_m": 1}, "extends": "default"})"));
}

TEST_F(Shrink, KeepsTheFaultThatMattersAndDropsTheOthers) {
  const json report = shrink(
      {"run", "site_visit", "--duration", "130", "--set",
       R"(faults=[{"kind": "weak_brake", "share": 0.05}, {"kind": "silence", "device": "velodyne", "when": {"time_s": 100}, "for_s": 20}])"});
  EXPECT_EQ(report["violations"].at(0)["rule"], "A.6");
  ASSERT_EQ(scenario["faults"].size(), 1U);
  EXPECT_EQ(scenario["faults"][0]["kind"], "silence");
  EXPECT_LT(report["sim_time_s"], 30.0);
}

TEST_F(Shrink, StartsALateFailureInTrafficJustBeforeIt) {
  const json report =
      shrink({"run", "area_a", "--driver", "art2007", "--seed", "2", "--duration", "300"},
             {"--rule", "D.3"});
  EXPECT_THAT(report["violations"].dump(), HasSubstr(R"("rule":"D.3")"));
  EXPECT_LE(report["sim_time_s"], 30.0);
  EXPECT_LE(scenario["cars"].size(), 3U);
}

TEST_F(Shrink, KeepsTheHistoryThatASlowDriftNeeds) {
  const json report =
      shrink({"run", "site_visit", "--duration", "150", "--set",
              R"(faults=[{"kind": "gps_bias", "offset_m": 2, "drift_mps": 0.015}])"});
  EXPECT_FALSE(report["violations"].empty());
  EXPECT_GT(report["sim_time_s"], 30.0);
  EXPECT_EQ(scenario["faults"].size(), 1U);
}

TEST_F(Shrink, TakesARunInWhichTheCarNeverMoved) {
  const json report =
      shrink({"run", "behaviours/pause", "--set",
              R"(events=[{"when": {"time_s": 0}, "do": [{"action": "disable"}]}])"});
  EXPECT_EQ(report["outcome"], "disabled");
}

TEST_F(Shrink, SaysSoIfNothingWentWrong) {
  cli({"run", "behaviours/pause", "--record", folder.path("run.mcap")});
  const CliResult result =
      cli({"shrink", folder.path("run.mcap"), "--out", folder.path("small.json")});
  EXPECT_EQ(result.exit_code, 2);
  EXPECT_THAT(result.err, HasSubstr("nothing to shrink"));
}

/// Each was found by a batch, shrunk, and fixed.
TEST(ShrunkCases, AreAllClean) {
  const std::vector<std::string> cases =
      files_under(source_path("tests/end_to_end/shrunk"), ".json");
  EXPECT_FALSE(cases.empty());
  for (const std::string& path : cases) {
    const CliResult result = cli({"run", path});
    EXPECT_THAT(result.out, HasSubstr("PASSED, clean")) << result.err;
  }
}

}  // namespace

}  // namespace fourway::test
