#include <gmock/gmock.h>
#include <csignal>
#include <filesystem>
#include <nlohmann/json.hpp>
#include "common/text/words.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tools/batch/tally.h"

namespace fourway::test {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using testing::HasSubstr;
using testing::Not;
using Words = std::vector<std::string>;

Words operator+(Words first, const Words& more) {
  first.insert(first.end(), more.begin(), more.end());
  return first;
}

class Batch : public testing::Test {
 public:
  /// Twelve short runs, half of which speed.
  [[nodiscard]] Words command(const std::string& out) const {
    return {
        program_path(), "batch",         "behaviours/pause", "behaviours/edge_round",
        "--seeds",      "9,1..2",        "--vary",           "driver.speed.under_limit_mps=0.2,-2",
        "--out",        folder.path(out)};
  }

  [[nodiscard]] Words outputs(const std::string& out) const {
    Words texts;
    for (const char* name : {"summary.json", "summary.csv", "junit.xml", "index.html"})
      texts.push_back(read_file(folder.path(out + "/" + name)));
    for (const std::string& log : files_under(folder.path(out), ".mcap"))
      texts.push_back(fs::path(log).filename().string() + read_file(log));
    return texts;
  }

  [[nodiscard]] Words reference() const {
    EXPECT_EQ(run_process(command("reference") + Words{"--jobs", "1"}).exit_code, 0);
    return outputs("reference");
  }

  [[nodiscard]] json runs(const std::string& out) const {
    return json::parse(read_file(folder.path(out + "/summary.json")))["runs"];
  }
  [[nodiscard]] std::size_t runs_kept(const std::string& out) const {
    return fs::exists(folder.path(out + "/runs"))
               ? files_under(folder.path(out + "/runs"), ".json").size()
               : 0;
  }

