#include "sim/world/wrong_map.h"

#include <gtest/gtest.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

TEST(WrongMap, IsOffByUpToItsBoundSmoothlyAndDifferentlyFromPlaceToPlace) {
  const RoadMap truth = shipped_map("area_c");
  for (const std::uint64_t seed : {1U, 2U, 3U}) {
    const RoadMap map = sim::wrong_map(truth, 2.0, seed);
    Bounds shifts_m;
    double largest_m = 0.0;
    double steepest = 0.0;
    auto drawn = map.lanes.begin();
    for (const Lane& lane : truth.lanes) {
      const auto shift_m = [&](std::size_t i) {
        return drawn->centre.points()[i] - lane.centre.points()[i];
      };
      for (std::size_t i = 1; i < lane.centre.size(); ++i) {
        shifts_m.add(shift_m(i));
        largest_m = std::max(largest_m, norm(shift_m(i)));
        steepest = std::max(steepest, distance(shift_m(i), shift_m(i - 1)) / lane.centre.step_m());
      }
      ++drawn;
    }
    EXPECT_LE(largest_m, 2.0);
    EXPECT_GT(largest_m, 1.2);
    EXPECT_GT(norm(shifts_m.size()), 1.5);
    EXPECT_LT(steepest, 0.15);
    for (const Node& node : map.nodes) {
      if (node.kind != NodeKind::kLane) continue;
      EXPECT_TRUE(map.lane_under(node.pose, 0.5).has_value());
    }
  }
}

TEST(WrongMap, IsNeverGivenToARealCar) {
  tools::RunRequest request = request_for("faults/dead_velodyne");
  const auto first_waypoint = [&] {
    return node_at(*set_up(request).briefing->map, "1.1.1").pose.position;
  };
  const Vec2 truth = node_at(shipped_map("proving_ground"), "1.1.1").pose.position;
  EXPECT_NE(first_waypoint(), truth);
  request.is_for_real_car = true;
  EXPECT_EQ(first_waypoint(), truth);
}

}  // namespace
}  // namespace fourway::test
