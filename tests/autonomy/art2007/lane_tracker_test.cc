#include "autonomy/art2007/lane_tracker.h"

#include <gtest/gtest.h>

#include "tests/support/tracking_experiments.h"

namespace fourway::test {
namespace {

class LaneTrackerTest : public testing::Test {
 public:
  /// Something that closes at 5 m/s from `from_m`.
  void feed(double from_m, int frames) {
    for (int frame = 0; frame < frames; ++frame, now += 2)
      tracker.update(from_m - 0.5 * frame, now);
  }

  autonomy::art2007::LaneTracker tracker;
  Tick now = 0;
};

TEST_F(LaneTrackerTest, IsWaryUntilItHasARate) {
  EXPECT_EQ(tracker.time_to_collision_s(), kInfinity);
  feed(50.0, 2);
  EXPECT_EQ(tracker.time_to_collision_s(), 0.0);
  feed(49.0, 9);
  EXPECT_NEAR(tracker.time_to_collision_s(), 9.0, 1e-9);
}

TEST_F(LaneTrackerTest, IgnoresOneWildFrameButNotANewCar) {
  feed(50.0, 10);
  feed(20.0, 1);
  feed(44.5, 1);
  EXPECT_NEAR(tracker.rate_mps().value_or(0.0), -5.0, 1e-9);
  feed(20.0, 2);
  EXPECT_EQ(tracker.distance_m(), 19.5);
  EXPECT_EQ(tracker.rate_mps(), std::nullopt);
}

/// Returns how many samples were between the two distances.
int expect_tracked(const std::vector<TrackerSample>& samples, double from_m, double to_m,
                   double rate_error_mps) {
  int count = 0;
  for (const TrackerSample& sample : samples) {
    if (sample.true_distance_m < from_m || sample.true_distance_m > to_m) continue;
    EXPECT_NEAR(sample.distance_m.value_or(kInfinity), sample.true_distance_m, 1.5)
        << sample.time_s;
    EXPECT_NEAR(sample.rate_mps.value_or(kInfinity), sample.true_rate_mps, rate_error_mps)
        << sample.time_s;
    ++count;
  }
  return count;
}

TEST(PaperFigures, Figure9AnOncomingCarAtNineMetresASecondIsTrackedFromSixtyMetres) {
  const std::vector<TrackerSample> samples = track_oncoming_car();
  EXPECT_GT(expect_tracked(samples, 5.0, 60.0, 0.5), 55);
  EXPECT_NEAR(samples.back().true_rate_mps, -9.0, 0.01);
}

TEST(PaperFigures, Figure10APassIsSeenByTheForwardTrackerAndThenTheRearOne) {
  const PassSamples samples = track_pass();
  // The ten-frame queue lags by half a second, which shows while our car speeds up.
  EXPECT_GT(expect_tracked(samples.forward, 2.0, 55.0, 1.2), 100);
  EXPECT_GT(expect_tracked(samples.backward, 4.0, 55.0, 1.2), 50);
  EXPECT_LT(samples.forward.back().time_s, samples.backward.front().time_s);
}

}  // namespace
}  // namespace fourway::test
