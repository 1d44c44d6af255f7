#include "tools/report/belief.h"

#include <gmock/gmock.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

using testing::ElementsAre;

tools::Belief belief_after(double time_s, const std::string& actor) {
  tools::Session session(
      set_up(request_for("behaviours/follow", 1, "default", {"cars=[" + actor + "]"})));
  while (session.world().tick() < to_ticks(time_s)) session.step();
  const sim::Body& other = *session.world().find_body(session.world().cast().front().second);
  return belief_about(session, other, {"m/s", 1.0});
}

TEST(Belief, PutsATrackBesideTheTruth) {
  const tools::Belief belief =
      belief_after(5.0, R"({"name": "lead", "at": "1.1.1", "along_m": 25, "speed_mps": 4})");
  EXPECT_EQ(belief.name, "lead");
  ASSERT_EQ(belief.rows.size(), 4U);
  EXPECT_EQ(belief.rows[0].believed, "vehicle");
  EXPECT_EQ(belief.rows[1].truth, "4.0 m/s");
  EXPECT_NEAR(std::stod(belief.rows[1].believed), 4.0, 0.4);
  EXPECT_THAT(belief.remarks, testing::Contains(testing::StartsWith("It may ")));
}

TEST(Belief, SaysSoIfTheStackKnowsNothingOfIt) {
  const tools::Belief belief = belief_after(0.0, R"({"at": "1.1.1", "along_m": 25})");
  EXPECT_THAT(belief.name, testing::StartsWith("car "));
  EXPECT_THAT(belief.remarks, ElementsAre("The stack has no track of it."));
}

}  // namespace
}  // namespace fourway::test
