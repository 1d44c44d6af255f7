// Stop signs, precedence and traffic lights.

#include <gmock/gmock.h>

#include "common/road/light_layout.h"
#include "tests/sim/referee/puppet.h"

namespace fourway::test {
namespace {

using hal::Signal;
using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

TEST(Referee, A8RollingShortAndLongStops) {
  EXPECT_THAT(at_the_four_way().to(kAtLine).wait(1).to({20, 0}).broken(), IsEmpty());
  EXPECT_THAT(at_the_four_way().to(kAtLine).to({20, 0}, 0.3).broken(), ElementsAre("A.8"));
  EXPECT_THAT(at_the_four_way().to({-3.6, 0}).wait(1).to({20, 0}).broken(), ElementsAre("A.8"));
  EXPECT_THAT(at_the_four_way().to({-1.2, 0}).wait(1).to({20, 0}).broken(), ElementsAre("A.8"));
}

TEST(Referee, B2GoingOutOfTurn) {
  const auto go_after = [](double seconds) {
    return at_the_four_way()
        .with(kHuman, {9.55, -8.1}, 90)
        .to(kAtLine)
        .wait(seconds)
        .to({20, 0})
        .broken();
  };
  EXPECT_THAT(go_after(3), ElementsAre("B.2"));
  EXPECT_THAT(go_after(10.5), IsEmpty());
}

/// The light's line is some 4 m short of the waypoint.
Puppet at_the_lights(std::string_view checkpoint = "3.1.12") {
  RoadMap map = shipped_map("test_track");
  put_up_lights(map, node_at(map, "4.1.5").intersection.value());
  return {std::move(map), "3.1.7", {-35.0, 0.0}, checkpoint};
}

constexpr Vec2 kShortOfLight{-7.5, 0.0};

TEST(Referee, ARedLightIsChargedButAmberAndGreenAreNot) {
  using enum LampColour;
  EXPECT_THAT(at_the_lights().shown(kGreen).to({30, 0}).broken(), IsEmpty());
  EXPECT_THAT(at_the_lights().shown(kAmber).to({-5, 0}).shown(kRed).to({30, 0}).broken(),
              IsEmpty());
  EXPECT_THAT(at_the_lights().shown(kRed).to({30, 0}).broken(), ElementsAre("CA.red"));
  EXPECT_THAT(at_the_lights().shown(kRed).to(kShortOfLight).wait(2).to({30, 0}).broken(),
              ElementsAre("CA.red"));
}

TEST(Referee, AnArrowIsOnlyForTheTurn) {
  using enum LampColour;
  EXPECT_THAT(at_the_lights().shown(kRed, kGreen).to({40, 0}).broken(), ElementsAre("CA.red"));
  Puppet turning = at_the_lights("4.1.10");
  turning.shown(kRed, kGreen).signal(Signal::kLeft).to({0, 0}).to({7, 4}).to({9, 40});
  EXPECT_THAT(turning.broken(), testing::Not(Contains("CA.red")));
}

TEST(Referee, WaitingIsRightAtRedAndChargedAtGreen) {
  using enum LampColour;
  EXPECT_THAT(at_the_lights().shown(kRed).to(kShortOfLight).wait(300).broken(), IsEmpty());
  EXPECT_THAT(at_the_lights().shown(kGreen).to(kShortOfLight).wait(12).broken(),
              ElementsAre("CA.green"));
}

TEST(Referee, ALightThatIsOffIsAStopSign) {
  using enum LampColour;
  EXPECT_THAT(at_the_lights().shown(kDark).to({30, 0}).broken(), ElementsAre("A.8"));
  EXPECT_THAT(at_the_lights().shown(kDark).to(kShortOfLight).wait(1).to({30, 0}).broken(),
              IsEmpty());
}

}  // namespace
}  // namespace fourway::test
