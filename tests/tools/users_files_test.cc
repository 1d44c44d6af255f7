// Files and words as people really write them.

#include <gmock/gmock.h>

#include <csignal>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "common/maps/rndf/mdf.h"
#include "common/maps/rndf/rndf.h"
#include "common/text/json_repair.h"
#include "tests/support/cli.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"

namespace fourway::test {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using Words = std::vector<std::string>;

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  EXPECT_THAT(text, HasSubstr(from));
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

std::string site_visit() { return read_file(source_path("assets/courses/site_visit.rndf")); }

std::string hash_in(const CliResult& result) {
  EXPECT_THAT(result.out, HasSubstr("State hash")) << result.err;
  return result.out.substr(std::min(result.out.find("State hash"), result.out.size()), 30);
}

TEST(UsersFiles, SpeedsMayHaveUnits) {
  Warnings warnings;
  const auto limit_mps = [&](const std::string& speeds) {
    const std::string text = "checkpoints\n1\nend_checkpoints\nspeed_limits\n1 " + speeds +
                             "\nend_speed_limits\nend_file\n";
    return read_mdf({"m.mdf", text}, warnings).speed_limits.at(0).maximum_mps;
  };
  for (const char* speeds : {"5 36 km/h", "5 36KPH", "5 km/h 36 km/h", "5km/h 36", "0 10 m/s"})
    EXPECT_DOUBLE_EQ(limit_mps(speeds), 10.0) << speeds;
  EXPECT_DOUBLE_EQ(limit_mps("5 25 mph"), limit_mps("5 25"));
  EXPECT_THAT(warnings, IsEmpty());
  limit_mps("5 25 knots");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("m.mdf:5: skipping 'knots'")));
}

TEST(UsersFiles, WidthsMayHaveUnitsAndOneTooNarrowIsDoubted) {
  Warnings warnings;
  const auto width_m = [&](const std::string& width) {
    const std::string text = replaced(site_visit(), "lane_width\t12", "lane_width " + width);
    return read_rndf({"m.rndf", text}, warnings).segments[0].lanes[0].width_m.value_or(0.0);
  };
  EXPECT_DOUBLE_EQ(width_m("3.7 m"), 3.7);
  EXPECT_DOUBLE_EQ(width_m("12ft"), width_m("12"));
  EXPECT_THAT(warnings, IsEmpty());
  width_m("3.7");
  EXPECT_THAT(warnings, testing::Contains(HasSubstr("widths are in feet")));
}

TEST(UsersFiles, AWrongDigitIsPointedOut) {
  for (const auto& [from, to] : {std::pair{"1.1.5\t30.39", "1.1.5\t30.49"},
                                 {"1.1.5\t30.390", "1.1.5\t30.393"},
                                 {"1.1.1\t30.3", "1.1.1\t30.4"}}) {
    Warnings warnings;
    read_rndf({"m.rndf", replaced(site_visit(), from, to)}, warnings);
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("waypoint " + std::string(to, 5) + " is "))) << to;
  }
}

TEST(UsersFiles, NoRealMapIsSuspectedOfAWrongDigit) {
  SKIP_WITHOUT_SHARED();
  for (const std::string& path : files_under(shared_path("maps/darpa"), ".rndf"))
    EXPECT_THAT(cli({"check", "--rndf", path}).err, Not(HasSubstr("digit"))) << path;
}

TEST(UsersFiles, AMapMayComeFromASpreadsheetOrHaveATitle) {
  const TempFolder folder;
  const auto run = [&](const std::string& text) {
    write_file(folder.path("m.rndf"), text);
    return cli({"run", "--rndf", folder.path("m.rndf"), "--duration", "2"});
  };
  const std::string plain = site_visit();
  for (const std::string& text :
       {replaced(plain, "\t", ","), replaced(plain, "\t", ";"), replaced(plain, "\t-97", ", -97"),
        "2007 Site visit\n" + plain, "Zone and lane map\nStop signs added\n" + plain})
    EXPECT_EQ(hash_in(run(text)), hash_in(run(plain)));
  EXPECT_THAT(run(replaced(replaced(plain, "\t", ","), ",30.", ",30,")).err,
              HasSubstr("use a decimal point"));
}

