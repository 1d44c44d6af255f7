#include <gmock/gmock.h>

#include <cmath>

#include "hal/safety_gate.h"
#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

using hal::DeviceId;
using hal::RunSwitch;
using testing::HasSubstr;

class Gate : public testing::Test {
 public:
  /// Cycles in which all is well but for what is left out.
  void run_for(double seconds, RunSwitch position, std::optional<DeviceId> silent = {}) {
    for (Tick tick = 0; tick < to_ticks(seconds); ++tick) {
      now_s += kTickS;
      for (std::size_t i = 0; i < hal::kDevices; ++i) {
        if (static_cast<DeviceId>(i) != silent) devices[i].hear(now_s);
      }
      gate.see_devices(devices, now_s);
      if (command) gate.offer(*command, now_s);
      gate.see_switch(position, now_s);
    }
  }
  void arm() {
    run_for(0.1, RunSwitch::kPause);
    run_for(0.1, RunSwitch::kRun);
    ASSERT_FALSE(brakes()) << gate.reason();
  }
  bool brakes() {
    const hal::Permit permit = gate.permit(now_s);
    return !permit.is_armed && permit.brake == 1.0 && permit.throttle == 0.0 && !permit.gear;
  }

  hal::SafetyGate gate{vehicross(), {}};
  hal::DeviceWatches devices;
  std::optional<hal::Command> command = hal::Command{0.2, 0.0, 0.1, hal::Gear::kDrive};
  double now_s = 0.0;
};

TEST_F(Gate, ASwitchThatIsAlreadyAtRunIsNoSignal) {
  run_for(1.0, RunSwitch::kRun);
  EXPECT_TRUE(brakes());
  EXPECT_FALSE(gate.permit(now_s).steering_rad);
  arm();
}

TEST_F(Gate, ClampsWhatItLetsThrough) {
  command = {3.0, -1.0, -2.0};
  arm();
  const hal::Permit permit = gate.permit(now_s);
  EXPECT_THAT((std::array{permit.throttle, permit.brake, permit.steering_rad.value()}),
              testing::ElementsAre(0.4, 0.0, -radians(29.0)));
}

TEST_F(Gate, NamesASilentDeviceAndNeedsANewSignalGivenWhileAllIsWell) {
  for (std::size_t i = 0; i < hal::kDevices; ++i) {
    arm();
    run_for(0.35, RunSwitch::kRun, static_cast<DeviceId>(i));
    EXPECT_TRUE(brakes());
    EXPECT_THAT(gate.reason(), HasSubstr(hal::kDeviceNames[i]));
    run_for(0.1, RunSwitch::kPause, static_cast<DeviceId>(i));
    run_for(1.0, RunSwitch::kRun);
    EXPECT_TRUE(brakes());
  }
}

TEST_F(Gate, LeavesAnOptionalDeviceToTheStack) {
  gate = {vehicross(), hal::DeviceSet().set(index_of(DeviceId::kRearSick))};
  arm();
  run_for(1.0, RunSwitch::kRun, DeviceId::kRearSick);
  EXPECT_FALSE(brakes());
  run_for(0.35, RunSwitch::kRun, DeviceId::kFrontSick);
  EXPECT_TRUE(brakes());
}

TEST_F(Gate, BrakesForAStalledStackWithoutItsHelp) {
  arm();
  command.reset();
  run_for(0.2, RunSwitch::kRun);
  EXPECT_TRUE(brakes());
  EXPECT_THAT(gate.reason(), HasSubstr("deadline"));
}

TEST_F(Gate, ALapseCountsThoughNobodyAskedDuringIt) {
  arm();
  now_s += 0.2;
  run_for(0.5, RunSwitch::kRun);
  EXPECT_TRUE(brakes());
}

TEST_F(Gate, LetsNoNanThrough) {
  arm();
  gate.offer({0.1, 0.0, std::nan("")}, now_s);
  EXPECT_FALSE(gate.permit(now_s).steering_rad);
  run_for(0.5, RunSwitch::kRun);
  EXPECT_TRUE(brakes());
}

TEST_F(Gate, DisableIsForGood) {
  arm();
  run_for(0.05, RunSwitch::kDisable);
  run_for(0.5, RunSwitch::kPause);
  run_for(0.5, RunSwitch::kRun);
  EXPECT_TRUE(brakes());
}

}  // namespace
}  // namespace fourway::test
