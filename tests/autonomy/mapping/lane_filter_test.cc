#include "autonomy/mapping/lane_filter.h"

#include <gmock/gmock.h>

#include "autonomy/mapping/believed_map.h"
#include "autonomy/mapping/matching.h"
#include "common/math/rng.h"
#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

using autonomy::LaneFilter;
using autonomy::RoadMark;
using autonomy::RoadSighting;

/// A line along the x axis is seen at every second metre, as far to the north as `offset_m` says.
template <typename Offset>
void drive_east(LaneFilter& filter, int length_m, Offset offset_m) {
  for (int x = 0; x <= length_m; x += 2) {
    filter.pass_time(0.2);
    filter.correct({{1.0 * x, 0.0}, {0.0, 1.0}, offset_m(x), 0.1});
  }
}

TEST(LaneFilter, FollowsAShapeThatTheMapLacksForLongerThanItsKnotsReach) {
  const auto wave_m = [](double x_m) { return 1.0 + 0.8 * std::sin(x_m / 25.0); };
  LaneFilter filter;
  drive_east(filter, 600, wave_m);
  for (int x = 500; x <= 600; x += 5)
    EXPECT_NEAR(filter.shift_m({1.0 * x, 0.0}).y, wave_m(x), 0.1) << x;
}

TEST(LaneFilter, ALineSaysNothingAlongItselfAndFarOffOnlyTheGpsOffsetIsLeft) {
  LaneFilter filter;
  drive_east(filter, 250, [](double) { return 2.0; });
  EXPECT_EQ(filter.shift_m({100.0, 0.0}).x, 0.0);
  EXPECT_GT(filter.gps_offset_m().y, 1.4);
  EXPECT_NEAR(filter.shift_m({100.0, 2000.0}).y, filter.gps_offset_m().y, 0.01);
  EXPECT_GT(filter.spread_m2({100.0, 0.0})[0].x, 1.0);
  EXPECT_LT(filter.spread_m2({100.0, 0.0})[1].y, 0.1);
}

TEST(LaneFilter, RejectsAnOutlierUnlessItHasComeToDoubtItself) {
  LaneFilter filter;
  drive_east(filter, 60, [](double) { return 0.5; });
  const autonomy::LineOffset outlier{{60.0, 0.0}, {0.0, 1.0}, 2.0, 0.1};
  EXPECT_FALSE(filter.correct(outlier));
  EXPECT_NEAR(filter.shift_m(outlier.place).y, 0.5, 0.02);
  for (int i = 0; i < 5; ++i) filter.doubt();
  EXPECT_TRUE(filter.correct(outlier));
}

TEST(LaneFilter, TellsACameraThatIsTurnedFromARoadThatIs) {
  constexpr double kYawRad = radians(1.5);
  LaneFilter filter;
  for (int x = 0; x < 200; x += 2) {
    for (const double ahead_m : {5.0, 12.0, 20.0})
      filter.correct({{x + ahead_m, 0.0}, {0.0, 1.0}, kYawRad * ahead_m, 0.1, 0.0, ahead_m});
  }
  EXPECT_NEAR(filter.camera_yaw_rad(), kYawRad, radians(0.2));
  EXPECT_NEAR(filter.shift_m({210.0, 0.0}).y, 0.0, 0.06);
}

TEST(LaneFilter, AfterALongRoadWithOneLineItStillPlacesAStopLine) {
  constexpr double kHeightM = 2.2;
  const auto stop_line_at = [](double x_m, double ahead_m) {
    return autonomy::LineOffset{{x_m + ahead_m, 0.0},      {1.0, 0.0}, 0.0, 0.3, 0.0, 0.0,
                                square(ahead_m) / kHeightM};
  };
  LaneFilter filter;
  for (const double ahead_m : {14.0, 11.0, 8.0, 5.0}) filter.correct(stop_line_at(0.0, ahead_m));
  Rng rng = Rng::derive(1, Stream::kDaylight);
  double x_m = 0.0;
  for (; x_m < 3000.0; x_m += 3.0) {
    filter.pass_time(0.5);
    for (const double ahead_m : {5.0, 12.0, 20.0}) {
      const double error_m = rng.uniform(-0.05, 0.05);
      filter.correct({{x_m + ahead_m, 0.0},
                      {0.0, 1.0},
                      error_m,
                      0.15,
                      0.0,
                      ahead_m,
                      ahead_m * (1.9 + error_m) / kHeightM});
    }
  }
  EXPECT_NEAR(filter.surprise_m(stop_line_at(x_m, 10.0)), 0.0, 0.5);
}