TEST(UsersFiles, JsonIsMendedOnlyWhereThatIsSafe) {
  EXPECT_EQ(repair_json("{“a”: [1, 2,], /* , */\n}"), "{\"a\": [1, 2 ]  /* , */\n}");
  EXPECT_EQ(repair_json(R"({"a": "C:\users\new"})"), R"({"a": "C:\\users\\new"})");
  for (const char* text : {R"({"a": "“x”,] \" \\ \u00e9"})", "[,]", "[1,,]", "{\"a\":,}", "\"open"})
    EXPECT_EQ(repair_json(text), text);
}

TEST(UsersFiles, AProfileNeedsNoExtendsAndNoPerfectJson) {
  const TempFolder folder;
  write_file(folder.path("p.json"), "{“format_version”: 1, “speed”: {“top_mps”: 1.5,},}");
  EXPECT_EQ(
      hash_in(cli({"run", "site_visit", "--duration", "9", "--driver", folder.path("p.json")})),
      hash_in(cli({"run", "site_visit", "--duration", "9", "--set", "driver.speed.top_mps=1.5"})));
}

TEST(UsersFiles, PathsMayHaveBackSlashesAndATilde) {
  const TempFolder folder;
  fs::create_directory(folder.path("maps"));
  write_file(folder.path("maps/town2.rndf"), site_visit());
  for (const std::string path :
       {R"(maps\\town2.rndf)", R"(maps\town2.rndf)", R"(.\maps\town2.rndf)", "~/maps/town2.rndf"}) {
    write_file(folder.path("s.json"), R"({"format_version": 1, "rndf": ")" + path + "\"}");
    const CliResult result =
        run_process({"env", "HOME=" + folder.path(), program_path(), "check", "~/s.json"});
    EXPECT_EQ(result.exit_code, 0) << path << result.err;
  }
}

TEST(UsersWords, SettingsTakeSeedsAndBracketsAndAreRecorded) {
  const TempFolder folder;
  const CliResult set = cli({"run", "behaviours/follow", "--duration", "9", "--set", "seed=5",
                             "--set", "cars[0].speed_mps=2", "--record", folder.path("r.mcap")});
  EXPECT_EQ(hash_in(set), hash_in(cli({"run", "behaviours/follow", "--duration", "9", "--seed", "5",
                                       "--set", "cars.0.speed_mps=2"})));
  EXPECT_THAT(set.out, HasSubstr("Set          cars[0].speed_mps=2"));
  EXPECT_THAT(cli({"replay", folder.path("r.mcap")}).out, HasSubstr(set.out));
  EXPECT_THAT(cli({"run", "area_a", "--duration", "9", "--set", "duration_s=1"}).err,
              HasSubstr("--duration is ignored, because of --set duration_s=1"));
}

TEST(UsersWords, ADashIsStandardOutput) {
  const CliResult result =
      run_process({program_path(), "run", "area_a", "--duration", "1", "--report", "-"});
  EXPECT_EQ(json::parse(result.out)["set"], json({"duration_s=1"}));
  EXPECT_THAT(result.err, HasSubstr("State hash"));
}