  TempFolder folder;
};

TEST_F(Batch, WritesTheSortedReportsAndALogOfEachRunThatWasNotClean) {
  EXPECT_EQ(reference().size(), 4U + 6U);
  json found = runs("reference");
  ASSERT_EQ(found.size(), 12U);
  EXPECT_TRUE(std::is_sorted(found.begin(), found.end(), [](const json& a, const json& b) {
    return std::tie(a["scenario"], a["seed"]) < std::tie(b["scenario"], b["seed"]);
  }));
  cli({"run", "behaviours/pause", "--seed", "9", "--set", "driver.speed.under_limit_mps=-2",
       "--report", folder.path("alone.json")});
  found.back().erase("vary");
  EXPECT_EQ(found.back(), json::parse(read_file(folder.path("alone.json"))));
  const std::string log = "logs/behaviours_pause-default_driver.speed.under_limit_mps_-2-9.mcap";
  EXPECT_THAT(read_file(folder.path("reference/index.html")),
              HasSubstr("fourway play " + log + " --at "));
  EXPECT_THAT(cli({"replay", folder.path("reference/" + log)}).out, HasSubstr("IDENTICAL"));
}

TEST_F(Batch, IsTheSameWithAnyJobsInShardsAndAfterAnInterrupt) {
  const Words expected = reference();
  run_process(command("jobs") + Words{"--jobs", "5"});
  EXPECT_TRUE(outputs("jobs") == expected);

  for (const char* shard : {"3/3", "1/3", "2/3"}) {
    EXPECT_FALSE(fs::exists(folder.path("shards/summary.json")));
    EXPECT_EQ(run_process(command("shards") + Words{"--shard", shard}).exit_code, 0);
  }
  EXPECT_TRUE(outputs("shards") == expected);

  for (const int signal : {SIGINT, SIGKILL}) {
    const std::size_t before = runs_kept("cut");
    Process batch(command("cut") + Words{"--jobs", "1"});
    ASSERT_TRUE(eventually([&] { return runs_kept("cut") > before; }));
    batch.signal(signal);
    batch.wait();
  }
  EXPECT_THAT(run_process(command("cut")).err, HasSubstr("runs are done already"));
  EXPECT_TRUE(outputs("cut") == expected);
  EXPECT_THAT(files_under(folder.path("cut"), ".part"), testing::IsEmpty());
}

TEST_F(Batch, IsTheSameOnSlurmThoughATaskIsLost) {
  const Words expected = reference();
  // Each task's first try dies, by way of a script that the shell of the job reads.
  write_file(folder.path("die_once"),
             "[ -n \"$SLURM_ARRAY_TASK_ID\" ] && [ \"$SLURM_ARRAY_TASK_ID\" = 1 ] && mkdir '" +
                 folder.path("died") + "' && kill -9 $$\n");
  fs::create_directory(folder.path("bin"));
  write_file(folder.path("bin/sbatch"), "#!/bin/sh\nfor last; do :; done\nsed -i '1r " +
                                            folder.path("die_once") +
                                            "' \"$last\"\nexec /usr/bin/sbatch \"$@\"\n");
  fs::permissions(folder.path("bin/sbatch"), fs::perms::owner_all);
  const CliResult result =
      run_process(Words{"env", "MAX_ARRAY_SIZE=3", "PATH=" + folder.path("bin") + ":/usr/bin:/bin",
                        source_path("tools/with_slurm.sh")} +
                  command("on slurm's 100%") + Words{"--slurm", "--sbatch=--output=mine-%a.out"});
  ASSERT_EQ(result.exit_code, 0) << result.err;
  EXPECT_THAT(result.err, testing::AllOf(HasSubstr(": 3 tasks"), HasSubstr(": 1 lost task")));
  EXPECT_TRUE(fs::exists(folder.path("on slurm's 100%/slurm/mine-2.out")));
  EXPECT_TRUE(outputs("on slurm's 100%") == expected);
}

TEST_F(Batch, AsksTheRightClusterAndWaitsForLateFiles) {
  // This Slurm shows its job only to who asks rightly, and the job's files come after its end.
  fs::create_directory(folder.path("bin"));
  for (const auto& [name, script] : std::vector<std::pair<std::string, std::string>>{
           {"scontrol", R"(test "$1" = --clusters=far && echo 'MaxArraySize = 1')"},
           {"sbatch", R"(for last; do :; done; echo once >> submitted; touch queued
               (sleep 4; SLURM_ARRAY_TASK_ID=0 sh "$last") > /dev/null 2>&1 &
               echo Submitted)"},
           {"squeue", R"(echo 'squeue: warning: 2 things' >&2; echo 'CLUSTER: far'
               case "$*" in *--clusters=far*--all*) test ! -e queued || { echo 7; mv queued seen; };; esac)"}}) {
    write_file(folder.path("bin/" + name),
               "#!/bin/sh\ncd '" + folder.path() + "'\n" +
                   (name == "sbatch" ? "exec setsid -w sh -c '" + script + "' sh \"$@\"" : script));
    fs::permissions(folder.path("bin/" + name), fs::perms::owner_all);
  }
  const CliResult result =
      run_process({"env", "PATH=" + folder.path("bin") + ":/usr/bin:/bin", program_path(), "batch",
                   "behaviours/pause", "--seeds", "1-2", "--out", folder.path("out"), "--slurm",
                   "--sbatch=-Mfar"});
  ASSERT_EQ(result.exit_code, 0) << result.err;
  EXPECT_EQ(read_file(folder.path("submitted")), "once\n");
  EXPECT_TRUE(fs::exists(folder.path("seen")));
  EXPECT_EQ(runs("out").size(), 2U);
}

TEST_F(Batch, WaitsForASlowSlurmToCancelItsJob) {
  fs::create_directory(folder.path("bin"));
  for (const auto& [name, script] :
       std::vector<std::pair<std::string, std::string>>{{"scontrol", "echo 'MaxArraySize = 1'"},
                                                        {"squeue", "touch asked; echo 7"},
                                                        {"scancel", "sleep 2; touch cancelled"}}) {
    write_file(folder.path("bin/" + name), "#!/bin/sh\ncd '" + folder.path() + "'\n" + script);
    fs::permissions(folder.path("bin/" + name), fs::perms::owner_all);
  }
  Process batch({"env", "PATH=" + folder.path("bin") + ":/usr/bin:/bin", program_path(), "batch",
                 "behaviours/pause", "--seeds", "1", "--out", folder.path("out"), "--slurm"});
  ASSERT_TRUE(eventually([&] { return fs::exists(folder.path("asked")); }));
  batch.signal(SIGINT);
  batch.wait();
  EXPECT_TRUE(fs::exists(folder.path("cancelled")));
}

TEST_F(Batch, SumsUpWhatWasFinishedWhenItIsCancelled) {
  Process batch({program_path(), "batch", "behaviours/pause", "site_visit", "--seeds", "1-1000",
                 "--set", "driver.spacing.headway_s=2.5", "--out", folder.path("out")});
  ASSERT_TRUE(eventually([&] { return runs_kept("out") > 1; }));
  batch.signal(SIGINT);
  EXPECT_EQ(WTERMSIG(batch.wait()), SIGINT);
  const std::size_t finished = runs_kept("out");
  EXPECT_EQ(runs("out").size(), finished);
  const Words texts = outputs("out");
  EXPECT_EQ(json::parse(texts[0])["unfinished"], 2000 - finished);
  EXPECT_THAT(texts[2], HasSubstr("name=\"fourway\" tests=\"" + std::to_string(finished) + "\""));
  EXPECT_THAT(texts[3], testing::AllOf(HasSubstr("runs unfinished"), Not(HasSubstr("nan"))));
  EXPECT_THAT(texts, testing::Each(HasSubstr("driver.spacing.headway_s=2.5")));
}

TEST_F(Batch, LeavesAUsersOwnFilesAlone) {
  const Words words{"batch", "behaviours/pause", "--seeds", "1", "--duration", "1",
                    "--out", folder.path()};
  for (const char* name : {"index.html", "summary.json", "summary.csv", "junit.xml"}) {
    write_file(folder.path(name), "mine");
    EXPECT_EQ(cli(words).exit_code, 2);
    EXPECT_EQ(read_file(folder.path(name)), "mine");
    fs::remove(folder.path(name));
  }
  run_process(Words{program_path()} + words);
  write_file(folder.path("logs/mine.mcap"), "mine");
  fs::create_symlink(folder.path("unmounted/drive.mcap"), folder.path("logs/link.mcap"));
  run_process(Words{program_path()} + words + Words{"--traffic", "1"});
  EXPECT_EQ(files_under(folder.path("logs"), ".mcap").size(), 2U);
  EXPECT_TRUE(fs::is_symlink(folder.path("logs/link.mcap")));
}

TEST_F(Batch, WarnsOfADamagedResultAndMakesItsRunAgain) {
  const Words words{
      program_path(), "batch",           "behaviours/pause", "--seeds", "1..2", "--duration", "1",
      "--out",        folder.path("out")};
  EXPECT_THAT(run_process(words).err, Not(HasSubstr("warning")));
  const json expected = runs("out");
  const std::string report = files_under(folder.path("out/runs"), ".json").at(0);
  write_file(report, "{");
  EXPECT_THAT(run_process(words).err, testing::AllOf(HasSubstr("warning: " + report),
                                                     HasSubstr("1 of 2 runs are done already")));
  EXPECT_EQ(runs("out"), expected);
}

TEST_F(Batch, NeverMixesInOtherInputsOrAnotherBuild) {
  const Words rest{"batch", "behaviours/pause", "--seeds", "1..2", "--out", folder.path("out")};
  run_process(Words{program_path()} + rest + Words{"--duration", "5"});
  EXPECT_EQ(files_under(folder.path("out"), ".mcap").size(), 2U);
  EXPECT_THAT(run_process(Words{program_path()} + rest).err, Not(HasSubstr("done already")));
  EXPECT_EQ(runs("out")[1]["outcome"], "finished");
  EXPECT_THAT(files_under(folder.path("out"), ".mcap"), testing::IsEmpty());
  EXPECT_THAT(run_process(Words{program_path()} + rest).err,
              HasSubstr("2 of 2 runs are done already"));

  write_file(folder.path("other"), read_file(program_path()) + "another build");
  fs::permissions(folder.path("other"), fs::perms::owner_all);
  EXPECT_THAT(run_process(Words{folder.path("other")} + rest).err,
              testing::AllOf(HasSubstr("another build"), Not(HasSubstr("done already"))));
}

TEST_F(Batch, RecordsARunThatCrashesOrHangsAndGoesOn) {
  // An outside driver is the child of the process that makes its run.
  const CliResult result =
      run_process({program_path(), "batch", "behaviours/pause", "--seeds", "1", "--timeout", "3",
                   "--driver", "default", "--driver-cmd", "kill -SEGV $PPID", "--driver-cmd",
                   "kill -STOP $PPID", "--out", folder.path("out")});
  EXPECT_EQ(result.exit_code, 1);
  Words outcomes;
  for (const json& run : runs("out")) outcomes.push_back(run["outcome"]);
  EXPECT_THAT(outcomes, testing::ElementsAre("finished", "crashed", "hung"));
  EXPECT_THAT(read_file(folder.path("out/junit.xml")),
              HasSubstr(R"(tests="3" failures="0" errors="2")"));
}

TEST_F(Batch, TriesACrashedRunAgainOnSlurm) {
  const Words words{program_path(),     "batch", "behaviours/pause", "--seeds", "1", "--driver-cmd",
                    "kill -SEGV $PPID", "--out", folder.path("out")};
  run_process(words);
  const CliResult again =
      run_process(Words{source_path("tools/with_slurm.sh")} + words + Words{"--slurm"});
  EXPECT_THAT(again.err, testing::AllOf(HasSubstr(": 1 task"), testing::Not(HasSubstr("lost"))));
}

TEST_F(Batch, AnotherTimeoutForTheDriverMakesItsRunsAgain) {
  const auto said_with = [&](const std::string& timeout_s) {
    return run_process({program_path(), "batch", "behaviours/pause", "--seeds", "1", "--driver-cmd",
                        "true", "--driver-timeout", timeout_s, "--out", folder.path("out")})
        .err;
  };
  said_with("5");
  EXPECT_THAT(said_with("5"), HasSubstr("done already"));
  EXPECT_THAT(said_with("6"), testing::Not(HasSubstr("done already")));
}

TEST_F(Batch, FailsOnARegressionFromItsBaseline) {
  const auto batch = [&](const std::string& out, const std::string& margin, const Words& more) {
    return run_process(Words{program_path(), "batch", "behaviours/edge_round", "--seeds", "1..2",
                             "--set", "driver.speed.under_limit_mps=" + margin, "--out",
                             folder.path(out)} +
                       more);
  };
  batch("good", "0.2", {});
  const CliResult worse = batch("bad", "-2", {"--baseline", folder.path("good")});
  EXPECT_EQ(worse.exit_code, 1);
  EXPECT_THAT(worse.out,
              HasSubstr("WORSE   behaviours/edge_round, default, seed 2: clean -> passed"));
  const CliResult better = batch("good", "0.2", {"--baseline", folder.path("bad")});
  EXPECT_EQ(better.exit_code, 0);
  EXPECT_THAT(better.out, HasSubstr("0 worse, 2 better"));
  EXPECT_EQ(batch("good", "0.2", {"--baseline", folder.path("none")}).exit_code, 2);
}

TEST_F(Batch, KeepsUsersTextAsText) {
  write_file(
      folder.path("=1+<b>,\"&.json"),
      R"({"format_version": 1, "description": "<script>", "rndf": "site_visit.rndf", "duration_s": 1})");
  run_process({program_path(), "batch", folder.path("=1+<b>,\"&.json"), "--seeds", "1", "--out",
               folder.path("out")});
  EXPECT_THAT(read_file(folder.path("out/summary.csv")), HasSubstr("\n\"'=1+<b>,\"\"&\",1,"));
  for (const char* name : {"out/index.html", "out/junit.xml"})
    EXPECT_THAT(read_file(folder.path(name)),
                testing::AllOf(HasSubstr("=1+&#60;b&#62;"), Not(HasSubstr("+<b>")),
                               Not(HasSubstr("<script"))));
}

TEST_F(Batch, RefusesBadArgumentsBeforeItMakesAFolder) {
  for (const auto& [words, cause] : std::vector<std::pair<Words, std::string>>{
           {{"--seeds", "5..1"}, "runs backwards"},
           {{"--seeds", "1..3,2"}, "given twice"},
           {{"--seeds", "0..18446744073709551615"}, "over the limit"},
           {{"--seeds", "1", "--shard", "4/3"}, "from 0 to 3"},
           {{"--seeds", "1", "--vary", "trafic=1,2"}, "did you mean 'traffic'"},
           {{"--seeds", "1", "area_a"}, "asked for twice"}}) {
    const CliResult result = cli(Words{"batch", "area_a", "--out", folder.path("out")} + words);
    EXPECT_EQ(result.exit_code, 2);
    EXPECT_THAT(result.err, HasSubstr(cause));
  }
  EXPECT_FALSE(fs::exists(folder.path("out")));
}

TEST(Tally, GivesWilsonsIntervalAndTheMedian) {
  EXPECT_THAT(tools::confidence_interval(81, 263),
              testing::Pair(testing::DoubleNear(0.2553, 1e-4), testing::DoubleNear(0.3662, 1e-4)));
  EXPECT_THAT(tools::confidence_interval(0, 20),
              testing::Pair(testing::DoubleNear(0.0, 1e-9), testing::DoubleNear(0.1611, 1e-4)));
  tools::Histogram values;
  for (const int value : {9, 1, 1, 4, 7}) values.add(value);
  EXPECT_EQ(values.median(), 4);
}

}  // namespace

}  // namespace fourway::test