TEST(LaneFilter, ACarThatStandsFollowsTheGpsButDoesNotSlideAlongTheRoad) {
  LaneFilter filter;
  for (int look = 0; look < 120; ++look) {
    const double drift_m = 0.01 * look;
    filter.pass_time(0.5);
    filter.look_from({});
    filter.correct({{5.0, 2.0}, {0.0, 1.0}, drift_m, 0.1});
    filter.correct({{5.0, -2.0}, unit({0.04, 1.0}), drift_m + 0.15, 0.1});
  }
  EXPECT_NEAR(filter.shift_m({5.0, 0.0}).y, 1.2, 0.2);
  EXPECT_NEAR(filter.shift_m({5.0, 0.0}).x, 0.0, 0.8);
  EXPECT_GT(filter.sigma_along_m({}), 1.0);
}

/// On a two-way road with a double yellow line, which truly lies `left_m` from where the map has
/// it.
class Matching : public testing::Test {
 protected:
  RoadSighting sighting(double left_m,
                        std::initializer_list<std::pair<RoadMark::Kind, double>> lines) const {
    RoadSighting seen{0, Frame3::leaning(start_, 1.8, 0.0, 0.0), {}};
    for (const auto& [kind, from_centre_m] : lines) {
      for (const double ahead_m : {5.0, 8.0, 11.0})
        seen.marks.push_back({kind, start_.to_world(Pose{{ahead_m, from_centre_m + left_m}}), 3.0});
    }
    return seen;
  }
  [[nodiscard]] double left_of_start_m(const RoadMap& moved) const {
    return start_.to_local(node_at(moved, "1.1.2").pose.position).y;
  }

  tools::Setup setup_ = set_up(request_for("behaviours/follow"));
  RoadMap map_ = shipped_map("proving_ground");
  Pose start_ = node_at(map_, "1.1.2").pose;
};

TEST_F(Matching, FindsTheRoadHalfALaneAwayEitherWayAndLeavesAStrayMarkOut) {
  for (const double left_m : {-2.0, 2.0}) {
    RoadSighting seen = sighting(left_m, {{RoadMark::Kind::kYellow, 2.0},
                                          {RoadMark::Kind::kKerb, -2.4},
                                          {RoadMark::Kind::kKerb, 6.4}});
    seen.marks.push_back({RoadMark::Kind::kWhite, start_.to_world(Pose{{7.0, left_m}}), 2.0});
    LaneFilter filter;
    EXPECT_EQ(autonomy::match_marks(map_, seen, filter).size(), 9U);
    EXPECT_NEAR(cross(start_.direction, filter.shift_m(start_.ahead(8.0))), left_m, 0.12);
  }
}

TEST_F(Matching, OneStopLineIsEnoughToPutRightTwoMetresAlongTheRoad) {
  const Pose line = std::find_if(map_.nodes.begin(), map_.nodes.end(), [](const Node& node) {
                      return node.is_stop;
                    })->pose;
  for (const double ahead_m : {-2.0, 2.0}) {
    const RoadMark paint{
        RoadMark::Kind::kWhite, {line.ahead(ahead_m), left_of(line.direction)}, 2.9};
    const RoadSighting seen{0, Frame3::leaning(line.advanced(-7.0), 1.8, 0.0, 0.0), {paint}};
    LaneFilter filter;
    EXPECT_EQ(autonomy::match_marks(map_, seen, filter).size(), 1U);
    EXPECT_NEAR(dot(line.direction, filter.shift_m(line.position)), ahead_m, 0.5);
  }
}

TEST_F(Matching, AKerbThatCouldBeEitherTeachesNothing) {
  const RoadMap lane = map_of_lanes({{{0, 0}, {50, 0}, {100, 0}}});
  const Pose middle = lane.lanes.begin()->centre.pose_at(40.0);
  for (const auto& [left_m, matched] : {std::pair{0.0, 0U}, {1.8, 2U}}) {
    RoadSighting seen{0, Frame3::leaning(middle, 1.8, 0.0, 0.0), {}};
    for (const double ahead_m : {5.0, 8.0})
      seen.marks.push_back({RoadMark::Kind::kKerb, middle.to_world(Pose{{ahead_m, left_m}}), 3.0});
    LaneFilter filter;
    EXPECT_EQ(autonomy::match_marks(lane, seen, filter).size(), matched) << left_m;
  }
}

