#include "sim/world/restaged_scenario.h"

#include <gmock/gmock.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

TEST(RestagedScenario, APinnedActorNeverTakesANameThatIsInUse) {
  const sim::World first(
      set_up(request_for("hazards/low_debris", 1, "default",
                         {"obstacles=[]", "events=[]", R"(start={"at": "2.2.1", "along_m": 5})",
                          R"(mission={"checkpoints": ["2.2.12"]})",
                          R"(actors=[{"name": "car_1", "at": "2.1.6", "hidden": true},
                                     {"at": "2.1.2"}])"}))
          .stage);
  sim::World later = first;
  while (later.tick() < to_ticks(1.0)) later.step();
  const sim::Scenario scenario =
      sim::restaged_scenario(first, 0, std::array<const sim::World*, 1>{&later}).scenario;
  EXPECT_THAT(scenario.names, testing::ElementsAre("car_1", "car_2"));
}

}  // namespace
}  // namespace fourway::test
