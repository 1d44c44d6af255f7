#include "tests/support/cli.h"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "common/text/words.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using testing::StartsWith;

TEST(Cli, ListsScenariosAndDriversAndGivesHelp) {
  EXPECT_THAT(cli({"list"}).out, testing::AllOf(HasSubstr("  area_a  "), HasSubstr("darpa/area_c"),
                                                HasSubstr("art2007")));
  const CliResult help = cli({"run", "--help"});
  EXPECT_EQ(help.exit_code, 0);
  EXPECT_THAT(help.out, HasSubstr("--seed"));
}

TEST(Cli, RunWritesTheReportAndTheTrace) {
  const TempFolder folder;
  const CliResult result = cli({"run", "behaviours/pass", "--seed", "7", "--report",
                                folder.path("r.json"), "--trace", folder.path("t.csv")});
  EXPECT_EQ(result.exit_code, 0);
  EXPECT_THAT(result.out, StartsWith("behaviours/pass, seed 7, driver default: PASSED, clean\n"));
  EXPECT_EQ(result.err, "");

  const json report = json::parse(read_file(folder.path("r.json")));
  for (const char* key : {"format_version", "scenario", "seed", "driver", "origin", "outcome",
                          "passed", "score", "sim_time_s", "distance_m", "checkpoints_reached",
                          "checkpoints_total", "laps", "state_hash", "violations"}) {
    EXPECT_TRUE(report.contains(key)) << key;
  }
  EXPECT_EQ(report["outcome"], "finished");
  EXPECT_EQ(report["score"], 100.0);

  const std::string trace = read_file(folder.path("t.csv"));
  EXPECT_THAT(
      trace,
      StartsWith("time_s,id,kind,x_m,y_m,heading_rad,speed_mps,length_m,width_m\n0.00,0,ego,"));
  double ego_rows = 0.0;
  for (const std::string_view row : split(trace, '\n'))
    ego_rows += row.find(",ego,") != std::string_view::npos ? 1.0 : 0.0;
  EXPECT_NEAR(ego_rows, 10.0 * report["sim_time_s"].get<double>() + 1.0, 0.6);
}

TEST(Cli, AScenarioMayHaveAnyLetterCaseAndStraySpaces) {
  const TempFolder folder;
  write_file(
      folder.path("clean.json"),
      R"({"format_version": 1, "rndf": "site_visit.rndf", "duration_s": 2, "faults": [{"kind": "gps_outage"}]})");
  write_file(
      folder.path("sloppy.txt"),
      R"({"Format_Version": 1, " RNDF": " Site_Visit.RNDF ", "duration_s ": 2, "faults": [{"KIND": "GPS_Outage "}]})");
  const std::string clean = cli({"run", folder.path("clean.json")}).out;
  ASSERT_THAT(clean, HasSubstr("State hash"));
  EXPECT_EQ(cli({"run", folder.path("sloppy.txt")}).out, "sloppy" + clean.substr(clean.find(',')));
  write_file(folder.path("twice.json"), R"({"rndf": "a", "RNDF": "b"})");
  EXPECT_THAT(cli({"run", folder.path("twice.json")}).err, HasSubstr("given twice"));
}

TEST(Cli, TheTraceSaysWhenAnObstacleComesAndGoes) {
  const TempFolder folder;
  cli({"run", "zones/spot_comes_free", "--trace", folder.path("t.csv")});
  EXPECT_THAT(read_file(folder.path("t.csv")),
              testing::AllOf(HasSubstr("0.00,1,static,"), HasSubstr(",1,removed,")));
}

TEST(Cli, AFailedRunExitsWithOneAndListsItsViolations) {
  const TempFolder folder;
  const CliResult result =
      cli({"run", "site_visit", "--duration", "20", "--set", "driver.speed.under_limit_mps=-2",
           "--report", folder.path("r.json")});
  EXPECT_EQ(result.exit_code, 1);
  const json violation = json::parse(read_file(folder.path("r.json")))["violations"].at(0);
  EXPECT_EQ(violation["rule"], "A.5");
  EXPECT_GT(violation["measured"], violation["limit"]);
  EXPECT_THAT(result.out,
              HasSubstr("A.5 Speed limits: " + violation["message"].get<std::string>()));
}

