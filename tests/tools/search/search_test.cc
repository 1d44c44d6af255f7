#include <gmock/gmock.h>

#include <csignal>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "tests/support/paths.h"
#include "tests/support/process.h"

namespace fourway::test {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using testing::HasSubstr;
using Words = std::vector<std::string>;

/// A driver that takes no notice of anything.
std::string blind_driver(int speed_mps = 9) {
  return R"(python3 -uc 'import json, sys
for line in sys.stdin:
    print(json.dumps(dict(format_version=1, tick=json.loads(line).get("tick", 0),
                          curvature_per_m=0, speed_mps=)" +
         std::to_string(speed_mps) + ")))'";
}

class Search : public testing::Test {
 public:
  [[nodiscard]] Words command(const std::string& out, Words words) const {
    words.insert(words.begin(), {program_path(), "search", "--out", folder.path(out)});
    return words;
  }
  /// A hazard and a map, with a driver that speeds and follows too closely.
  [[nodiscard]] Words usual(const std::string& out, Words more = {}) const {
    more.insert(more.begin(),
                {"hazards/hard_braking", source_path("assets/courses/site_visit.rndf"), "--runs",
                 "24", "--set", "driver.spacing.headway_s=0", "--set",
                 "driver.spacing.queue_gap_m=0.5", "--set", "driver.speed.under_limit_mps=-5"});
    return command(out, more);
  }
  [[nodiscard]] json summary(const std::string& out) const {
    return json::parse(read_file(folder.path(out + "/summary.json")));
  }
  [[nodiscard]] Words outputs(const std::string& out) const {
    Words texts{read_file(folder.path(out + "/summary.json")),
                read_file(folder.path(out + "/index.html"))};
    for (const std::string& path : files_under(folder.path(out + "/finds"), ".json"))
      texts.push_back(read_file(path));
    return texts;
  }

  TempFolder folder;
};

TEST_F(Search, FindsAWeaknessAndLeavesAScenarioALogAndACommandThatShowIt) {
  const CliResult result = run_process(usual("out"));
  ASSERT_EQ(result.exit_code, 1) << result.err;
  EXPECT_EQ(summary("out")["runs"], 24);
  const json kind = summary("out")["kinds"].at(0);
  EXPECT_EQ(kind["category"], "preventable_contact");
  EXPECT_THAT(result.out, HasSubstr(kind["kind"].get<std::string>()));
  const auto path = [&](const char* key) {
    return folder.path("out/" + kind[key].get<std::string>());
  };
  EXPECT_THAT(cli({"replay", path("log")}).out, HasSubstr("IDENTICAL"));
  cli({"run", path("scenario"), "--report", folder.path("small.json")});
  EXPECT_EQ(json::parse(read_file(folder.path("small.json")))["preventable"], true);
  const std::string command = kind["command"];
  EXPECT_THAT(run_process({"sh", "-c", program_path() + command.substr(command.find(' '))}).out,
              HasSubstr(kind["message"].get<std::string>()));
  EXPECT_THAT(
      read_file(folder.path("out/index.html")),
      testing::AllOf(HasSubstr(read_file(path("picture"))), HasSubstr("How the finds grew"),
                     HasSubstr("parameters.rate_mps2"), HasSubstr("Where the situations were")));
}

TEST_F(Search, IsTheSameWithAnyJobsInShardsAfterAKillAndWhenExtended) {
  run_process(usual("one", {"--jobs", "1"}));
  const Words expected = outputs("one");
  for (const char* shard : {"2/2", "1/2"}) {
    EXPECT_FALSE(fs::exists(folder.path("shards/summary.json")));
    run_process(usual("shards", {"--shard", shard}));
  }
  EXPECT_TRUE(outputs("shards") == expected);

  Words fewer = usual("cut");
  *std::find(fewer.begin(), fewer.end(), "24") = "6";
  run_process(fewer);
  const auto bytes_kept = [&] {
    std::size_t bytes = 0;
    for (const std::string& path : files_under(folder.path("cut/hunts"), "0.json"))
      bytes += read_file(path).size();
    return bytes;
  };
  for (const int signal : {SIGKILL, SIGINT}) {
    const std::size_t before = bytes_kept();
    Process search(usual("cut", {"--jobs", "1"}));
    ASSERT_TRUE(eventually([&] { return bytes_kept() > before + 500; }));
    search.signal(signal);
    search.wait();
  }
  EXPECT_GT(summary("cut")["unfinished"], 0);
  run_process(usual("cut", {"--jobs", "3"}));
  EXPECT_TRUE(outputs("cut") == expected);
}

TEST_F(Search, WarnsOfADamagedJournalAndMakesItsRunsAgain) {
  const Words words = command("out", {"behaviours/pause", "--runs", "2", "--duration", "1"});
  EXPECT_THAT(run_process(words).err, testing::Not(HasSubstr("warning")));
  const json expected = summary("out");
  const std::string journal = files_under(folder.path("out/hunts"), "0.json").at(0);
  for (const std::string& damaged : Words{read_file(journal).substr(0, 40), "", "{}",
                                          R"({"trials": [{}]})", std::string(64, '\0')}) {
    write_file(journal, damaged);
    const CliResult result = run_process(words);
    EXPECT_EQ(result.exit_code, 0) << result.err;
    EXPECT_THAT(result.err,
                testing::AllOf(HasSubstr("warning: " + journal), HasSubstr("run again")));
    EXPECT_EQ(summary("out"), expected);
  }
  EXPECT_THAT(run_process(words).err, testing::Not(HasSubstr("warning")));
}

TEST_F(Search, IsTheSameOnSlurm) {
  run_process(usual("here"));
  Words words = usual("there", {"--slurm"});
  words.insert(words.begin(), source_path("tools/with_slurm.sh"));
  const CliResult result = run_process(words);
  ASSERT_EQ(result.exit_code, 1) << result.err;
  EXPECT_THAT(result.err, HasSubstr(": 2 tasks"));
  EXPECT_TRUE(outputs("there") == outputs("here"));
}

TEST_F(Search, SetsAsideWhatNobodyCouldPreventAndKeepsADistributionsConstraints) {
  const CliResult result = run_process(
      command("out", {source_path("examples/openscenario/cut_in_variation.xosc"), "--runs", "20"}));
  EXPECT_EQ(result.exit_code, 0) << result.out << result.err;
  EXPECT_EQ(summary("out")["set_aside_kinds"].at(0)["category"], "unpreventable_contact");
  EXPECT_EQ(summary("out")["set_aside_kinds"].size(), 1U);
}

TEST_F(Search, TellsAnEndlessWaitFromABlockedRoad) {
  // Each time limit is too short for the referee to see that the car is stuck.
  const auto wait = [&](const std::string& out, const std::string& option) {
    run_process(
        command(out, {"hazards/alternate_parking", "--runs", "1", "--duration", "100", option}));
    return summary(out);
  };
  const json timid = wait("timid", "--driver-cmd=" + blind_driver(0));
  EXPECT_EQ(timid["kinds"].at(0)["category"], "endless_wait");
  EXPECT_EQ(timid["kinds"].at(0)["kind"], "endless wait");
  const json dead = wait("dead", R"(--set=faults=[{"kind": "stuck_steering"}])");
  EXPECT_EQ(dead["finds"], 0);
  EXPECT_EQ(dead["set_aside_kinds"].at(0)["category"], "no_way_through");
}

TEST_F(Search, InventsForAnOutsideDriver) {
  const CliResult result =
      run_process(command("out", {"--invent", "hazards/calm_person_on_sidewalk", "--runs", "3",
                                  "--driver-cmd", blind_driver()}));
  ASSERT_EQ(result.exit_code, 1) << result.err;
  const json kind = summary("out")["kinds"].at(0);
  EXPECT_EQ(kind["category"], "preventable_contact");
  EXPECT_THAT(cli({"replay", folder.path("out/" + kind["log"].get<std::string>())}).out,
              HasSubstr("IDENTICAL"));
}

TEST_F(Search, CountsACrashAsAFindAndGoesOn) {
  const CliResult result = run_process(
      command("out", {"behaviours/pause", "--runs", "3", "--driver-cmd", "kill -SEGV $PPID"}));
  EXPECT_EQ(result.exit_code, 1) << result.err;
  EXPECT_THAT(result.out, HasSubstr("3  the run crashed"));
}

TEST_F(Search, LeavesAUsersFilesAlone) {
  const Words quick{"behaviours/pause", "--runs", "1"};
  fs::create_directory(folder.path("mine"));
  write_file(folder.path("mine/index.html"), "<p>Mine");
  EXPECT_THAT(run_process(command("mine", quick)).err, HasSubstr("no search wrote this"));
  EXPECT_EQ(run_process(command("out", quick)).exit_code, 0);
  fs::create_directory(folder.path("out/finds"));
  fs::copy(source_path("scenarios/behaviours/pause.json"), folder.path("out/finds/mine.json"));
  EXPECT_THAT(run_process(command("out", {folder.path("out/finds/mine.json"), "--runs", "1"})).err,
              HasSubstr("choose another --out"));
  EXPECT_EQ(run_process(command("out", {"behaviours/pause", "--runs", "2"})).exit_code, 0);
  EXPECT_TRUE(fs::exists(folder.path("out/finds/mine.json")));
}

}  // namespace
}  // namespace fourway::test
