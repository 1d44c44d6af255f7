#include <gmock/gmock.h>

#include "common/road/lane_spline.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

double tightest_radius_m(const Curve& curve) {
  double curvature = 1e-9;
  for (std::size_t i = 0; i < curve.size(); ++i)
    curvature = std::max(curvature, std::abs(curve.curvature_at(curve.along_m(i))));
  return 1.0 / curvature;
}

double least_oncoming_spacing_m(const RoadMap& map) {
  double least_m = kInfinity;
  for (const Lane& lane : map.lanes) {
    for (const LaneSection& section : lane.sections) {
      if (section.left.neighbour && section.left.neighbour->is_oncoming)
        least_m = std::min(least_m, section.left.neighbour->spacing_m);
    }
  }
  return least_m;
}

const Lane& lane_named(const RoadMap& map, std::string_view name) {
  std::size_t index = 0;
  while (map.lane_name(static_cast<LaneId>(index)) != name) ++index;
  return map.lanes[static_cast<LaneId>(index)];
}

std::optional<ConflictZone> crossing_of(const RoadMap& map, const std::string& ours,
                                        const std::string& theirs) {
  for (const ConflictZone& crossing : lane_named(map, ours).crossings) {
    if (map.lane_name(crossing.theirs.lane) == theirs) return crossing;
  }
  return std::nullopt;
}

TEST(LaneSpline, AStraightStaysStraightBesideACorner) {
  const Curve curve = lane_centre_line(std::vector<Vec2>{{0, 0}, {100, 0}, {108, 8}, {108, 100}});
  for (int along_m = 0; along_m <= 100; ++along_m)
    EXPECT_NEAR(curve.point_at(along_m).y, 0.0, 0.01);
  EXPECT_GT(tightest_radius_m(curve), kTightestLaneRadiusM);
}

TEST(LaneSpline, WaypointsOnACircleGiveThatCircle) {
  std::vector<Vec2> waypoints;
  for (int step = 0; step <= 12; ++step)
    waypoints.push_back(direction_of(radians(20.0 * step)) * 60.0);
  const Curve curve = lane_centre_line(waypoints);
  for (int along_m = 65; along_m < 185; ++along_m)
    EXPECT_NEAR(norm(curve.point_at(along_m)), 60.0, 0.1);
}

TEST(LaneSpline, ASharpCornerBetweenLongChordsIsDrivableAndStaysNearThem) {
  const Curve curve = lane_centre_line(std::vector<Vec2>{{0, 0}, {104, 0}, {104, 104}});
  EXPECT_GT(tightest_radius_m(curve), 0.9 * kTightestLaneRadiusM);
  EXPECT_LT(curve.project({104, 0}).distance_m, 0.5);
  for (const Vec2 point : curve.points())
    EXPECT_LT(std::min(std::abs(point.y), std::abs(point.x - 104.0)), 2.5);
}

TEST(RoadMap, LanesWhoseWaypointsDoNotPairUpAreKeptApart) {
  const RoadMap map = map_of_lanes(
      {{{0, 0}, {60, 0}, {110, 30}}, {{108, 33.4}, {84, 18.8}, {59, 4}, {45, 3.9}, {0, 3.9}}});
  EXPECT_GT(least_oncoming_spacing_m(map), 3.45);
}

TEST(RoadMap, OppositeLanesSurveyedOnOneLineAreSeparatedToTheirOwnSides) {
  const RoadMap map = map_of_lanes({{{0, 0}, {50, 0}, {100, 0}}, {{100, -0.3}, {0, 0.2}}});
  EXPECT_GT(least_oncoming_spacing_m(map), 3.45);
  EXPECT_LT(map.lanes[LaneId{0}].centre.point_at(50.0).y,
            map.lanes[LaneId{1}].centre.point_at(50.0).y);
}

TEST(RoadMap, CoincidentPointsAndOnePointLanesLoad) {
  const RoadMap map = map_of_lanes({{{0, 0}, {0, 0}, {30, 0}, {30, 0}}, {{50, 50}}});
  EXPECT_NEAR(map.lanes[LaneId{0}].centre.length_m(), 30.0, 0.01);
  EXPECT_TRUE(std::isfinite(map.lanes[LaneId{1}].polygon(0)[2].x));
}

TEST(RoadMap, NeighboursKnowTheirDirectionAndTheirPolygonsMeet) {
  const RoadMap map = shipped_map("proving_ground");
  const Lane& eastbound = lane_named(map, "1.1");
  const Neighbour oncoming = eastbound.section_at(100.0).left.neighbour.value_or(Neighbour{});
  EXPECT_TRUE(oncoming.is_oncoming);
  const Lane& westbound = map.lanes[oncoming.abreast.lane];
  EXPECT_LT(distance(eastbound.edge_point(eastbound.centre.nearest_sample(100.0), Side::kLeft),
                     westbound.edge_point(westbound.centre.nearest_sample(oncoming.abreast.along_m),
                                          Side::kLeft)),
            0.6);
  const LaneSection& dual = lane_named(map, "3.1").section_at(100.0);
  EXPECT_TRUE(dual.right.neighbour && !dual.right.neighbour->is_oncoming && !dual.left.neighbour);
}

