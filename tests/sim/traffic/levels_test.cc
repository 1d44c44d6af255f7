#include <gmock/gmock.h>

#include "sim/world/world.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

TEST(Levels, SomeoneWhoWalksOverABridgeStaysAboveTheRoadBelow) {
  tools::RunRequest request;
  request.map = source_path("tests/maps/village.osm");
  request.settings = {
      R"(actors=[{"type": "adult", "through": [{"at": "105:1:38"}, {"at": "105:1:38", "along_m": 150}]}])"};
  const tools::Setup setup = set_up(request);
  sim::World world(setup.stage);
  int ticks_above = 0;
  for (Tick tick = 0; tick < to_ticks(100.0); ++tick) {
    world.step_with(std::vector<hal::Command>(1));
    const sim::Body& walker = world.bodies().back();
    for (const LaneMatch& match : setup.stage->map->lanes_near(walker.centre(), 1.0))
      ticks_above +=
          walker.level.is_apart_from(setup.stage->map->level_at(match.position())) ? 1 : 0;
  }
  EXPECT_GT(ticks_above, 0);
}

}  // namespace
}  // namespace fourway::test
