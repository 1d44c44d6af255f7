#include <gtest/gtest.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

class PilotTest : public testing::TestWithParam<const char*> {
 public:
  /// Returns the highest speed on the way.
  double run(const autonomy::Setpoint& setpoint, double seconds) {
    double fastest_mps = 0.0;
    for (Tick tick = 0; tick < to_ticks(seconds); ++tick) {
      const sim::Actuators& now = car.actuators;
      const hal::Command command =
          pilot.step(setpoint, {car.pose,
                                car.forward_mps,
                                car.yaw_rate_radps,
                                {now.throttle, now.brake, now.steering_rad, now.gear}});
      EXPECT_TRUE(command.throttle <= vehicle.engine.throttle_limit &&
                  (command.throttle == 0.0 || command.brake == 0.0));
      EXPECT_TRUE(command.gear == now.gear || std::abs(car.forward_mps) < 0.05);
      car.step(vehicle, command);
      fastest_mps = std::max(fastest_mps, std::abs(car.forward_mps));
    }
    return fastest_mps;
  }

  hal::VehicleProfile vehicle = vehicross();
  autonomy::DriverProfile driver = driver_profile(GetParam());
  autonomy::Pilot pilot{vehicle, driver};
  sim::Car car;
};

TEST_P(PilotTest, ReachesASpeedWithoutOvershootAndHalts) {
  EXPECT_LT(run({6.0}, 40.0), 6.5);
  EXPECT_NEAR(car.forward_mps, 6.0, 0.15);
  run({}, 6.0);
  EXPECT_EQ(car.forward_mps, 0.0);
}

TEST_P(PilotTest, HaltsToShiftAndLimitsReverse) {
  run({4.0}, 10.0);
  run({9.0, 0.0, 0.0, hal::Gear::kReverse}, 40.0);
  EXPECT_NEAR(car.forward_mps, -3.0, 0.2);
}

TEST_P(PilotTest, SteersForTheCurvatureUpToTheLimit) {
  run({1.0, 0.0, 0.1}, 10.0);
  EXPECT_NEAR(car.yaw_rate_radps / car.forward_mps, 0.1, 0.003);
  run({1.0, 0.0, -5.0}, 5.0);
  EXPECT_DOUBLE_EQ(car.actuators.steering_rad, -vehicle.steering.limit_rad);
}

INSTANTIATE_TEST_SUITE_P(Drivers, PilotTest, testing::Values("default", "art2007"));

TEST(Pid, FollowsArtsRecipeAndDoesNotWindUp) {
  const autonomy::DriverProfile::PidGains gains{0.12, 0.001, 0.54};
  autonomy::Pid pid(2.0);
  EXPECT_DOUBLE_EQ(pid.step(gains, 0.4, 3.0, 2.0), 0.12);
  EXPECT_NEAR(pid.step(gains, 0.4, 3.0, 2.1), 0.12 * 0.9 + 0.001 - 0.54 * 0.1, 1e-12);
  EXPECT_EQ(pid.step(gains, 0.4, 30.0, 2.1), 0.4);
  EXPECT_EQ(pid.integral(), 0.0);
}

}  // namespace
}  // namespace fourway::test