TEST(Junctions, RightOfWayFollowsFromStopsAndTurns) {
  const RoadMap map = shipped_map("area_a");
  EXPECT_EQ(map.intersections.size(), 2U);
  const auto expect = [&](const std::string& ours, const std::string& theirs, ConflictKind kind,
                          RightOfWay right_of_way) {
    const std::optional<ConflictZone> crossing = crossing_of(map, ours, theirs);
    EXPECT_TRUE(crossing && crossing->kind == kind && crossing->right_of_way == right_of_way)
        << ours << " with " << theirs;
  };
  expect("3.1.3>1.1.3", "1.2", ConflictKind::kCross, RightOfWay::kTheirs);
  expect("3.1.3>1.1.3", "1.1", ConflictKind::kMerge, RightOfWay::kTheirs);
  expect("2.1.2>3.1.1", "2.2", ConflictKind::kCross, RightOfWay::kTheirs);
  expect("2.2", "2.1.2>3.1.1", ConflictKind::kCross, RightOfWay::kOurs);
  expect("2.2.4>3.1.1", "2.1.2>3.1.1", ConflictKind::kMerge, RightOfWay::kOurs);
  EXPECT_TRUE(lane_named(map, "1.1.6>2.1.1").crossings.empty());
  EXPECT_EQ(lane_named(map, "1.1.6>2.1.1").turn, Turn::kStraight);
}

TEST(Junctions, AFourWayStopIsOneIntersectionTakenByArrival) {
  const RoadMap map = shipped_map("site_visit");
  ASSERT_EQ(map.intersections.size(), 1U);
  EXPECT_EQ(map.intersections[IntersectionId{0}].stops.size(), 4U);
  for (const Lane& lane : map.lanes) {
    for (const ConflictZone& crossing : lane.crossings)
      EXPECT_EQ(crossing.right_of_way, RightOfWay::kByArrival);
  }
}

void expect_exits_into_one_place_cross(const RoadMap& map) {
  for (const Lane& road : map.lanes) {
    for (const LaneId a : road.feeders) {
      for (const LaneId b : road.feeders) {
        const Lane& first = map.lanes[a];
        const Lane& second = map.lanes[b];
        if (a == b || first.nodes.empty() || second.nodes.empty() ||
            first.nodes.back() != second.nodes.back())
          continue;
        EXPECT_TRUE(crossing_of(map, map.lane_name(a), map.lane_name(b)))
            << map.lane_name(a) << " and " << map.lane_name(b);
      }
    }
  }
}

TEST(RoadMap, DarpasLanesAreDrivableApartAndOnTheirCheckpoints) {
  SKIP_WITHOUT_SHARED();
  for (const std::string name : {"nqe", "uce_final", "sample_rev1.2"}) {
    const RoadMap map = map_from_file(shared_path("maps/darpa/" + name + ".rndf"));
    EXPECT_GT(least_oncoming_spacing_m(map), 3.4) << name;
    for (const Lane& lane : map.lanes) EXPECT_GT(tightest_radius_m(lane.centre), 4.8) << name;
    for (const auto& [number, id] : map.checkpoints) {
      const Node& node = map.nodes[id];
      const double off_m = node.kind == NodeKind::kLane
                               ? distance(node.pose.position, map.pose_at(node.on_lane).position)
                               : 0.0;
      EXPECT_LT(off_m, 1.0) << name << " " << to_string(node.id);
    }
    expect_exits_into_one_place_cross(map);
  }
}

TEST(RouteSearch, ACheckpointTwiceRunningIsALap) {
  const RoadMap map = shipped_map("area_a");
  const NodeId place = id_at(map, "3.1.2");
  const NodeId across = id_at(map, "3.1.1");
  const Mission mission;
  const RouteSearch search(map, mission, {});
  const auto way_m = [&](NodeId from, NodeId to) {
    return length_m(search.between(from, to).value_or(Route{}));
  };
  EXPECT_GT(way_m(place, place), 200.0);
  EXPECT_NEAR(way_m(place, place), way_m(place, across) + way_m(across, place), 0.01);
}

TEST(RouteSearch, TakesTheQuickerWayRatherThanTheShorter) {
  const RoadMap map = shipped_map("area_c");
  Mission mission;
  const auto route_m = [&] {
    return length_m(RouteSearch(map, mission, {})
                        .between(id_at(map, "1.1.1"), id_at(map, "1.1.9"))
                        .value_or(Route{}));
  };
  EXPECT_NEAR(route_m(), 275.0, 2.0);
  mission.speed_limits_mps[AreaId{1}] = 2.0;
  EXPECT_GT(route_m(), 400.0);
}

TEST(RouteSearch, TurnsRoundBeforeABlockageAndChangesLaneWhereItMust) {
  const RoadMap map = shipped_map("proving_ground");
  const Mission mission;
  const std::vector<LanePosition> blocked{node_at(map, "1.1.4").on_lane};
  const RouteSearch search(map, mission, {}, blocked);
  EXPECT_FALSE(search.between(id_at(map, "1.1.1"), id_at(map, "1.1.5")));
  const Route back = search.between(id_at(map, "1.1.1"), id_at(map, "1.2.9")).value_or(Route{});
  EXPECT_EQ(std::count_if(back.begin(), back.end(),
                          [](const Leg& leg) { return leg.kind == LegKind::kUTurn; }),
            1);
  EXPECT_LT(length_m(back), 300.0);
  EXPECT_TRUE(search.between(id_at(map, "3.1.1"), id_at(map, "3.2.4")));
}

TEST(Mission, CountsLapsOfWhatRepeats) {
  const auto laps = [](const std::vector<std::uint32_t>& numbers, std::size_t reached) {
    Mission mission;
    for (const std::uint32_t number : numbers) mission.checkpoints.push_back(NodeId{number});
    return mission.laps_after(reached);
  };
  EXPECT_EQ(laps({1, 2, 1, 2, 1}, 2), 0);
  EXPECT_EQ(laps({1, 2, 1, 2, 1}, 3), 1);
  EXPECT_EQ(laps({1, 2, 1, 2, 9}, 5), 2);
  EXPECT_EQ(laps({1, 2, 3}, 3), 0);
}

}  // namespace
}  // namespace fourway::test
