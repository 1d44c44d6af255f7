#include <gmock/gmock.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

using autonomy::Reason;
using testing::HasSubstr;
using enum LampColour;

/// An empty crossroads with these lights, which our car comes to along 3.1 after about 20 s.
tools::RunRequest crossroads(const std::string& lights, std::vector<std::string> settings = {},
                             const std::string& driver = "default") {
  settings.insert(settings.begin(), {"parameters.m=3", "parameters.mph=25", "actors=[]",
                                     "events=[]", R"(lights=[{"at": "3.1.7", )" + lights + "}]"});
  return request_for("hazards/running_a_red", 1, driver, settings);
}

const std::string kRedAtFirst =
    R"("phases": [{"green": ["4.1.5", "4.2.5"], "for_s": 30}, {"green": ["3.1.7", "3.2.7"], "for_s": 60}])";
const std::string kGreen60 =
    R"("phases": [{"green": ["3.1.7", "3.2.7"], "for_s": 60}, {"green": ["4.1.5", "4.2.5"]}])";

std::string error_for(const std::string& lights) {
  return input_error_of([&] { set_up(crossroads(lights)); });
}

/// Each change of what the light for a waypoint's lane shows, with its second.
std::vector<std::pair<int, Aspect>> changes_at(const std::string& lights, std::string_view waypoint,
                                               int seconds) {
  const auto stage = set_up(crossroads(lights)).stage;
  const RoadMap& map = *stage->map;
  const NodeId stop = map.lanes[node_at(map, waypoint).on_lane.lane].stops.at(0);
  sim::Lights controllers(map, stage->scenario.lights);
  std::vector<std::pair<int, Aspect>> changes;
  for (Tick tick = 0; tick < to_ticks(seconds); ++tick, controllers.step()) {
    const Aspect shown = controllers.aspects()[map.nodes[stop].light.value()];
    if (changes.empty() || changes.back().second != shown)
      changes.emplace_back(static_cast<int>(std::lround(to_seconds(tick))), shown);
  }
  return changes;
}

TEST(Lights, TheUsualCycleGivesEachRoadItsArrowThenGreenAndEndsWithTheWalk) {
  const std::string plan = R"("arrow_s": 8, "walk_s": 7)";
  using Changes = std::vector<std::pair<int, Aspect>>;
  EXPECT_EQ(changes_at(plan, "3.1.7", 98), (Changes{{0, {kRed, kGreen}},
                                                    {8, {kRed, kAmber}},
                                                    {12, {kRed}},
                                                    {14, {kGreen}},
                                                    {34, {kAmber}},
                                                    {38, {kRed}},
                                                    {97, {kRed, kGreen}}}));
  EXPECT_EQ(
      changes_at(plan, "4.2.5", 55),
      (Changes{
          {0, {kRed}}, {40, {kRed, kGreen}}, {48, {kRed, kAmber}}, {52, {kRed}}, {54, {kGreen}}}));
  EXPECT_EQ(changes_at(R"("start_s": 22)", "3.2.7", 3), (Changes{{0, {kAmber}}, {2, {kRed}}}));
}

TEST(Lights, APlanThatCannotWorkIsRefusedWithItsPlace) {
  EXPECT_THAT(error_for(R"("phases": [{"green": ["3.1.7", "4.1.5"]}])"), HasSubstr("ways cross"));
  EXPECT_THAT(error_for(R"("phases": [{"arrow": ["3.1.7"], "green": ["3.2.7"]}])"),
              HasSubstr("ways cross"));
  EXPECT_THAT(error_for(R"("phases": [{"green": ["3.1.7", "3.2.7"]}])"),
              HasSubstr("never give green to 4."));
  EXPECT_THAT(error_for(R"("phases": [{"green": ["3.1.7"], "walk": true}])"),
              HasSubstr("both people and traffic"));
  EXPECT_THAT(error_for(R"("phases": [{"green": ["5.1.7"]}])"),
              HasSubstr("not on a lane that leads"));
  EXPECT_THAT(error_for(R"("off": true}, {"at": "4.1.5")"), HasSubstr("has lights already"));
  EXPECT_THAT(error_for(R"("off": true}, {"at": "3.1.3")"), HasSubstr("no junction within"));
}

