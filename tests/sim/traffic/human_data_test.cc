#include <gtest/gtest.h>

#include "tests/support/human_experiments.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

void expect_alike(const Spreads& spreads, double share) {
  for (const double percent : {5.0, 25.0, 50.0, 75.0, 95.0}) {
    const double recorded = percentile(spreads.recorded, percent);
    EXPECT_NEAR(percentile(spreads.simulated, percent), recorded, share * recorded) << percent;
  }
}

TEST(HumanData, TimeGapsAreSpreadAsOnInterstate80) {
  SKIP_WITHOUT_SHARED();
  const Spreads gaps_s = time_gaps_s();
  expect_alike(gaps_s, 0.12);
  EXPECT_GT(gaps_s.simulated.front(), 0.0);
}

TEST(HumanData, PeopleWalkAsInZurichAndChangchun) {
  SKIP_WITHOUT_SHARED();
  expect_alike(walking_speeds_mps(), 0.06);
}

TEST(HumanData, HalfOfTheDriversTakeTheCriticalGap) {
  for (const Movement& movement : movements()) {
    EXPECT_LT(fraction_accepting(movement, movement.critical_s - 0.4), 0.5) << movement.name;
    EXPECT_GT(fraction_accepting(movement, movement.critical_s + 0.4), 0.5) << movement.name;
  }
}

}  // namespace
}  // namespace fourway::test
