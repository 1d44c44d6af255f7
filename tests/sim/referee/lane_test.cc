// Keeping to lanes and zones, leaving them with a reason, and signalling.

#include <gmock/gmock.h>

#include "tests/sim/referee/puppet.h"

namespace fourway::test {
namespace {

using hal::Signal;
using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

TEST(Referee, A4LeavingTheLaneWithoutReason) {
  EXPECT_THAT(on_the_straight().to({30, 0.7}).to({60, -0.7}).broken(), IsEmpty());
  EXPECT_THAT(on_the_straight().to({30, 1.6}).broken(), ElementsAre("A.4"));
  EXPECT_THAT(on_the_straight().to({30, -1.4}).broken(), ElementsAre("A.4"));
}

/// Passes a stalled car at 40 m, pulling out from `out_m` and starting back in at `in_m`.
Rules pass(double out_m, double wait_s, double in_m) {
  return on_the_straight()
      .with(kHuman, {40, 0})
      .to({out_m, 0})
      .wait(wait_s)
      .to({out_m + 6, 4})
      .to({in_m, 4})
      .to({in_m + 5, 0})
      .to({120, 0})
      .broken();
}

TEST(Referee, A10AndA11Passing) {
  EXPECT_THAT(pass(25, 2, 50), IsEmpty());
  EXPECT_THAT(pass(25, 0, 50), ElementsAre("A.10"));
  EXPECT_THAT(pass(30.4, 2, 50), Contains("A.10"));
  EXPECT_THAT(pass(25, 2, 44.5), Contains("A.11"));
  EXPECT_THAT(pass(25, 2, 75), ElementsAre("A.11"));
}

TEST(Referee, A12AUTurnStaysOnTheRoad) {
  const auto turn = [](double across_m) {
    return Puppet("proving_ground", "1.1.10", {-20, 0}, "1.2.3")
        .to({-5, 0})
        .to({-3, 2})
        .to({-3, across_m})
        .to({-5, 4.1})
        .to({-30, 4.1})
        .broken();
  };
  EXPECT_THAT(turn(4.0), IsEmpty());
  EXPECT_THAT(turn(7.5), ElementsAre("A.12"));
  EXPECT_THAT(on_the_straight().to({20, 0}).to({22, 2}).to({20, 4.1}).to({0, 4.1}).broken(),
              ElementsAre("A.4"));
}

TEST(Referee, C2AZoneHasBoundsGatesAndASpeedLimit) {
  const auto in_lot = [] { return Puppet("proving_ground", "4.0.6", {-20, 0}, "2.2.1"); };
  EXPECT_THAT(in_lot().to({30, 0}).to({30, -30}).broken(), IsEmpty());
  EXPECT_THAT(in_lot().to({30, 0}).to({30, -45}).broken(), Contains("C.2"));
  EXPECT_THAT(in_lot().to({-10, 0}).to({10, -25}).broken(), Contains("C.2"));
  EXPECT_THAT(in_lot().to({10, 0}).to({40, 0}, 8.0).broken(), ElementsAre("A.5"));
}

TEST(Referee, TurnsAndLaneChangesAreSignalled) {
  EXPECT_THAT(at_the_left_turn().to(kAtLine).through("1.1.7>2.1.1").broken(),
              ElementsAre("CA.signal"));
  EXPECT_THAT(at_the_left_turn().signal(Signal::kRight).to(kAtLine).through("1.1.7>2.1.1").broken(),
              ElementsAre("CA.signal"));
  const auto change = [](Signal signal) {
    return Puppet("proving_ground", "3.1.2", {0, 0}, "3.2.9")
        .signal(signal)
        .to({10, 0})
        .to({40, -3.7})
        .broken();
  };
  EXPECT_THAT(change(Signal::kRight), IsEmpty());
  EXPECT_THAT(change(Signal::kNone), ElementsAre("CA.signal"));
}

}  // namespace
}  // namespace fourway::test