TEST(Lights, BothDriversWaitAtRedAndGoAtGreen) {
  for (const char* const driver : {"default", "art2007"}) {
    const Drive run = drive(crossroads(kRedAtFirst, {}, driver));
    EXPECT_TRUE(run.is_clean()) << run.scorecard();
    EXPECT_TRUE(run.reasons.contains(Reason::kLight)) << driver;
  }
}

TEST(Lights, ARedLightFarAheadDoesNotKeepTheCarFromSettingOff) {
  double far_mps = 0.0;
  drive(crossroads(kRedAtFirst, {"duration_s=5"}),
        [&](const tools::Session& session) { far_mps = session.world().robot().car.forward_mps; });
  EXPECT_GT(far_mps, 2.0);
}

TEST(Lights, GreenIsDrivenThroughWithoutAStop) {
  const Drive run = drive(crossroads(kGreen60));
  EXPECT_TRUE(run.is_clean()) << run.scorecard();
  EXPECT_FALSE(run.states.contains(autonomy::State::kWaitStop));
}

TEST(Lights, TheCameraReadsThemAndNeverTakesRedForGreen) {
  std::set<LampColour> believed;
  Tick wrong_ticks = 0;
  const Drive run =
      drive(crossroads(kRedAtFirst, {"conditions=field"}), [&](const tools::Session& session) {
        const Aspects& truth = session.world().traffic().lights().aspects();
        const Aspects& read = session.stack().perception().lights().aspects();
        for (std::size_t i = 0; i < read.size(); ++i) {
          const auto light = static_cast<LightId>(i);
          believed.insert(read[light].ball);
          wrong_ticks += read[light].ball == kGreen && truth[light].ball == kRed ? 1 : 0;
        }
      });
  EXPECT_TRUE(run.is_clean()) << run.scorecard();
  EXPECT_THAT(believed, testing::IsSupersetOf({kRed, kGreen}));
  EXPECT_EQ(wrong_ticks, 0);
  EXPECT_FALSE(run.states.contains(autonomy::State::kWaitStop));
}

TEST(Lights, OneThatIsOffOrCannotBeReadIsAStopSign) {
  const Drive off = drive(crossroads(R"("off": true)"));
  const Drive unread = drive(
      crossroads(kGreen60, {"conditions.camera=true",
                            R"(faults=[{"kind": "silence", "device": "camera", "delay_s": 1}])"}));
  for (const Drive* run : {&off, &unread}) {
    EXPECT_TRUE(run->report.verdict.passed) << run->scorecard();
    EXPECT_TRUE(run->states.contains(autonomy::State::kWaitStop));
  }
}

TEST(Lights, AQueueThatSitsOutAWholeGreenIsGivenUpThoughTheRedsAreLong) {
  const Drive run = drive(crossroads(
      R"("phases": [{"green": ["4.1.5", "4.2.5"], "for_s": 70}, {"green": ["3.1.7", "3.2.7"], "for_s": 12}])",
      {R"(obstacles=[{"kind": "parked_car", "at": "3.1.7", "along_m": -3}])", "duration_s=180"}));
  EXPECT_TRUE(run.states.contains(autonomy::State::kWaitPass)) << run.scorecard();
}

TEST(Lights, ACarThatStandsJustPastOneLightIsNotHeldThereByTheNext) {
  const Drive run = drive(request_for(
      "market_town", 1, "default",
      {"traffic=0", "duration_s=40", R"(mission={"checkpoints": ["11.1.3"]})",
       R"(start={"at": "3.1.5", "along_m": -25})",
       R"(actors=[{"name": "lead", "at": "3.1.5", "along_m": -12, "speed_mps": 2, "route": ["7.1.3"]}])",
       R"(events=[{"when": {"time_s": 9}, "do": [{"action": "stall", "name": "lead"}]}])",
       R"(lights=[{"at": "3.1.5", "phases": [{"green": ["3.1.5", "4.1.5", "5.1.6", "6.1.6"]}, {"green": ["21.1.10", "27.1.10"]}]},
                  {"at": "7.1.6", "phases": [{"green": ["34.1.5", "35.1.5"], "for_s": 90}, {"green": ["7.1.6", "8.1.6", "9.1.6", "10.1.6"]}]}])"}));
  EXPECT_TRUE(run.states.contains(autonomy::State::kCross));
  EXPECT_FALSE(run.reasons.contains(Reason::kLight));
}

}  // namespace
}  // namespace fourway::test
