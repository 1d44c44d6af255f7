#include "tools/search/climber.h"

#include <gmock/gmock.h>

#include "tools/search/surrogate.h"

namespace fourway::tools {
namespace {

const std::vector<Dimension>& dimensions() {
  static const std::vector<Dimension> kAll{{}, {}, {}, {}, {}, {"kind", 4, false}, {"count", 20}};
  return kAll;
}

/// It fails at one random point in about 2,000. Two of the dimensions do not matter.
double margin_at(const Point& point) {
  const double away = std::abs(point[0] - 0.3) + (1.0 - point[1]) + point[6];
  return (away + (level_of(point[5], 4) == 2 ? 0.0 : 0.3) - 0.18) / 3.0;
}

int runs_to_failure(std::uint64_t seed, double Margins::*aim, Candidate (Climber::*choose)()) {
  Climber climber(dimensions(), Rng(seed));
  for (int runs = 1;; ++runs) {
    const Candidate candidate = (climber.*choose)();
    Margins margins;
    margins.*aim = margin_at(candidate.point);
    if (margins.*aim <= 0.0) return runs;
    climber.note(candidate, margins);
  }
}

int median_runs(double Margins::*aim, Candidate (Climber::*choose)()) {
  std::vector<int> runs;
  for (std::uint64_t seed = 1; seed <= 11; ++seed)
    runs.push_back(runs_to_failure(seed, aim, choose));
  std::sort(runs.begin(), runs.end());
  return runs[runs.size() / 2];
}

TEST(Climber, FindsARareFailureOfEitherSortFarSoonerThanChance) {
  const int by_chance = median_runs(&Margins::contact, &Climber::at_random);
  EXPECT_LT(10 * median_runs(&Margins::contact, &Climber::propose), by_chance);
  EXPECT_LT(10 * median_runs(&Margins::wait, &Climber::propose), by_chance);
}

TEST(Climber, NeverRepeatsARunEvenWithNothingToVary) {
  const std::vector<Dimension> few{{"side", 2, false}};
  for (const std::span<const Dimension> space : {std::span(few), std::span(few).first(0)}) {
    Climber climber(space, Rng(1));
    std::vector<Candidate> made;
    for (int i = 0; i < 60; ++i) {
      const Candidate candidate = climber.propose();
      EXPECT_THAT(made, testing::Not(testing::Contains(candidate)));
      made.push_back(candidate);
      climber.note(candidate, {0.5, 1.0});
    }
  }
}

TEST(Surrogate, FollowsATrendAndDoubtsWhereItHasNotBeen) {
  const std::vector<Dimension> line(1);
  const Surrogate surrogate(line, {{0.0}, {0.1}, {0.2}, {0.3}}, std::array{9.0, 3.0, 2.9, 1.0});
  EXPECT_GT(surrogate.at({0.05}).mean, 0.2);
  EXPECT_LT(surrogate.at({0.4}).mean, surrogate.at({0.25}).mean);
  EXPECT_GT(surrogate.at({1.0}).deviation, 3.0 * surrogate.at({0.15}).deviation);
}

}  // namespace
}  // namespace fourway::tools
