#include <gmock/gmock.h>

#include "autonomy/planner/braking.h"
#include "autonomy/planner/safety.h"
#include "tests/support/desk.h"

namespace fourway::test {
namespace {

TEST(Braking, ABrakeThatIsOnAlreadyNeedsNoTimeToBite) {
  const Desk desk(0.0);
  const hal::VehicleProfile& vehicle = desk.briefing().vehicle;
  const autonomy::Braking begun(vehicle, {}, 2.0 / vehicle.brake.full_mps2);
  EXPECT_NEAR(begun.needed_mps2(4.0, 4.0), 2.0, 1e-9);
  EXPECT_NEAR(begun.distance_m(4.0, 2.0), 4.0, 1e-9);
  EXPECT_GT(autonomy::Braking(vehicle).needed_mps2(4.0, 4.0), 2.5);
  EXPECT_GT(begun.needed_mps2(4.0, 3.0), 16.0 / 6.0);
}

TEST(Braking, TheLastCheckStepsInSoonerForAWeakBrake) {
  const auto steps_in = [](const autonomy::Stack& stack, double full_mps2) {
    autonomy::Briefing briefing = stack.briefing();
    briefing.vehicle.brake.full_mps2 = full_mps2;
    const autonomy::Situation situation{&briefing, &stack.perception()};
    autonomy::Controls controls(situation);
    check_safety(situation, controls);
    return controls.speed.reason() == autonomy::Reason::kSafety;
  };
  int cycles_if_good = 0;
  int cycles_if_weak = 0;
  drive(request_for(
            "behaviours/follow", 1, "default",
            {"cars=[]", "duration_s=25",
             R"(obstacles=[{"kind": "barrier", "at": "1.1.4", "turn_deg": 90, "length_m": 14}])"}),
        [&](const tools::Session& session) {
          cycles_if_good += steps_in(session.stack(), 8.0) ? 1 : 0;
          cycles_if_weak += steps_in(session.stack(), 1.0) ? 1 : 0;
        });
  EXPECT_EQ(cycles_if_good, 0);
  EXPECT_GT(cycles_if_weak, 0);
}

}  // namespace
}  // namespace fourway::test
