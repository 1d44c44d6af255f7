// OpenSCENARIO files with a driver in them, and through every command.

#include <gmock/gmock.h>

#include <filesystem>

#include "tests/support/cli.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"
#include "tests/support/story_text.h"

namespace fourway::test {
namespace {

using testing::HasSubstr;
using testing::Not;

std::string example(const std::string& name) {
  return source_path("examples/openscenario/" + name);
}

Drive drive_in(const xosc::Scenario& scenario,
               const std::function<void(const tools::Session&)>& watch) {
  const TempFolder folder;
  write_file(folder.path("a.xosc"), scenario.text());
  return drive(request_for(folder.path("a.xosc")), watch);
}

TEST(OpenScenario, OurDriverTakesOverAtSpeedInTheFilesBody) {
  const Drive run = drive(request_for(example("cut_in.xosc")), [](const tools::Session& session) {
    const sim::Body& ours = session.world().bodies().front();
    EXPECT_DOUBLE_EQ(ours.footprint.half_length_m, 2.15);
    if (session.world().tick() > to_ticks(2.0)) return;
    EXPECT_NEAR(ours.speed_mps, 25.0, 0.2);
  });
  EXPECT_TRUE(run.report.verdict.passed) << run.scorecard();
  EXPECT_EQ(run.report.verdict.ticks, to_ticks(15.0));
  EXPECT_TRUE(run.reasons.contains(autonomy::Reason::kCarAhead));
}

TEST(OpenScenario, WithoutItsStopTriggerTheRunLastsItsTime) {
  const Drive run = drive(request_for(example("cut_in.xosc"), 1, "default",
                                      {"openscenario.keeps_stop_trigger=false", "duration_s=18"}));
  EXPECT_TRUE(run.report.verdict.passed) << run.scorecard();
  EXPECT_EQ(run.report.verdict.ticks, to_ticks(18.0));
}

/// What a batch of one of NCAP's files prints.
std::string sit_ncap(const std::string& file, const std::string& seeds) {
  const TempFolder folder;
  const CliResult result =
      cli({"batch", shared_path("formats/openscenario/ncap/OpenSCENARIO/NCAP/" + file), "--seeds",
           seeds, "--out", folder.path("out")});
  return result.out + result.err;
}

TEST(OpenScenario, OurDriverTakesTheVergeWhenNcapsTargetChangesIntoItsLaneHeadOn) {
  SKIP_WITHOUT_SHARED();
  EXPECT_THAT(sit_ncap("AEB_C2C_2023/Variations/NCAP_AEB_C2C_CCFhol_Variation_2023.xosc", "1"),
              HasSubstr("2 of 2 passed"));
}

TEST(OpenScenario, OurDriverStopsForNcapsChildFromBehindParkedCars) {
  SKIP_WITHOUT_SHARED();
  EXPECT_THAT(sit_ncap("AEB_VRU_2023/Variations/NCAP_AEB_VRU_CPNCO-50_50kph_2023.xosc", "1..10"),
              HasSubstr("10 of 10 passed"));
}

TEST(OpenScenario, TheScriptKeepsTheEgoUntilItsControllerIsActivated) {
  const std::string activate =
      "<PrivateAction><ControllerAction><ActivateControllerAction/></ControllerAction></"
      "PrivateAction>";
  double nearest_m = kInfinity;
  const Drive run =
      drive_in({.entities = xosc::vehicle("Ego") + xosc::vehicle("Wreck"),
                .init = xosc::start("Ego", R"(x="0" y="0")", 10) +
                        xosc::start("Wreck", R"(x="60" y="0")", 0),
                .events = xosc::event("e", activate, xosc::from(4.0))},
               [&](const tools::Session& session) {
                 const sim::World& world = session.world();
                 EXPECT_EQ(world.is_ours_scripted(), world.tick() <= to_ticks(4.0));
                 EXPECT_TRUE(!world.is_ours_scripted() || world.robot().car.forward_mps == 10.0);
                 nearest_m = std::min(nearest_m, 60.0 - world.robot().car.pose.position.x);
               });
  EXPECT_TRUE(run.report.verdict.passed) << run.scorecard();
  EXPECT_LT(nearest_m, 15.0);
}

TEST(OpenScenario, WhatIsFastOrLowIsTrackedAsItComes) {
  for (const auto& [other, speed_mps] :
       {std::pair{xosc::vehicle("Other"), 30.0},
        {xosc::vehicle("Other", "motorbike", R"(length="2" width="0.8" height="0.85")"), 12.0}}) {
    double seen_from_m = 0.0;
    drive_in({.entities = xosc::vehicle("Ego") + other,
              .init = xosc::start("Ego", R"(x="0" y="0")", 5) +
                      xosc::start("Other", R"(x="130" y="0" h="3.14159265")", speed_mps)},
             [&, speed_mps = speed_mps](const tools::Session& session) {
               for (const autonomy::Object& object : session.stack().model().objects) {
                 if (std::abs(object.velocity_mps.x + speed_mps) < 2.0)
                   seen_from_m =
                       std::max(seen_from_m, distance(object.box.centre.position,
                                                      session.world().bodies().front().centre()));
               }
             });
    EXPECT_GT(seen_from_m, 40.0) << speed_mps;
  }
}

TEST(OpenScenario, ScriptedRunsGoThroughAContactAndTraceByName) {
  const TempFolder folder;
  const CliResult run =
      cli({"run", example("cut_in.xosc"), "--scripted", "--trace", folder.path("t.csv")});
  EXPECT_EQ(run.exit_code, 0) << run.err;
  EXPECT_THAT(
      read_file(folder.path("t.csv")),
      HasSubstr("15.00,0,ego,476.350,-5.250,0.00000,25.000,4.300,1.800,Ego,475.000,-5.250\n"));
  EXPECT_THAT(cli({"run", "area_a", "--scripted"}).err, HasSubstr("are for an OpenSCENARIO file"));
  EXPECT_THAT(cli({"run", example("cut_in.xosc"), "--ego", "Cuter"}).err, HasSubstr("'Cutter'"));
  EXPECT_THAT(cli({"run", example("cut_in_variation.xosc")}).err, HasSubstr("fourway batch"));
}

TEST(OpenScenario, ALogNeedsNoneOfTheFilesAndShrinks) {
  const TempFolder folder;
  std::filesystem::copy(example(""), folder.path("files"),
                        std::filesystem::copy_options::recursive);
  const std::string log = folder.path("run.mcap");
  EXPECT_EQ(cli({"run", folder.path("files/cut_in.xosc"), "--set", "parameters.SlowerByKph=60",
                 "--set", "parameters.GapM=20", "--record", log})
                .exit_code,
            1);
  std::filesystem::remove_all(folder.path("files"));
  EXPECT_THAT(cli({"replay", log}).out, HasSubstr("IDENTICAL"));
  const CliResult shrunk = cli({"shrink", log, "--out", folder.path("small.json")});
  EXPECT_THAT(shrunk.out, HasSubstr("Entities     1 left, 1 removed")) << shrunk.err;
  EXPECT_THAT(cli({"run", folder.path("small.json")}).out, HasSubstr("A.7"));
}

TEST(OpenScenario, ABatchDropsWhatBreaksAConstraintAndSamplesBySeed) {
  const TempFolder folder;
  const auto batch = [&](const std::vector<std::string>& more) {
    std::vector<std::string> words{"batch", example("cut_in_variation.xosc"), "--scripted", "--out",
                                   folder.path("out")};
    words.insert(words.end(), more.begin(), more.end());
    return cli(words);
  };
  const CliResult all = batch({});
  EXPECT_THAT(all.err, HasSubstr("6 of 36 combinations break a constraint"));
  EXPECT_THAT(all.out, HasSubstr("30 of 30 passed"));
  EXPECT_THAT(read_file(folder.path("out/index.html")), HasSubstr("SlowerByKph ↓  GapM →"));
  const auto sampled = [&](const std::string& seed) {
    EXPECT_THAT(batch({"--sample", "7", "--seeds", seed}).out, HasSubstr("7 of 7 passed"));
    const std::string page = read_file(folder.path("out/index.html"));
    return page.substr(page.find("Outcome against"));
  };
  const std::string first = sampled("1");
  EXPECT_THAT(first, Not(HasSubstr("<th>90</th>")));
  EXPECT_NE(sampled("2"), first);
  EXPECT_EQ(sampled("1"), first);
}

}  // namespace
}  // namespace fourway::test
