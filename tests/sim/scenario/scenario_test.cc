#include <gmock/gmock.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

using testing::HasSubstr;

tools::Setup staged(const std::vector<std::string>& settings, std::uint64_t seed = 1) {
  return set_up(request_for("behaviours/edge_round", seed, "default", settings));
}

TEST(Scenario, PlacesThingsByWaypointAndOffset) {
  const tools::Setup setup = staged(
      {R"(obstacles=[{"kind": "barrier", "at": "1.1.2", "along_m": 10, "left_m": -3, "turn_deg": 90, "count": 2, "step_along_m": 7}])"});
  const Pose waypoint = node_at(*setup.stage->map, "1.1.2").pose;
  ASSERT_EQ(setup.stage->scenario.obstacles.size(), 2U);
  const Pose second = waypoint.to_local(setup.stage->scenario.obstacles[1].body.footprint.centre);
  EXPECT_LT(distance(second.position, {17.0, -3.0}), 0.05);
  EXPECT_NEAR(degrees(second.heading_rad()), 90.0, 0.2);
}

TEST(Scenario, TheSeedDecidesRangesAndChoices) {
  std::set<double> starts_m;
  std::set<std::size_t> counts;
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    const tools::Setup setup = set_up(request_for("area_b", seed));
    starts_m.insert(setup.stage->scenario.start.position.y);
    counts.insert(setup.stage->scenario.obstacles.size());
  }
  EXPECT_GT(starts_m.size(), 5U);
  EXPECT_GT(counts.size(), 2U);
}

TEST(Scenario, ParkedCarsFollowTheMissionsSpot) {
  for (const std::string spot : {"4.1.2", "4.4.2"}) {
    const tools::Setup setup = set_up(request_for("zones/tight_spot", 1, "default",
                                                  {R"(mission.checkpoints=[")" + spot + R"("])"}));
    EXPECT_LT(distance(setup.stage->scenario.obstacles[0].body.centre(),
                       node_at(*setup.stage->map, spot).pose.position),
              4.5);
  }
}

TEST(Scenario, AStartOnAStopLineIsDrawnBackBehindIt) {
  const tools::Setup setup =
      staged({R"(start={"at": "2.2.3"})", R"(mission.checkpoints=["1.1.9"])"});
  const Vec2 bumper = setup.stage->vehicle.profile.body.bumper(setup.stage->scenario.start);
  EXPECT_NEAR(node_at(*setup.stage->map, "2.2.3").pose.to_local(bumper).x, -0.5, 0.05);
}

TEST(Scenario, MistakesAreNamedByTheirKey) {
  for (const auto& [setting, says] : std::vector<std::pair<std::string, std::string>>{
           {"obstacle=[]", "unknown key 'obstacle'; did you mean 'obstacles'?"},
           {"obstacles.1.lft_m=1", "obstacles[1]: unknown key 'lft_m'; did you mean 'left_m'?"},
           {"obstacles.0.kind=kone",
            "obstacles[0].kind: unknown value 'kone'; did you mean 'cone'?"},
           {"obstacles.0.at=1.1.99", "obstacles[0].at: the map has no waypoint 1.1.99"},
           {"obstacles.0.left_m=[2,1]", "a range gives its lower end first"},
           {"obstacles.5.at=1.1.1", "'5' is not a position in a list of 2"},
           {R"(obstacles.1={"kind": "parked_car", "at": "1.1.1", "along_m": 6})",
            "obstacles[1]: stands on top of our car"},
           {"format_version=2", "version 2 needs a newer Fourway"},
           {"start.at=3.1.1", "start: waypoint 1.1.5 cannot be reached from the start"},
           {R"(cars=[{"at": "1.1.3", "route": ["3.1.2"]}])",
            "cars[0].route[0]: no route leads on to waypoint 3.1.2"},
           {R"(events=[{"when": {"time_s": 1}, "do": [{"action": "go", "name": "x"}]}])",
            "events[0].do[0].name: unknown value 'x'"},
           {"traffic=5000", "5000 cars do not fit"},
           {"driver.speed.top=3", "unknown key 'top'; did you mean 'top_mps'?"},
           {"vehicle.body.width_m=9", "body.width_m: 9 is out of range"}}) {
    const std::vector<std::string> settings{setting};
    EXPECT_THAT(input_error_of([&] { staged(settings); }), HasSubstr(says));
  }
}

TEST(Script, PlacesAndLiftsABarrierOnCue) {
  sim::World world(
      staged({R"(obstacles=[{"name": "b", "hidden": true, "kind": "barrier", "at": "1.1.3"}])",
              R"(events=[{"when": {"time_s": 1}, "do": [{"action": "place", "name": "b"}]},
                                      {"when": {"near": "1.1.1", "within_m": 20}, "delay_s": 2, "do": [{"action": "lift", "name": "b"}]}])"})
          .stage);
  for (Tick tick = 0; tick < to_ticks(3.0); ++tick, world.step()) {
    EXPECT_EQ(world.obstacles().size(), tick >= to_ticks(1.0) && tick < to_ticks(2.0) ? 1U : 0U)
        << tick;
  }
}

}  // namespace
}  // namespace fourway::test
