#include <gtest/gtest.h>

#include <gmock/gmock.h>
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

std::string plain_name(std::string name) {
  std::replace_if(
      name.begin(), name.end(), [](char letter) { return letter == '/' || letter == '.'; }, '_');
  return name;
}

/// One seed of each area. docs/results.md has the command that runs hundreds.
class Area : public testing::TestWithParam<std::string> {
 public:
  void SetUp() override {
    if (GetParam().starts_with("darpa/")) {
      SKIP_WITHOUT_SHARED();
    }
  }
};

TEST_P(Area, DefaultIsClean) {
  const Drive run = drive(request_for(GetParam()));
  EXPECT_TRUE(run.is_clean()) << run.scorecard();
  const sim::Verdict& verdict = run.report.verdict;
  EXPECT_TRUE(GetParam().ends_with("area_a") ? verdict.laps >= 23
                                             : verdict.ticks < to_ticks(1200.0))
      << run.scorecard();
  EXPECT_EQ(run.states.contains(autonomy::State::kUTurn), GetParam().ends_with("area_c"));
}

TEST_P(Area, Art2007Passes) {
  const Drive run = drive(request_for(GetParam(), 1, "art2007"));
  EXPECT_TRUE(run.report.verdict.passed) << run.scorecard();
}

INSTANTIATE_TEST_SUITE_P(Shipped, Area,
                         testing::Values("site_visit", "area_a", "area_b", "area_c", "darpa/area_a",
                                         "darpa/area_b", "darpa/area_c"),
                         [](const auto& area) { return plain_name(area.param); });

TEST(Field, TheSiteVisitAndAFewLapsOfAreaAAreClean) {
  const Drive visit = drive(request_for("site_visit", 1, "default", {"conditions=field"}));
  EXPECT_TRUE(visit.is_clean()) << visit.scorecard();
  const Drive laps =
      drive(request_for("area_a", 1, "default", {"conditions=field", "duration_s=240"}));
  EXPECT_TRUE(laps.is_clean() && laps.report.verdict.laps >= 3) << laps.scorecard();
}

TEST(Field, WithItsLidarsTwoDegreesOffTheCarStillLapsWithoutContact) {
  const Drive run =
      drive(request_for("area_a", 1, "default",
                        {kFieldWithoutCamera, "conditions.mount_error_deg=2", "duration_s=240"}));
  EXPECT_TRUE(run.report.verdict.passed && run.report.verdict.laps >= 3) << run.scorecard();
}

TEST(Town, IsFinishedAmongFiftyCarsThatChangeLanesToo) {
  bool has_human_changed = false;
  const Drive run = drive(request_for("town", 2), [&](const tools::Session& session) {
    for (const sim::Human& human : session.world().traffic().humans())
      has_human_changed =
          has_human_changed || human.path.lane_at(human.station_m).kind == LaneKind::kChange;
  });
  const sim::Verdict& verdict = run.report.verdict;
  EXPECT_TRUE(verdict.passed) << run.scorecard();
  EXPECT_LT(5000.0 * static_cast<double>(verdict.violations.size()), verdict.distance_m)
      << run.scorecard();
  EXPECT_THAT(run.states, testing::IsSupersetOf({autonomy::State::kChange, autonomy::State::kQueue,
                                                 autonomy::State::kZone}));
  EXPECT_TRUE(has_human_changed);
}

TEST(Town, SixRobotsAllFinish) {
  const Drive run = drive(request_for("six_robots"));
  EXPECT_TRUE(run.report.verdict.passed) << run.scorecard();
  ASSERT_EQ(run.report.robots.size(), 5U);
  for (const sim::Verdict& robot : run.report.robots)
    EXPECT_EQ(robot.outcome, sim::Outcome::kFinished);
}

TEST(Final, IsFinishedAtTheWinnersPace) {
  SKIP_WITHOUT_SHARED();
  const Drive run = drive(request_for("darpa/final"));
  const sim::Verdict& verdict = run.report.verdict;
  EXPECT_TRUE(verdict.passed) << run.scorecard();
  EXPECT_LT(5000.0 * static_cast<double>(verdict.violations.size()), verdict.distance_m)
      << run.scorecard();
  EXPECT_LT(verdict.ticks, to_ticks(62.0 * 60.0));
}

using MapAndMission = std::pair<std::string, std::string>;
class RealMission : public testing::TestWithParam<MapAndMission> {};

TEST_P(RealMission, IsCleanOnEmptyRoads) {
  SKIP_WITHOUT_SHARED();
  const Drive run = drive(request_for_map(GetParam().first, GetParam().second));
  EXPECT_TRUE(run.is_clean()) << run.scorecard();
}

INSTANTIATE_TEST_SUITE_P(
    Shared, RealMission,
    testing::Values(MapAndMission{"darpa/nqe", "darpa/nqe_area_a"},
                    MapAndMission{"darpa/nqe", "darpa/nqe_area_c"},
                    MapAndMission{"darpa/sample_rev1.2", "darpa/sample_rev1.2"},

                    MapAndMission{"art/swri_site_visit", "art/swri_site_visit"},
                    MapAndMission{"art/prc_large", "art/prc_large"},
                    MapAndMission{"art/prc_large", "art/prc_nqe3"},
                    MapAndMission{"cornell/mojave_hangar", "cornell/mojave_hangar"},
                    MapAndMission{"stanford/shoreline_circle", "stanford/shoreline_circle"}),
    [](const auto& files) { return plain_name(files.param.second); });

TEST(Tour, AMapWithoutAMissionGetsASeededOneAmongRoamingCars) {
  tools::RunRequest request;
  request.map = source_path("assets/courses/site_visit.rndf");
  request.traffic = 6;
  const Drive run = drive(request);
  EXPECT_TRUE(run.is_clean()) << run.scorecard();
  const std::vector<NodeId> first = set_up(request).stage->mission.checkpoints;
  request.seed = 2;
  EXPECT_NE(set_up(request).stage->mission.checkpoints, first);
}

}  // namespace
}  // namespace fourway::test
