#include "common/math/bearing.h"
#include "common/math/box.h"
#include "common/math/curve.h"
#include "common/math/polygon.h"
#include "common/math/rng.h"
#include "tests/support/property.h"

namespace fourway::test {
namespace {

TEST(Pose, AnArcEndsWhereTheCircleSays) {
  const Pose end = Pose{}.along_arc(5.0 * kPi, 0.1);
  EXPECT_NEAR(distance(end.position, {10.0, 10.0}), 0.0, 1e-12);
  EXPECT_NEAR(end.heading_rad(), kPi / 2.0, 1e-12);
  EXPECT_NEAR(norm(end.along_arc(-5.0 * kPi, 0.1).position), 0.0, 1e-12);
}

TEST(Bearing, IsWithinAHundredthOfADegree) {
  check_property(500, [] {
    const double heading_rad = any_between(0.001, 2.0 * kPi - 0.001);
    RC_ASSERT(std::abs(360.0 * coarse_turns(direction_of(heading_rad) * 7.0) -
                       degrees(heading_rad)) < 0.01);
  });
}

TEST(Box, TheAxisGapTellsApartFromOverlapping) {
  const Box box{{}, 2.0, 1.0};
  EXPECT_DOUBLE_EQ(axis_gap_m(box, {{{5.0, 0.0}}, 2.0, 1.0}), 1.0);
  EXPECT_LT(axis_gap_m(box, {{{2.5, 0.0}, direction_of(1.0)}, 2.0, 1.0}), 0.0);
  EXPECT_DOUBLE_EQ(box.distance_m({5.0, 5.0}), 5.0);
}

TEST(Polygon, KnowsItsInsideWhicheverWayItRuns) {
  Polygon notched{{0, 0}, {10, 0}, {10, 10}, {5, 3}, {0, 10}};
  for (const bool is_first_way : {true, false}) {
    EXPECT_EQ(is_anticlockwise(notched), is_first_way);
    EXPECT_DOUBLE_EQ(signed_distance_m(notched, {5, 1}), -1.0);
    EXPECT_GT(signed_distance_m(notched, {5, 6}), 0.0);
    std::reverse(notched.begin(), notched.end());
  }
  EXPECT_FALSE(crosses_itself(notched));
  EXPECT_TRUE(crosses_itself(Polygon{{0, 0}, {10, 10}, {10, 0}, {0, 10}}));
  EXPECT_EQ(convex_hull(notched).size(), 4U);
}

TEST(Curve, ProjectingUndoesPlacing) {
  std::vector<Vec2> circle;
  for (int step = 0; step <= 270; ++step) circle.push_back(direction_of(radians(step)) * 20.0);
  const Curve curve(circle);
  EXPECT_NEAR(curve.curvature_at(40.0), 1.0 / 20.0, 2e-3);
  check_property(200, [&] {
    const double along_m = any_between(2.0, 90.0);
    const double left_m = any_between(-6.0, 6.0);
    const CurvePosition at = curve.project(curve.pose_at(along_m).to_world(Vec2{0.0, left_m}));
    RC_ASSERT(std::abs(at.along_m - along_m) < 0.02 && std::abs(at.left_m - left_m) < 0.02 &&
              at.is_abreast());
  });
}

TEST(Rng, StreamsAreIndependentAndRepeatable) {
  EXPECT_EQ(Rng::derive(7, Stream::kSick, 1).next(), Rng::derive(7, Stream::kSick, 1).next());
  EXPECT_NE(Rng::derive(7, Stream::kSick, 1).next(), Rng::derive(7, Stream::kSick, 2).next());
  EXPECT_NE(Rng::derive(7, Stream::kSick, 1).next(), Rng::derive(7, Stream::kTour, 1).next());
  // SplitMix64's published first output for a seed of 0.
  EXPECT_EQ(Rng(0).next(), 0xE220A8397B1DCDAFU);
}

TEST(Rng, NormalDrawsHaveTheirSpread) {
  Rng rng(1);
  double sum = 0.0;
  double squares = 0.0;
  constexpr int kDraws = 100'000;
  for (int i = 0; i < kDraws; ++i) {
    const double value = rng.normal(2.0);
    sum += value;
    squares += square(value);
  }
  EXPECT_NEAR(sum / kDraws, 0.0, 0.03);
  EXPECT_NEAR(std::sqrt(squares / kDraws), 2.0, 0.03);
}

TEST(Hasher, EveryByteOfBulkDataMatters) {
  std::vector<std::byte> bytes(150);
  const auto hash = [&] {
    Hasher hasher;
    hasher.add_bytes(bytes);
    return hasher.value();
  };
  const std::uint64_t plain = hash();
  for (std::byte& byte : bytes) {
    byte = std::byte{0x80};
    EXPECT_NE(hash(), plain);
    byte = {};
  }
}

}  // namespace
}  // namespace fourway::test
