#include <gtest/gtest.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

/// A world in which our car is given one command, come what may.
class Stubborn {
 public:
  explicit Stubborn(const std::string& setting)
      : world(set_up(request_for("behaviours/pause", 1, "default", {"events=[]", setting})).stage) {
  }

  double speed_mps_at(double time_s) {
    while (world.tick() < to_ticks(time_s)) {
      world.sense();
      world.command(command);
      world.step();
    }
    return world.robot().car.forward_mps;
  }

  sim::World world;
  hal::Command command{0.3, 0.0, 0.0, hal::Gear::kDrive};
};

std::string silence(const std::string& device) {
  return R"(faults=[{"kind": "silence", "when": {"time_s": 5}, "for_s": 5, "device": ")" + device +
         "\"}]";
}

TEST(SimulatedGate, StopsACarThatIgnoresASilentDeviceUntilItIsBack) {
  for (const std::string device : {"velodyne", "applanix", "actuators", "run_switch"}) {
    Stubborn car(silence(device));
    EXPECT_GT(car.speed_mps_at(5.0), 1.0);
    car.speed_mps_at(5.5);
    EXPECT_EQ(car.world.robot().command.brake, 1.0) << device;
    EXPECT_EQ(car.world.frame().run_switch.value, hal::RunSwitch::kPause);
    EXPECT_EQ(car.speed_mps_at(10.0), 0.0);
    EXPECT_GT(car.speed_mps_at(15.0), 1.0);
  }
  EXPECT_GT(Stubborn(silence("rear_sick")).speed_mps_at(10.0), 1.0);
}

TEST(SimulatedGate, ClampsACommandAndBrakesForAPauseOrANan) {
  Stubborn car(R"(events=[{"when": {"time_s": 5}, "do": [{"action": "pause"}]}])");
  car.command.throttle = 1.0;
  EXPECT_GT(car.speed_mps_at(5.0), 1.0);
  EXPECT_EQ(car.world.robot().command.throttle, vehicross().engine.throttle_limit);
  EXPECT_EQ(car.speed_mps_at(10.0), 0.0);

  Stubborn other("faults=[]");
  other.speed_mps_at(5.0);
  other.command.steering_rad = std::nan("");
  EXPECT_EQ(other.speed_mps_at(10.0), 0.0);
}

}  // namespace
}  // namespace fourway::test
