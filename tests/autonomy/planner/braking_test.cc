#include <gmock/gmock.h>

#include "autonomy/planner/braking.h"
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

}  // namespace
}  // namespace fourway::test
