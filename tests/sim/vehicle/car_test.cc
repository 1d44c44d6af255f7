#include "sim/vehicle/car.h"

#include <gtest/gtest.h>

#include "sim/body/contact.h"
#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

using hal::Gear;

class CarTest : public testing::Test {
 public:
  CarTest() { car.actuators.gear = Gear::kDrive; }

  void run(const hal::Command& command, double seconds) {
    for (Tick tick = 0; tick < to_ticks(seconds); ++tick) car.step(profile, command);
  }
  double seconds_until(const hal::Command& command, const std::function<bool()>& is_done) {
    Tick ticks = 0;
    for (; !is_done() && ticks < to_ticks(60.0); ++ticks) car.step(profile, command);
    return to_seconds(ticks);
  }

  hal::VehicleProfile profile = vehicross();
  sim::Car car;
};

TEST_F(CarTest, DoesSixtyMilesAnHourInNineSecondsAtFullThrottle) {
  profile.engine.throttle_limit = 1.0;
  EXPECT_NEAR(seconds_until({1.0, 0.0, 0.0, Gear::kDrive},
                            [&] { return car.forward_mps >= 60.0 * kMpsPerMph; }),
              9.0, 0.15);
}

TEST_F(CarTest, CreepsAtIdle) {
  run({0.0, 0.0, 0.0, Gear::kDrive}, 60.0);
  EXPECT_NEAR(car.forward_mps, 3.1, 0.05);
}

TEST_F(CarTest, SteersFromCentreToLockInTwoSeconds) {
  EXPECT_NEAR(seconds_until({0.0, 1.0, 1.0, Gear::kDrive},
                            [&] { return car.actuators.steering_rad >= radians(28.99); }),
              2.0, 0.06);
}

TEST_F(CarTest, TheBrakeIsAsSlowAsTheRealOne) {
  const auto brake = [](double share) { return hal::Command{0.0, share, 0.0, Gear::kDrive}; };
  const double half_s = seconds_until(brake(1.0), [&] { return car.actuators.brake >= 0.5; });
  EXPECT_NEAR(half_s, 0.7, 0.1);
  EXPECT_NEAR(half_s + seconds_until(brake(1.0), [&] { return car.actuators.brake >= 0.9; }), 1.6,
              0.1);
  run(brake(0.7), 10.0);
  EXPECT_NEAR(seconds_until(brake(0.0), [&] { return car.actuators.brake <= 0.07; }), 1.3, 0.25);
  run(brake(0.0), 10.0);
  EXPECT_NEAR(seconds_until(brake(0.3), [&] { return car.actuators.brake >= 0.27; }), 1.0, 0.1);
}

TEST_F(CarTest, ShiftsOnlyAtRestAndAfterASecond) {
  run({0.3, 0.0, 0.0, Gear::kDrive}, 3.0);
  run({0.0, 0.0, 0.0, Gear::kReverse}, 3.0);
  EXPECT_EQ(car.actuators.gear, Gear::kDrive);
  const hal::Command halt{0.0, 1.0, 0.0, Gear::kReverse};
  seconds_until(halt, [&] { return car.forward_mps == 0.0; });
  EXPECT_NEAR(seconds_until(halt, [&] { return car.actuators.gear == Gear::kReverse; }), 1.0, 0.1);
}

TEST_F(CarTest, StaysPutAtRestWhateverTheWheelsDo) {
  run({0.0, 1.0, 0.0, Gear::kDrive}, 3.0);
  const Pose before = car.pose;
  run({0.0, 1.0, 0.5, Gear::kDrive}, 30.0);
  EXPECT_EQ(car.pose.position, before.position);
  EXPECT_EQ(car.pose.direction, before.direction);
}

TEST_F(CarTest, TurnsOnTheBicyclesRadiusAtACrawlInBothDirections) {
  for (const Gear gear : {Gear::kDrive, Gear::kReverse}) {
    car = {};
    run({0.0, 0.04, 1.0, gear}, 40.0);
    EXPECT_NEAR(car.forward_mps / car.yaw_rate_radps, 4.22, 0.05);
    EXPECT_EQ(car.forward_mps < 0.0, gear == Gear::kReverse);
  }
}

TEST_F(CarTest, TyresSlipAtSpeedAndNeverGiveMoreThanTheirGrip) {
  car.forward_mps = 20.0;
  run({0.1, 0.0, 0.03, Gear::kDrive}, 3.0);
  EXPECT_GT(car.forward_mps / car.yaw_rate_radps, 1.2 / profile.body.curvature_per_m(0.03));
  run({0.4, 0.0, 0.5, Gear::kDrive}, 4.0);
  EXPECT_LT(car.forward_mps * car.yaw_rate_radps, 1.1 * profile.chassis.friction * kGravityMps2);
}

TEST_F(CarTest, ACommandThatIsNotANumberBrakes) {
  car.forward_mps = 5.0;
  const double nan = std::numeric_limits<double>::quiet_NaN();
  run({nan, nan, nan, Gear::kDrive}, 3.0);
  EXPECT_EQ(car.forward_mps, 0.0);
}

TEST(Contact, ClearanceIsExactFarFromTheOriginAndZeroOnOverlap) {
  const Vec2 far{40'000.0, -30'000.0};
  const Box car{{far}, 2.0, 1.0};
  EXPECT_NEAR(sim::clearance_m(car, {{far + Vec2{6.0, 6.0}}, 1.0, 1.0}), 5.0, 1e-5);
  EXPECT_NEAR(sim::clearance_m(car, {{far + Vec2{0.0, 2.01}}, 1.0, 1.0}), 0.01, 1e-5);
  EXPECT_EQ(sim::clearance_m(car, {{far + Vec2{0.3, 0.2}}, 0.1, 0.1}), 0.0);
}

}  // namespace
}  // namespace fourway::test
