#include <gmock/gmock.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

struct Keeping {
  Drive drive;
  double near_centre_fraction = 0.0;
};

Keeping keep_lane(std::vector<std::string> settings) {
  settings.insert(settings.begin(),
                  {"conditions=field", "conditions.map_error_m=0", "duration_s=40"});
  Drive result = drive(request_for("area_c", 1, "default", settings));
  EXPECT_GT(result.report.verdict.distance_m, 80.0);
  const double off_percent = result.report.verdict.metrics.off_centre_percent;
  return {std::move(result), 1.0 - off_percent / 100.0};
}

TEST(LaneKeeping, OnAWrongMapTheCarKeepsToTheTrueLaneOnlyIfItCorrectsTheMap) {
  EXPECT_GT(keep_lane({"conditions.map_error_m=2"}).near_centre_fraction, 0.95);
  EXPECT_LT(keep_lane({"conditions.map_error_m=2", "driver.strategies.corrects_map=false"})
                .near_centre_fraction,
            0.6);
}

TEST(LaneKeeping, WhereAStraightRoadHidesTheErrorAlongItTheLastCheckpointIsStillReached) {
  const Drive result = drive(request_for("hazards/pulling_out_of_side_road", 38004, "default",
                                         {"conditions=field", "duration_s=70"}));
  EXPECT_TRUE(result.is_clean()) << result.scorecard();
}

TEST(LaneKeeping, TheWayOutOfAZoneMovesWithTheMap) {
  const Drive result =
      drive(request_for("area_b", 40001, "default",
                        {"conditions=field", "conditions.map_error_m=2", "duration_s=28"}));
  EXPECT_GT(result.report.verdict.distance_m, 45.0);
  EXPECT_TRUE(result.report.verdict.violations.empty()) << result.scorecard();
}

TEST(LaneKeeping, ItKeepsToTheTrueLaneWithAGpsThatDriftsOff) {
  EXPECT_GT(keep_lane({R"(faults=[{"kind":"gps_bias","offset_m":2,"drift_mps":0.1}])"})
                .near_centre_fraction,
            0.95);
}

TEST(LaneKeeping, TheGpsDriftIsToldFromTheVelocityAlsoWhenFixesAreLate) {
  for (const std::string also :
       {"", R"(,{"kind":"latency","device":"applanix","latency_s":0.2})"}) {
    Vec2 slide_m;
    Vec2 error_m;
    drive(request_for("area_c", 1, "default",
                      {R"(faults=[{"kind":"gps_bias","offset_m":2,"drift_mps":0.1})" + also + "]",
                       "duration_s=25"}),
          [&](const tools::Session& session) {
            const autonomy::Odometry& own = session.stack().perception().odometry();
            slide_m = own.slide_m;
            error_m = own.pose.position - session.world().robot().car.pose.position;
          });
    EXPECT_GT(norm(error_m), 1.5) << also;
    EXPECT_LT(distance(slide_m, error_m), 0.5) << also;
    EXPECT_NEAR(norm(slide_m), 2.0, 0.15) << also;
  }
}

TEST(LaneKeeping, AGpsThatDriftedAlongTheRoadDoesNotMakeItMissTheNextTurn) {
  const Drive result = drive(request_for(
      "area_a", 3, "default",
      {"conditions=field", R"(faults=[{"kind":"gps_bias","offset_m":2,"drift_mps":0.1}])",
       "cars=[]", "duration_s=52"}));
  EXPECT_EQ(result.report.verdict.laps, 1);
  EXPECT_TRUE(result.report.verdict.violations.empty()) << result.scorecard();
}

TEST(LaneKeeping, WhenTheCameraFailsItSaysSoAndGoesByTheLidar) {
  for (const auto& [fault, note] : {std::pair{R"("silence","device":"camera")", "camera is silent"},
                                    {R"("camera_blinded","share":0.95)", "camera is blinded"}}) {
    const Keeping keeping =
        keep_lane({"conditions.map_error_m=2",
                   std::string(R"(faults=[{"delay_s":5,"kind":)") + fault + "}]"});
    EXPECT_GT(keeping.near_centre_fraction, 0.9) << fault;
    EXPECT_THAT(keeping.drive.scorecard(), testing::HasSubstr(note));
  }
}

TEST(LaneKeeping, ACameraThatIsKnockedAsideDoesNotLeadItOffTheRoad) {
  const Keeping keeping =
      keep_lane({"conditions.map_error_m=2",
                 R"(faults=[{"kind":"camera_misaimed","yaw_deg":5,"delay_s":5}])"});
  EXPECT_GT(keeping.near_centre_fraction, 0.8);
  EXPECT_TRUE(keeping.drive.report.verdict.violations.empty());
}

}  // namespace
}  // namespace fourway::test
