// The promises to users, held against the files of each release. See README.md beside this file.

#include <gmock/gmock.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "common/text/words.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tools/log/recording.h"

namespace fourway::test {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using testing::AllOf;
using testing::AnyOf;
using testing::HasSubstr;
using testing::Not;

/// Works in a copy, so that nothing can change the stored files.
class Released : public testing::Test {
 public:
  void SetUp() override {
    fs::copy(source_path("tests/released/0.1.0"), folder.path(), fs::copy_options::recursive);
  }

  /// Runs a script in the copy, with `fourway` on the PATH and the build's folder as `$build`.
  [[nodiscard]] CliResult shell(const std::string& script) const {
    return run_process({"bash", "-ec", "cd \"$1\"; build=$2; PATH=$2:$PATH; " + script, "bash",
                        folder.path(), fs::path(program_path()).parent_path().string()});
  }
  [[nodiscard]] std::string text(const std::string& name) const {
    return read_file(folder.path(name));
  }

  TempFolder folder;
};

/// Whether `now` has every field of `then`, with a value of the same type.
testing::AssertionResult keeps_fields(const json& then, const json& now) {
  if (then.is_number() ? !now.is_number() : then.type() != now.type())
    return testing::AssertionFailure() << then << " has become " << now;
  if (then.is_array() && !then.empty())
    return now.empty() ? testing::AssertionFailure() << "nothing like " << then
                       : keeps_fields(then.front(), now.front());
  for (auto field = then.begin(); then.is_object() && field != then.end(); ++field) {
    testing::AssertionResult kept = keeps_fields(field.value(), now.value(field.key(), json()));
    if (!kept) return kept << " in " << field.key();
  }
  return testing::AssertionSuccess();
}

std::string first_line(const std::string& text) { return text.substr(0, text.find('\n')); }

TEST_F(Released, LogsGiveUpTheirReportAndMotionExactly) {
  for (const std::string name : {"plain", "edited", "outside", "emulated", "drive"}) {
    const std::string report = name == "drive" ? "" : " --report now.json";
    const CliResult result =
        shell("fourway replay logs/" + name + ".mcap --trace now.csv" + report);
    // A later version may drive differently, but it must get as far as comparing.
    EXPECT_THAT(result.out, AnyOf(HasSubstr("IDENTICAL"), HasSubstr("DIVERGED"))) << result.err;
    EXPECT_EQ(text("now.csv"), text("outputs/" + name + ".csv")) << name;
    if (name != "drive") {
      EXPECT_EQ(text("now.json"), text("outputs/" + name + ".json")) << name;
    }
  }
}

TEST_F(Released, LogsKeepWhatAPersonAndAnOutsideDriverDid) {
  std::set<std::size_t> kinds;
  for (const auto& [tick, what] :
       tools::open_recording(folder.path("logs/edited.mcap")).inputs.interventions)
    kinds.insert(what.index());
  EXPECT_THAT(kinds, testing::ElementsAre(0, 2, 5, 6));
  EXPECT_EQ(tools::open_recording(folder.path("logs/outside.mcap")).inputs.answers->given().size(),
            60U);
}

TEST_F(Released, LogsCanBeDrivenAgainShrunkAndShown) {
  EXPECT_THAT(shell("fourway replay logs/edited.mcap --driver art2007").out,
              HasSubstr("seed 1, driver art2007"));
  EXPECT_THAT(shell("fourway shrink logs/plain.mcap --out small.json --rule A.5").out,
              HasSubstr("Now: A.5"));
#ifdef FOURWAY_WITH_WINDOW
  const CliResult shown = shell(
      "xvfb-run -a fourway play logs/edited.mcap --at 4 --screenshot shot.png --size 1280x720 "
      "--scale 1 --fit --layers route,velodyne,sick,grid,lanes,tracks,observers,skeleton,path");
  EXPECT_EQ(shown.exit_code, 0) << shown.err;
  EXPECT_TRUE(text("shot.png").starts_with("\x89PNG"));
#endif
}

TEST_F(Released, ScenariosRun) {
  EXPECT_THAT(shell("fourway run scenarios/every_key.json").out,
              AllOf(HasSubstr("every_key, seed 7"), HasSubstr("Outcome      disabled"),
                    HasSubstr("Checkpoints  1 of 2"), HasSubstr("Robot 1      PASSED")));
  EXPECT_THAT(shell("fourway run scenarios/own_course.json").out, HasSubstr("PASSED"));
  EXPECT_THAT(shell("fourway run scenarios/edited.json").out, HasSubstr("PASSED"));
  EXPECT_THAT(shell("fourway run scenarios/shrunk.json").out, HasSubstr("A.5 Speed limits"));
}

TEST_F(Released, ProfilesDrive) {
  for (const std::string name : {"full_driver", "extending_driver"})
    EXPECT_THAT(shell("fourway run behaviours/pass --driver profiles/" + name + ".json").out,
                HasSubstr("driver " + name + ": PASSED"));
  tools::RunRequest request = request_for("behaviours/pass");
  request.vehicle_profile = folder.path("profiles/full_vehicle.json");
  EXPECT_TRUE(drive(request).report.verdict.passed);
}

TEST_F(Released, TheVehicleFileFindsEveryDevice) {
  const Process emulate({program_path(), "emulate", "site_visit", "--out", folder.path("at.json")});
  ASSERT_TRUE(eventually([&] { return fs::exists(folder.path("at.json")); }));
  json car = json::parse(text("vehicle/car.json"));
  const json emulated = json::parse(text("at.json"));
  for (const auto& [device, wire] : emulated.items()) {
    if (wire.is_object()) car[device]["port"] = wire["port"];
  }
  write_file(folder.path("vehicle/car.json"), car.dump());
  const CliResult result = shell("fourway drive --vehicle vehicle/car.json --check");
  EXPECT_EQ(result.exit_code, 0) << result.out << result.err;
}

TEST_F(Released, TheExampleDriversStillDrive) {
  EXPECT_THAT(shell("fourway run site_visit --driver-cmd 'python3 drivers/my_driver.py'").out,
              HasSubstr("PASSED"));
  const CliResult compiled = shell(R"(
    cmake --install "$build" --prefix prefix
    cmake -S drivers/cpp -B mine -DCMAKE_PREFIX_PATH="$PWD/prefix"
    cmake --build mine
    fourway run site_visit --driver-cmd mine/my_driver --driver-timeout 30)");
  EXPECT_THAT(compiled.out, HasSubstr("mine/my_driver: PASSED")) << compiled.err;
}

TEST_F(Released, ABatchFolderIsABaselineAndCanBeRunIntoAgain) {
  const std::string batch =
      "fourway batch behaviours/pause --seeds 1..2 --duration 2 --vary traffic=0,1 ";
  const std::string columns = first_line(text("batch/summary.csv"));
  const json summary = json::parse(text("batch/summary.json"));
  EXPECT_THAT(shell(batch + "--baseline batch --out new --jobs 1 --timeout 100").out,
              HasSubstr("0 worse, 0 better, 4 the same, 0 new"));
  EXPECT_THAT(shell("fourway replay batch/logs/*_1-2.mcap").out, HasSubstr("seed 2"));

  EXPECT_THAT(shell(batch + "--out batch --shard 0/1").out, HasSubstr("0 of 4 passed"));
  EXPECT_TRUE(keeps_fields(summary, json::parse(text("batch/summary.json"))));
  EXPECT_THAT(text("batch/summary.csv"), testing::StartsWith(columns));
  EXPECT_EQ(files_under(folder.path("batch/logs"), ".mcap").size(), 4U);
}

TEST_F(Released, OutputsKeepTheirFields) {
  const CliResult run = shell(
      "fourway run behaviours/follow --duration 6 --set driver.speed.under_limit_mps=-8 "
      "--set mission.speed_limit_mph=5 --report now.json --trace now.csv");
  EXPECT_EQ(run.exit_code, 1);
  EXPECT_TRUE(keeps_fields(json::parse(text("outputs/plain.json")), json::parse(text("now.json"))));
  EXPECT_EQ(first_line(text("now.csv")), first_line(text("outputs/plain.csv")));
  EXPECT_TRUE(keeps_fields(json::parse(text("outputs/check.json")),
                           json::parse(shell("fourway check site_visit --json").out)));
}

TEST_F(Released, EveryNameAndFlagIsStillKnown) {
  const std::string names = text("names.txt");
  const std::string listed = cli({"list"}).out;
  for (const std::string_view name : split_words(names))
    EXPECT_THAT(listed, HasSubstr("  " + std::string(name) + " "));

  const std::string flags = text("flags.txt");
  for (const std::string_view line : split(trim(flags), '\n')) {
    const std::vector<std::string_view> words = split_words(line);
    const std::string offered = cli({"--complete", std::string(words.front()), "--"}).out;
    EXPECT_THAT(split_words(offered), testing::IsSupersetOf(words.begin() + 1, words.end()))
        << words.front();
  }
}

TEST_F(Released, TheFlagsOfARunWorkTogether) {
  const CliResult result = shell(R"(
    what='--rndf scenarios/own.rndf --mdf own.mdf --data scenarios --start 1.1.2 --traffic 2 --seed 3'
    fourway check $what --set duration_s=9 --json --svg map.svg
    fourway run $what --driver art2007 --duration 1 --set goal_laps=0 --narrate --svg run.svg \
      --report run.json --trace run.csv --record run.mcap --record-sensors
    fourway replay run.mcap --sensors
    fourway replay run.mcap --set goal_laps=0
    fourway --version)");
  EXPECT_EQ(result.exit_code, 0) << result.out << result.err;
  EXPECT_THAT(result.out, AllOf(HasSubstr("each of 20 sensor frames"), Not(HasSubstr("DIVERGED"))));
}

}  // namespace
}  // namespace fourway::test
