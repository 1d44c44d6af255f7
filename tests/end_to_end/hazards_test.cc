// Each hazard must be a fair test: it catches a driver who ignores it, and not one who takes care.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/blind_driver.h"
#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

constexpr int kSeeds = 50;

std::vector<std::string> families() {
  std::vector<std::string> names = tools::Library::find().scenario_names();
  std::erase_if(names, [](const std::string& name) { return !name.starts_with("hazards/"); });
  return names;
}

class Hazard : public testing::TestWithParam<std::string> {};

TEST_P(Hazard, CatchesABlindDriverAndLeavesACarefulOneAWay) {
  int caught = 0;
  int contacts = 0;
  int avoidable = 0;
  int arrived = 0;
  for (std::uint64_t seed = 1; seed <= kSeeds; ++seed) {
    const sim::Verdict verdict = drive_blind(request_for(GetParam(), seed));
    caught += verdict.violations.empty() ? 0 : 1;
    contacts += verdict.was_preventable ? 1 : 0;
    avoidable += verdict.was_preventable.value_or(true) ? 1 : 0;
    arrived += verdict.checkpoints_reached == verdict.checkpoints_total ? 1 : 0;
  }
  fmt::print("{}: caught {}, contacts {}, avoidable {}\n", GetParam(), caught, contacts, avoidable);
  if (GetParam().starts_with("hazards/calm_")) {
    EXPECT_EQ(caught, 0);
    EXPECT_EQ(arrived, kSeeds);
  } else {
    EXPECT_GE(caught, kSeeds / 2);
    EXPECT_GE(avoidable, kSeeds * 8 / 10);
  }
}

TEST_P(Hazard, IsGotThroughByOurDriverInEitherCar) {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    tools::RunRequest request = request_for(GetParam(), seed);
    request.vehicle_profile = seed % 2 == 0 ? "sedan" : "vehicross";
    const Drive run = drive(request);
    EXPECT_TRUE(run.report.verdict.passed) << run.scorecard();
  }
}

INSTANTIATE_TEST_SUITE_P(Shipped, Hazard, testing::ValuesIn(families()), [](const auto& family) {
  return family.param.substr(family.param.find('/') + 1);
});

TEST(Hazards, ItIsTheHazardThatCatchesTheBlindDriver) {
  EXPECT_GE(families().size(), 24U);
  for (const std::string& family : families()) {
    for (std::uint64_t seed = 1; seed <= 4; ++seed) {
      const sim::Verdict verdict = drive_blind(
          request_for(family, seed, "default", {"actors=[]", "obstacles=[]", "events=[]"}));
      for (const sim::Violation& violation : verdict.violations)
        ADD_FAILURE() << family << ", seed " << seed << ": " << violation.message;
      EXPECT_EQ(verdict.checkpoints_reached, 1U) << family;
    }
  }
}

TEST(Hazards, ACalmOneFailsADriverWhoStopsForNothing) {
  const char* const pause =
      R"(events=[{"when": {"time_s": 12}, "do": [{"action": "pause"}]}, {"when": {"time_s": 20}, "do": [{"action": "resume"}]}])";
  EXPECT_TRUE(drive(request_for("hazards/calm_person_at_kerb")).is_clean());
  EXPECT_FALSE(drive(request_for("hazards/calm_person_at_kerb", 1, "default", {pause}))
                   .report.verdict.passed);
}

}  // namespace
}  // namespace fourway::test
