#include "autonomy/navigator/precedence.h"

#include <gmock/gmock.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

/// Area C's all-way stop, with a car at every other line since `arrived`.
int count_before(Tick arrived, Tick we_stopped) {
  const RoadMap map = shipped_map("area_c");
  const NodeId ours = id_at(map, "3.1.13");
  autonomy::WorldModel model;
  model.tick = arrived;
  for (const NodeId stop :
       map.intersections[map.nodes[ours].intersection.value_or(IntersectionId{})].stops)
    model.objects.push_back(
        {{}, autonomy::ObjectClass::kVehicle, {map.nodes[stop].pose.advanced(-2.5), 2.3, 0.9}});
  autonomy::Precedence precedence;
  precedence.watch(map, ours, model);
  return precedence.count_before(map, ours, we_stopped);
}

TEST(Precedence, GoesByArrivalAndOnATieToTheOneOnTheRight) {
  EXPECT_EQ(count_before(100, 200), 3);
  EXPECT_EQ(count_before(200, 100), 0);
  EXPECT_EQ(count_before(100, 100), 1);
}

}  // namespace
}  // namespace fourway::test