TEST(UsersWords, MistakesAreNamed) {
  std::string many = "mission.checkpoints=[\"1.1.2\"";
  for (int i = 0; i < 10'000; ++i) many += ",\"1.1.2\"";
  for (const auto& [words, cause] : std::vector<std::pair<Words, std::string>>{
           {{"run", source_path("tests/released/0.1.0/logs/plain.mcap")}, "'fourway replay'"},
           {{"run", source_path("assets/courses/town.mdf")}, "--mdf"},
           {{"run", "area_a", "--driver", source_path("examples/my_driver.py")},
            "--driver-cmd 'python3 "},
           {{"run", "area_a", "--driver", program_path()}, "--driver-cmd"},
           {{"run", "area_a", "--set", "driver.headway_s=2"},
            "belongs at driver.spacing.headway_s"},
           {{"run", "area_a", "--set", "speed_limit_mph=2"}, "belongs at mission.speed_limit_mph"},
           {{"run", "area_a", "--set", "cars[0].traffic=2"}, "belongs at traffic"},
           {{"run", "area_a", "--record", "-"}, "a log needs a file"},
           {{"run", "behaviours/follow", "--set", many + "]"}, "limit of 10000 checkpoints"}}) {
    const CliResult result = cli(words);
    EXPECT_EQ(result.exit_code, 2) << cause;
    EXPECT_THAT(result.err, HasSubstr(cause));
  }
}

TEST(UsersFiles, NoOutputReplacesAnInputOrAnotherOutput) {
  const TempFolder folder;
  const std::string scenario = folder.path("s.json");
  const std::string log = folder.path("r.mcap");
  const std::string base = folder.path("base.json");
  write_file(
      scenario,
      R"({"format_version": 1, "rndf": "m.rndf", "duration_s": 1, "driver": {"extends": "base.json"}})");
  write_file(base, R"({"format_version": 1})");
  write_file(folder.path("m.rndf"), site_visit());
  fs::create_symlink(scenario, folder.path("link"));
  cli({"run", scenario, "--record", log});
  const auto contents = [&] {
    Words all;
    for (const std::string& file : files_under(folder.path(), "")) all.push_back(read_file(file));
    return all;
  };
  const Words before = contents();
  for (const Words& words : std::vector<Words>{
           {"run", scenario, "--report", scenario},
           {"run", scenario, "--record", folder.path("link")},
           {"run", scenario, "--trace", folder.path("./m.rndf")},
           {"run", scenario, "--svg", base},
           {"run", scenario, "--svg", folder.path("new"), "--trace", folder.path("./new")},
           {"check", scenario, "--svg", scenario},
           {"play", log, "--record", log},
           {"replay", log, "--report", log},
           {"shrink", log, "--out", log},
           {"emulate", scenario, "--out", scenario}}) {
    EXPECT_EQ(cli(words).exit_code, 2) << words[0] << " " << words[2];
    EXPECT_TRUE(contents() == before);
  }
}

TEST(Verdicts, ARunStoppedByCtrlCSaysSo) {
  const TempFolder folder;
  const std::string log = folder.path("r.mcap");
  Process run({program_path(), "run", "area_a", "--set", "goal_laps=0", "--record", log});
  ASSERT_TRUE(eventually([&] { return fs::exists(log) && fs::file_size(log) > 100'000; }));
  run.signal(SIGINT);
  run.wait();
  const CliResult replay = cli({"replay", log, "--report", folder.path("r.json")});
  EXPECT_THAT(replay.out, testing::AllOf(HasSubstr("STOPPED"), HasSubstr("IDENTICAL"),
                                         Not(HasSubstr("PASSED")), Not(HasSubstr("cut short"))));
  EXPECT_EQ(json::parse(read_file(folder.path("r.json")))["outcome"], "stopped");
}

TEST(Verdicts, AClosedPipeLeavesNoPartFile) {
  const TempFolder folder;
  const CliResult result =
      run_process({"sh", "-c", R"("$0" run area_a --narrate --report "$1" 2>&1 | head -1)",
                   program_path(), folder.path("r.json")});
  EXPECT_THAT(result.out, HasSubstr("m/s"));
  EXPECT_THAT(files_under(folder.path(), ""), IsEmpty());
}

TEST(Check, CountsTheWayFromTheStart) {
  EXPECT_NEAR(
      json::parse(cli({"check", "behaviours/follow", "--json", "--set",
                       R"(mission.checkpoints=["1.1.5"])", "--start", "1.1.2", "--set", "cars=[]"})
                      .out)["route_m"],
      146.0, 3.0);
}

TEST(Check, ListsTheCheckpointsThatAMapCutsOff) {
  const TempFolder folder;
  const auto island = [](const std::string& exit) {
    return "segment 9\nnum_lanes 1\nlane 9.1\ncheckpoint 9.1.2 77\n" + exit +
           "9.1.1 30.3910 -97.7310\n9.1.2 30.3912 -97.7310\nend_lane\nend_segment\nend_file";
  };
  const auto check = [&](const std::string& text) {
    write_file(folder.path("m.rndf"), text);
    return json::parse(cli({"check", "--rndf", folder.path("m.rndf"), "--json"}).out);
  };
  EXPECT_THAT(check(site_visit())["unreachable_checkpoints"], IsEmpty());
  EXPECT_EQ(check(replaced(site_visit(), "end_file",
                           island("exit 1.1.5 9.1.1\n")))["dead_end_checkpoints"],
            json({77}));
  EXPECT_EQ(check(replaced(site_visit(), "end_file", island("")))["unreachable_checkpoints"],
            json({77}));
  EXPECT_THAT(cli({"check", "--rndf", folder.path("m.rndf")}).out,
              HasSubstr("checkpoint 77 (9.1.2) cannot be reached"));
}

}  // namespace
}  // namespace fourway::test