TEST_F(Matching, TheWayOutOfAZoneIsMidwayBetweenItsKerbsHoweverWideItIs) {
  const RoadMap map = shipped_map("area_b");
  const Pose way = node_at(map, "34.0.6").pose.advanced(9.0);
  const auto learnt_left_m = [&](std::initializer_list<double> kerbs_m) {
    RoadSighting seen{0, Frame3::leaning(way.advanced(-12.0), 1.8, 0.0, 0.0), {}};
    for (const double left_m : kerbs_m)
      seen.marks.push_back({RoadMark::Kind::kKerb, way.to_world(Pose{{0.0, left_m}}), 3.0});
    LaneFilter filter;
    autonomy::match_marks(map, seen, filter);
    return cross(way.direction, filter.shift_m(way.position));
  };
  EXPECT_NEAR(learnt_left_m({1.3 - 2.1, 1.3 + 2.1}), 1.3, 0.1);
  EXPECT_NEAR(learnt_left_m({-1.3 - 3.9, -1.3 + 3.9}), -1.3, 0.1);
  EXPECT_EQ(learnt_left_m({2.0}), 0.0);
  EXPECT_EQ(learnt_left_m({2.0, 3.0}), 0.0);
}

TEST_F(Matching, ACornerBetweenSegmentsIsMidwayBetweenItsKerbsButAJunctionIsNot) {
  const RoadMap map = shipped_map("area_a");
  const auto learnt_left_m = [&](const char* from, const char* to) {
    const auto link = std::find_if(map.lanes.begin(), map.lanes.end(), [&](const Lane& lane) {
      return lane.nodes.size() == 2 && &map.nodes[lane.nodes[0]] == &node_at(map, from) &&
             &map.nodes[lane.nodes[1]] == &node_at(map, to);
    });
    const Pose way = link->centre.pose_at(link->centre.length_m() / 2.0);
    RoadSighting seen{0, Frame3::leaning(way.advanced(-8.0), 1.8, 0.0, 0.0), {}};
    // The oncoming lane is 4 m to the left, and both are 1 m further left than the map has them.
    for (const double left_m : {3.0 - 5.0, 3.0 + 5.0})
      seen.marks.push_back({RoadMark::Kind::kKerb, way.to_world(Pose{{0.0, left_m}}), 3.0});
    LaneFilter filter;
    autonomy::match_marks(map, seen, filter);
    return cross(way.direction, filter.shift_m(way.position));
  };
  EXPECT_NEAR(learnt_left_m("1.1.6", "2.1.1"), 1.0, 0.2);
  EXPECT_EQ(learnt_left_m("2.1.2", "3.1.1"), 0.0);
}

TEST_F(Matching, TheLineThatClosesASpotSaysHowFarInItIs) {
  const RoadMap map = shipped_map("area_b");
  const Pose end = node_at(map, "34.2.2").pose;
  const RoadMark head{RoadMark::Kind::kWhite, {end.ahead(1.6), left_of(end.direction)}, 3.0};
  LaneFilter filter;
  autonomy::match_marks(map, {0, Frame3::leaning(end.advanced(-7.0), 1.8, 0.0, 0.0), {head}},
                        filter);
  EXPECT_NEAR(dot(end.direction, filter.shift_m(end.position)), 1.0, 0.25);
}

TEST_F(Matching, TheBelievedMapMovesAndAnEarlierCopyDoesNot) {
  const RoadSighting seen = sighting(1.0, {{RoadMark::Kind::kYellow, 2.0}});
  autonomy::BelievedMap believed(setup_.briefing);
  believed.update(seen);
  const autonomy::BelievedMap copy = believed;
  const double first_m = left_of_start_m(*copy.briefing().map);
  EXPECT_NEAR(first_m, 1.0, 0.15);
  for (int i = 0; i < 5; ++i) believed.update(sighting(1.2, {{RoadMark::Kind::kYellow, 2.0}}));
  EXPECT_GT(left_of_start_m(*believed.briefing().map), first_m + 0.05);
  EXPECT_EQ(left_of_start_m(*copy.briefing().map), first_m);
  EXPECT_EQ(left_of_start_m(*setup_.briefing->map), 0.0);
  const auto on = believed.briefing().map->lane_under(start_.to_world(Pose{{0.0, 1.2}}), 0.3);
  EXPECT_TRUE(on.has_value());
}

TEST(RoadMarks, PointsInALineAreJoinedAndScatteredOnesAreNot) {
  std::vector<Vec2> points{{3.0, 5.0}, {4.0, -3.0}, {4.5, -4.0}};
  for (int i = 0; i < 24; ++i) points.push_back(Vec2{0.2, 0.15} * i);
  const std::vector<RoadMark> marks = autonomy::join_into_marks(points, RoadMark::Kind::kWhite);
  ASSERT_EQ(marks.size(), 2U);
  for (const RoadMark& mark : marks) {
    EXPECT_NEAR(cross(mark.middle.direction, {0.8, 0.6}), 0.0, 1e-9);
    EXPECT_NEAR(mark.length_m, 2.75, 0.26);
  }
}

}  // namespace
}  // namespace fourway::test