TEST(Cli, BadUsageAndInputExitWithTwo) {
  const std::string map = source_path("assets/courses/area_a.rndf");
  for (const auto& [arguments, says] :
       std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{}, "Usage"},
           {{"rum"}, "did you mean 'run'?"},
           {{"run"}, "name either a scenario or a map"},
           {{"run", "area_a", "--rndf", map}, "name either a scenario or a map"},
           {{"run", "aera_a"}, "did you mean 'area_a'?"},
           {{"run", map}, "give it with --map"},
           {{"run", "area_a", "--seed", "-1"}, "--seed: '-1' is not a whole number"},
           {{"run", "area_a", "--duration", "nan"}, "--duration: 'nan' is not a number"},
           {{"run", "area_a", "--set", "oops"}, "expected KEY=VALUE"},
           {{"run", "area_a", "--driver", "art207"}, "did you mean 'art2007'?"},
           {{"run", "darpa/area_a"}, "give the folder that holds it with --data"},
           {{"run", "--rndf", "missing.rndf"}, "missing.rndf: cannot read: No such file"},
           {{"run", "--rndf", source_path("assets")}, "cannot read: Is a directory"},
           {{"run", "--rndf", map, "--start", "9.9.9"}, "the map has no waypoint 9.9.9"}}) {
    const CliResult result = cli(arguments);
    EXPECT_EQ(result.exit_code, 2) << says;
    EXPECT_THAT(result.err, HasSubstr(says));
  }
}

TEST(Cli, AnOutputThatCannotBeWrittenExitsWithThreeAndLeavesNothing) {
  const TempFolder folder;
  for (const std::string& path : {folder.path("no/folder"), std::string("/dev/full")}) {
    const CliResult result =
        cli({"run", "behaviours/follow", "--report", folder.path("r.json"), "--trace", path});
    EXPECT_EQ(result.exit_code, 3);
    EXPECT_THAT(result.err, HasSubstr(path + ": cannot write"));
    EXPECT_TRUE(files_under(folder.path(), "").empty());
  }
}

TEST(Cli, ADriverFileExtendsAShippedOne) {
  const TempFolder folder;
  write_file(folder.path("slow.json"),
             R"({"format_version": 1, "extends": "default", "speed": {"top_mps": 2}})");
  EXPECT_THAT(cli({"run", "behaviours/follow", "--driver", folder.path("slow.json")}).out,
              testing::AllOf(HasSubstr("driver slow"), HasSubstr("at 4.")));
  write_file(folder.path("slow.json"), R"({"format_version": 1, "extends": "slow.json"})");
  EXPECT_THAT(cli({"run", "behaviours/follow", "--driver", folder.path("slow.json")}).err,
              HasSubstr("in a circle"));
}

TEST(Cli, AMapsNameStaysTextInItsPicture) {
  const TempFolder folder;
  std::string map = read_file(source_path("assets/courses/area_a.rndf"));
  write_file(folder.path("m.rndf"), map.replace(map.find("area_a"), 6, "<script>&"));
  EXPECT_EQ(
      cli({"check", "--rndf", folder.path("m.rndf"), "--svg", folder.path("m.svg")}).exit_code, 0);
  EXPECT_THAT(read_file(folder.path("m.svg")), testing::AllOf(HasSubstr("&#60;script&#62;&#38;"),
                                                              testing::Not(HasSubstr("<script"))));
}

TEST(Cli, CheckGivesTheCountsOfEveryRealMap) {
  SKIP_WITHOUT_SHARED();
  const std::string index = read_file(shared_path("maps/INDEX.md"));
  std::size_t maps = 0;
  for (const std::string_view line : split(index, '\n')) {
    const std::vector<std::string_view> cells = split(line, '|');
    if (cells.size() != 12 || !trim(cells[1]).ends_with(".rndf")) continue;
    const json found = json::parse(
        cli({"check", "--json", "--rndf", shared_path("maps/" + std::string(trim(cells[1])))}).out);
    std::size_t column = 2;
    for (const char* key :
         {"segments", "lanes", "zones", "spots", "checkpoints", "stops", "exits", "points"}) {
      EXPECT_EQ(found[key].dump(), trim(cells[column++])) << cells[1] << key;
    }
    EXPECT_EQ(found["errors"].empty(), trim(cells[1]) != "stanford/i280both.rndf") << cells[1];
    ++maps;
  }
  EXPECT_EQ(maps, files_under(shared_path("maps"), ".rndf").size());
}

TEST(Cli, CheckNamesTheFaultsOfTheTwoBrokenFilesAndMeasuresARoute) {
  SKIP_WITHOUT_SHARED();
  const CliResult map = cli({"check", "--rndf", shared_path("maps/stanford/i280both.rndf")});
  EXPECT_EQ(map.exit_code, 2);
  EXPECT_THAT(
      map.err,
      HasSubstr("i280both.rndf:808: exit from 1.4.48 to 0.5.6: waypoint 0.5.6 does not exist"));
  const CliResult mission = cli({"check", "--rndf", shared_path("maps/stanford/shortloop.rndf"),
                                 "--mdf", shared_path("maps/stanford/shortloop.mdf")});
  EXPECT_EQ(mission.exit_code, 2);
  EXPECT_THAT(mission.err, HasSubstr("shortloop.mdf:8: checkpoint 2 is not in the map"));
  EXPECT_NEAR(
      json::parse(
          cli({"check", "darpa/area_b", "--data", shared_path("maps"), "--json"}).out)["route_m"]
          .get<double>(),
      4350.0, 80.0);
}

}  // namespace
}  // namespace fourway::test
