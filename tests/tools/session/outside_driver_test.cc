#include <gmock/gmock.h>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tools/inputs/prepare.h"
#include "tools/process/child.h"
#include "tools/run/timeline.h"

namespace fourway::test {
namespace {

using testing::HasSubstr;

std::string example() {
  return "python3 " + tools::shell_word(source_path("examples/my_driver.py"));
}

/// A program that gives the same answer to every question.
std::string always(const std::string& keys) {
  return "python3 -c " +
         tools::shell_word(
             "import json, sys\nfor line in sys.stdin: print(json.dumps(dict(format_version=1, "
             "tick=json.loads(line)['tick'], " +
             keys + ")), flush=True)");
}

TEST(OutsideDriver, ThePythonExamplePassesTheSiteVisit) {
  const CliResult run = cli({"run", "site_visit", "--driver-cmd", example()});
  EXPECT_THAT(run.out, HasSubstr("PASSED, clean"));
}

TEST(OutsideDriver, IsToldOfALightAndGetsItsLineAsAStopLineUntilItTurnsGreen) {
  const TempFolder folder;
  const CliResult run =
      cli({"run", source_path("tests/end_to_end/red_light.json"), "--driver-cmd",
           "tee " + tools::shell_word(folder.path("questions")) + " | " + example()});
  EXPECT_THAT(run.out, HasSubstr("PASSED, clean"));

  std::vector<std::string> colours;
  std::ifstream questions(folder.path("questions"));
  for (std::string line; std::getline(questions, line);) {
    const nlohmann::json route = nlohmann::json::parse(line).at("route");
    const std::string colour = route.contains("light") ? route["light"].at("colour") : "none";
    if (colours.empty() || colours.back() != colour) colours.push_back(colour);
    if (colour == "none") continue;
    EXPECT_EQ(route["light"].at("is_arrow"), false);
    EXPECT_EQ(route.at("stop_line_m"), colour == "red" ? route["light"].at("line_m") : nullptr);
  }
  EXPECT_THAT(colours, testing::ElementsAre("red", "green", "none"));
}

TEST(OutsideDriver, ALogReplaysWithoutItAndStartsNothing) {
  const TempFolder folder;
  const std::string command = "touch " + folder.path("started") + "; " + example();
  cli({"run", "behaviours/follow", "--duration", "10", "--driver-cmd", command, "--record",
       folder.path("run.mcap")});
  ASSERT_TRUE(std::filesystem::remove(folder.path("started")));
  EXPECT_THAT(cli({"replay", folder.path("run.mcap")}).out, HasSubstr("IDENTICAL"));
  EXPECT_THAT(cli({"shrink", folder.path("run.mcap"), "--out", folder.path("s.json")}).err,
              HasSubstr("a log never starts one"));
  EXPECT_FALSE(std::filesystem::exists(folder.path("started")));
}

TEST(OutsideDriver, MayWorkThePedalsButNotDefyThePauseSwitch) {
  tools::RunRequest request = request_for(
      "behaviours/pause", 1, "default",
      {"duration_s=12", R"(events=[{"when": {"time_s": 6}, "do": [{"action": "pause"}]}])"});
  request.driver_command = always("throttle=0.3, brake=0, steering_rad=0");
  double speed_mps = 0.0;
  const Drive run = drive(request, [&](const tools::Session& session) {
    speed_mps = session.world().robot().car.forward_mps;
  });
  EXPECT_GT(run.report.verdict.distance_m, 10.0);
  EXPECT_EQ(speed_mps, 0.0);
}

TEST(OutsideDriver, ThatDiesHangsOrTalksNonsenseFailsItsRun) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"exit 7", "ended with exit code 7"},
      {"no_such_program_anywhere 2>/dev/null", "not found"},
      {"kill -SEGV $$", "killed by signal 11"},
      {"sleep 600", "no answer within 1 s"},
      {"yes", "not valid JSON"},
      {"tr -d '\\n' </dev/zero", "without ending the line"},
      {always("speed_mps=float('nan'), curvature_per_m=0"), "not valid JSON"},
      {always("speed_mps=1"), "'curvature_per_m' is missing"},
      {always("throttle=2, brake=0, steering_rad=0"), "out of range"},
      {R"(yes '{"format_version": 1, "tick": 5}')", "is not that of the question"}};
  for (const auto& [command, cause] : cases) {
    const CliResult run = cli({"run", "site_visit", "--driver-timeout",
                               command.starts_with("sleep") ? "1" : "60", "--driver-cmd", command});
    EXPECT_EQ(run.exit_code, 1) << command;
    EXPECT_THAT(run.out, testing::AllOf(HasSubstr("the driver failed"), HasSubstr(cause)));
  }
}

TEST(OutsideDriver, CanBeWoundBackAndStartsAfreshAfterAnEdit) {
  tools::RunRequest request = request_for("behaviours/follow");
  request.driver_command = example();
  const tools::RunInputs inputs = gather_inputs(request, tools::Library::find());
  Warnings warnings;
  tools::Timeline timeline(inputs, prepare(inputs, warnings));
  timeline.seek(100);
  const std::uint64_t hash = timeline.session().state_hash();
  timeline.seek(30);
  timeline.seek(100);
  EXPECT_EQ(timeline.session().state_hash(), hash);
  timeline.seek(50);
  ASSERT_TRUE(timeline.intervene(sim::intervention::Drop{sim::BodyKind::kCone, {}, {}}));
  timeline.seek(120);
  EXPECT_EQ(timeline.now(), 120);
  EXPECT_FALSE(timeline.session().driver_failure());
}

}  // namespace

}  // namespace fourway::test
