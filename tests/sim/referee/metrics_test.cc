#include <gtest/gtest.h>

#include "tests/sim/referee/puppet.h"

namespace fourway::test {
namespace {

TEST(Metrics, GiveTheWorstOfEach) {
  Puppet puppet = on_the_straight();
  puppet.with(sim::BodyKind::kParkedCar, {44.7, 0})
      .to({20, 0}, 5.0)
      .to({30, 0}, 4.0)
      .scene.braking = {{sim::BodyId{9}, 1.5}};
  const sim::Metrics metrics = puppet.to({31, 0}, 4.0).verdict().metrics;
  EXPECT_NEAR(metrics.least_gap_m, 9.0, 0.01);
  EXPECT_NEAR(metrics.least_time_to_collision_s, 9.0 / 4.0, 0.06);
  EXPECT_NEAR(metrics.hardest_braking_mps2, 1.0 / 0.25, 1e-6);
  EXPECT_NEAR(metrics.hardest_jerk_mps3, 1.0 / 0.25 / 0.25, 1e-6);
  EXPECT_EQ(metrics.hardest_forced_braking_mps2, 1.5);
}

TEST(Metrics, CountTheTimeOffTheLanesCentre) {
  const auto off_percent = [](Puppet& puppet) {
    return puppet.verdict().metrics.off_centre_percent;
  };
  EXPECT_EQ(off_percent(on_the_straight().to({40, 0.2}).to({80, 0.2})), 0.0);
  EXPECT_NEAR(off_percent(on_the_straight().to({40, 0}).to({60, 0.6}).to({100, 0.6}).wait(60)),
              51.0, 2.0);
}

TEST(Score, DrivingOnNeverCostsPoints) {
  std::vector<sim::Violation> violations;
  for (std::size_t reached = 1; reached <= 10; ++reached) {
    const double before = sim::score_of(reached - 1, 10, violations);
    sim::Violation violation;
    violation.rule = sim::Rule::kSeparation;
    violation.leg = reached - 1;
    violations.insert(violations.end(), 5, violation);
    EXPECT_GT(sim::score_of(reached, 10, violations), before);
  }
  EXPECT_DOUBLE_EQ(sim::score_of(10, 10, {}), 100.0);
  EXPECT_LT(sim::score_of(10, 10, violations), 20.0);
}

}  // namespace
}  // namespace fourway::test
