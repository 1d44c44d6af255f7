#include <fmt/core.h>

#include "autonomy/planner/zone/align_with_spot.h"
#include "autonomy/planner/zone/shuffle_turn.h"
#include "tests/support/fixtures.h"
#include "tests/support/property.h"

namespace fourway::test {
namespace {

using autonomy::Arcs;
using autonomy::HybridAStar;
using autonomy::Progress;

constexpr double kCurvaturePerM = 0.21;

std::vector<Polygon> yard(double width_m) {
  return {{{0, 0}, {60, 0}, {60, width_m}, {0, width_m}}};
}

/// A wall across the yard at x = 30, up to `top_m`.
std::vector<Vec2> wall(double top_m) {
  std::vector<Vec2> points;
  for (int i = 0; 0.2 * i <= top_m; ++i) points.push_back({30.0, 0.2 * i});
  return points;
}

HybridAStar search_past(const std::vector<Vec2>& obstacles) {
  return {std::make_shared<const autonomy::FreeSpace>(vehicross().body, yard(40.0), obstacles),
          {{{10, 10}}, {1.0, 0.0}, {{50, 10}}, kCurvaturePerM, 1.2, 5000}};
}

TEST(HybridAStar, GoesRoundAWallWithItsClearanceInBoundedSlices) {
  const std::vector<Vec2> obstacles = wall(30.0);
  HybridAStar search = search_past(obstacles);
  Progress progress = Progress::kUnderWay;
  for (int before = 0; progress == Progress::kUnderWay; before = search.expansions()) {
    progress = search.advance(100);
    EXPECT_LE(search.expansions() - before, 100);
  }
  ASSERT_EQ(progress, Progress::kDone);
  const CarBody body = vehicross().body;
  const autonomy::PathFollower path({{10, 10}}, search.path(), false);
  double least_m = kInfinity;
  for (const auto& point : path.ahead()) {
    for (const Vec2 obstacle : obstacles)
      least_m = std::min(least_m, body.footprint(point.pose).distance_m(obstacle));
  }
  EXPECT_GT(least_m, 1.1);
  EXPECT_LT(distance(path.ahead().back().pose.position, {50, 10}), 0.1);
}

TEST(HybridAStar, FailsAtOnceWhereThereIsNoWay) {
  HybridAStar search = search_past(wall(40.0));
  EXPECT_EQ(search.advance(100), Progress::kFailed);
}

TEST(ShuffleTurn, TakesMoreStrokesOnANarrowerRoadAndStaysOnIt) {
  const auto strokes = [](double width_m) {
    const autonomy::FreeSpace road(vehicross().body, yard(width_m), {});
    const Pose start{{30.0, 1.8}};
    const Arcs arcs = autonomy::plan_shuffle_turn(road, start, {{27.0, width_m - 1.8}, {-1.0, 0.0}},
                                                  kCurvaturePerM, 1.0)
                          .value_or(Arcs{});
    const autonomy::PathFollower path(start, arcs, false);
    for (const auto& point : path.ahead())
      EXPECT_NEAR(point.pose.position.y, width_m / 2.0, width_m / 2.0);
    EXPECT_LT(autonomy::end_of(start, arcs).direction.x, -0.9);
    return arcs.size();
  };
  EXPECT_EQ(strokes(14.0), 1U);
  EXPECT_EQ(strokes(9.0), 3U);
  EXPECT_GT(strokes(6.0), 3U);
}

TEST(Skeleton, RunsDownTheMiddleWithItsSafetyRadii) {
  const std::vector<autonomy::Skeleton::Node> nodes =
      autonomy::Skeleton(yard(20.0), {}, 2.0).nodes();
  EXPECT_GT(nodes.size(), 30U);
  for (const autonomy::Skeleton::Node& node : nodes) {
    if (std::abs(node.position.x - 30.0) > 15.0) continue;
    EXPECT_NEAR(node.position.y, 10.0, 1.0);
    EXPECT_NEAR(node.safety_radius_m, 10.0, 1.0);
  }
}

TEST(Skeleton, AimsStraightAtAGoalInSightAndOtherwiseForTheGap) {
  EXPECT_EQ(autonomy::Skeleton(yard(40.0), {}, 2.0).aim_point({10, 10}, {50, 10}, 2.0),
            (Vec2{50, 10}));
  const Vec2 aim = autonomy::Skeleton(yard(40.0), wall(28.0), 2.0)
                       .aim_point({10, 10}, {50, 10}, 2.0)
                       .value_or(Vec2{});
  EXPECT_TRUE(aim.x < 30.0 && aim.y > 14.0) << aim.x << ", " << aim.y;
  EXPECT_EQ(autonomy::Skeleton(yard(40.0), wall(38.0), 2.0).aim_point({10, 10}, {50, 10}, 2.0),
            std::nullopt);
}

TEST(AlignWithSpot, FollowsThePapersQuadrants) {
  const auto move = [](double bearing_deg, double offset_deg) {
    return autonomy::align_with_spot(
        {}, {direction_of(radians(bearing_deg)) * 5.0, direction_of(radians(offset_deg))});
  };
  const auto is = [&](double bearing_deg, double offset_deg, bool is_reverse, double yaw_deg) {
    const auto found = move(bearing_deg, offset_deg);
    return found && found->is_reverse == is_reverse &&
           std::abs(degrees(found->yaw_rate_radps) - yaw_deg) < 1e-6;
  };
  EXPECT_FALSE(move(10, -10));
  EXPECT_TRUE(is(30, 10, false, 30));
  EXPECT_TRUE(is(20, 40, false, 40));
  EXPECT_TRUE(is(90, 0, true, 90));
  EXPECT_TRUE(is(-60, -120, false, -120));
  EXPECT_TRUE(is(170, 10, true, 0));
}

TEST(Parking, FromAnyReachablePoseEndsWithinThirtyCentimetresAndFiveDegrees) {
  check_property(20, [] {
    const double along_m = any_between(-36.0, -11.0);
    const double left_m = any_between(-15.0, 40.0);
    const double turn_deg = any_between(-180.0, 180.0);
    const auto seed = static_cast<std::uint64_t>(any_between(1.0, 1001.0));
    Pose parked;
    const Drive run = drive(
        request_for(
            "zones/spot_comes_free", seed, "default",
            {fmt::format(R"(start={{"at": "spot", "along_m": {}, "left_m": {}, "turn_deg": {}}})",
                         along_m, left_m, turn_deg),
             R"(mission.checkpoints=["4.3.2"])", "events=[]",
             R"(obstacles=[{"kind": "parked_car", "at": "spot", "along_m": -2.3, "left_m": -3.7, "count": 2, "step_left_m": 7.4}])"}),
        [&](const tools::Session& session) {
          parked = node_at(*session.world().stage().map, "4.3.2")
                       .pose.to_local(session.world().robot().car.pose.advanced(3.5));
        });
    RC_ASSERT(run.is_clean());
    RC_ASSERT(norm(parked.position) < 0.3);
    RC_ASSERT(std::abs(degrees(parked.heading_rad())) < 5.0);
  });
}

}  // namespace
}  // namespace fourway::test
