// One driver at a time, against an emulated device on a pseudo-terminal.

#include <gmock/gmock.h>

#include <thread>

#include "hal/protocol/applanix.h"
#include "hal/real/brake_loop.h"
#include "hal/real/drivers.h"
#include "sim/emulator/ports.h"
#include "sim/emulator/serial_devices.h"
#include "sim/emulator/uart.h"
#include "tests/support/fixtures.h"
#include "tests/support/process.h"

namespace fourway::test {
namespace {

using hal::DeviceId;
using hal::Notes;
using testing::HasSubstr;
using testing::Not;

class OneDriver : public testing::Test {
 public:
  OneDriver() {
    wiring.brake = {terminal.path(), 0.5};
    static_cast<hal::Wiring::Serial&>(wiring.steering) = wiring.brake;
    board.with([](Notes& notes) { notes.gate.emplace(vehicross(), hal::DeviceSet()); });
  }

  void start(DeviceId device, const hal::Driver& driver, bool only_looks) {
    thread_ = std::jthread([=, this](const std::stop_token& stop) {
      hal::keep_running({device, &wiring, &board, only_looks, stop}, driver);
    });
  }

  /// Lets `device` answer, through `edit`, until `is_done`.
  bool serve_until(
      sim::SerialDevice& device, const std::function<bool(Notes&)>& is_done,
      const std::function<std::string(std::string)>& edit = [](auto same) { return same; }) {
    return eventually([&] {
      const std::string bytes = terminal.read();
      const unsigned host_baud = terminal.host_baud();
      const unsigned baud = device.baud();
      if (!bytes.empty()) sent.emplace_back(host_baud, bytes);
      const std::string reply =
          edit(device.receive(sim::received_at(baud, bytes, host_baud), hal::now_s()));
      terminal.write(sim::received_at(host_baud, reply, baud));
      return board.with(is_done);
    });
  }

  [[nodiscard]] std::string all_sent() const {
    std::string all;
    for (const auto& [baud, bytes] : sent) all += bytes;
    return all;
  }

  static bool is_brake_well(Notes& notes) { return notes.is_well(DeviceId::kBrake, hal::now_s()); }

  sim::PseudoTerminal terminal;
  sim::Linkage linkage;
  hal::Wiring wiring;
  hal::Blackboard board;
  /// By the host, with the rate.
  std::vector<std::pair<unsigned, std::string>> sent;

 private:
  std::jthread thread_;
};

TEST(Uart, BytesAtTheWrongRateDeafenASmartMotorUntilTheGlobalAddress) {
  EXPECT_EQ(sim::received_at(9600, "RW\n", 9600), "RW\n");
  // A zero byte is low for nine bits, which a receiver four times as slow takes for a start bit and
  // one more.
  EXPECT_EQ(sim::received_at(9600, std::string(1, '\0'), 38400), "\xFE");

  sim::Linkage linkage;
  sim::EmulatedBrake brake(linkage);
  EXPECT_NE(brake.receive("RW\n", 0.0), "");
  brake.receive(sim::received_at(9600, "RW\n", 38400), 0.0);
  EXPECT_EQ(brake.receive("RW\n", 0.0), "");
  EXPECT_NE(brake.receive("\x80RW\n", 0.0), "");
}

TEST_F(OneDriver, TheBrakeIsFirstSpokenToAtItsPowerOnRateAndAddressedAtEach) {
  sim::EmulatedBrake brake(linkage);
  brake.receive("\x85", 0.0);
  start(DeviceId::kBrake, hal::brake_driver(), true);
  ASSERT_TRUE(serve_until(brake, is_brake_well));
  EXPECT_EQ(sent.front().first, 9600U);
  for (std::size_t i = 0; i < sent.size(); ++i) {
    if (i > 0 && sent[i].first == sent[i - 1].first) continue;
    EXPECT_EQ(sent[i].second.front(), '\x80') << sent[i].first;
  }
  EXPECT_EQ(sent.back().first, 38400U);
}

TEST_F(OneDriver, ABrakeThatWasLeftAtTheFasterRateIsFoundThere) {
  sim::EmulatedBrake brake(linkage);
  brake.receive("BAUD38400\n", 0.0);
  start(DeviceId::kBrake, hal::brake_driver(), true);
  EXPECT_TRUE(serve_until(brake, is_brake_well));
}

TEST_F(OneDriver, OverCurrentWarnsAndOverheatingFails) {
  namespace motor = hal::smart_motor;
  sim::EmulatedBrake brake(linkage);
  const auto with_bit = [](std::int32_t bit) {
    return [bit](const std::string& reply) {
      const bool is_status = reply == motor::encode_number(motor::kAtFull);
      return is_status ? motor::encode_number(motor::kAtFull | bit) : reply;
    };
  };
  const auto watch = [](Notes& notes) { return notes.devices[index_of(DeviceId::kBrake)]; };
  start(DeviceId::kBrake, hal::brake_driver(), true);
  ASSERT_TRUE(serve_until(brake, is_brake_well, with_bit(motor::kOverCurrent)));
  EXPECT_THAT(board.with(watch).warning, HasSubstr("current"));
  EXPECT_TRUE(serve_until(
      brake, [&](Notes& notes) { return watch(notes).failure.starts_with("reports a fault"); },
      with_bit(motor::kOverheated)));
}

TEST(BrakeLoop, NeverStepsFarIntoHardBraking) {
  for (int percent = 0; percent <= 100; ++percent) {
    const double position = percent / 100.0;
    EXPECT_LE(position + hal::brake_step(1.0, position, position),
              std::max(position + 0.025, 0.7) + 1e-9);
  }
  EXPECT_DOUBLE_EQ(hal::brake_step(1.0, 0.0, 0.0), 0.25);
  EXPECT_DOUBLE_EQ(hal::brake_step(0.0, 0.8, 0.8), -0.2);
}

TEST_F(OneDriver, TheSteeringIsRestartedAndCentredOnlyAtRest) {
  sim::EmulatedSteering steering(linkage);
  const auto moving_at = [](double speed_mps, const std::string& wanted) {
    return [=](Notes& notes) {
      notes.devices[index_of(DeviceId::kApplanix)].hear(hal::now_s());
      notes.navigation.value.east_mps = speed_mps;
      return notes.devices[index_of(DeviceId::kSteering)].failure.find(wanted) != std::string::npos;
    };
  };
  const std::string restart = encode(hal::silverlode::Request{hal::silverlode::Code::kRestart, {}});
  board.with(moving_at(3.0, ""));
  start(DeviceId::kSteering, hal::drive_steering, false);
  ASSERT_TRUE(serve_until(steering, moving_at(3.0, "only with the car at rest")));
  EXPECT_THAT(all_sent(), Not(HasSubstr(restart)));
  ASSERT_TRUE(serve_until(steering, moving_at(0.0, "waiting for the steering sensor")));
  EXPECT_THAT(all_sent(), HasSubstr(restart));
}

TEST_F(OneDriver, APortIsForOneProgramAtATime) {
  EXPECT_FALSE(hal::is_in_use(terminal.path()));
  std::unique_ptr<hal::SerialLink> first = hal::open_serial(terminal.path(), 38400);
  EXPECT_TRUE(hal::is_in_use(terminal.path()));
  EXPECT_THROW(hal::open_serial(terminal.path(), 9600), DeviceError);
  EXPECT_EQ(terminal.host_baud(), 38400U);
  first.reset();
  EXPECT_FALSE(hal::is_in_use(terminal.path()));
}

TEST_F(OneDriver, TheApplanixOffsetMovesEachFix) {
  sim::TcpServer server;
  wiring.applanix.endpoint = {"127.0.0.1", server.port()};
  wiring.applanix.position_sigma_m = 0.1;
  wiring.applanix.offset_m = {-1.33, 1.5};
  hal::applanix::Solution solution;
  solution.fix.place = {34.58, -117.36};
  start(DeviceId::kApplanix, hal::drive_applanix, false);
  ASSERT_TRUE(eventually([&] {
    server.send(encode(solution_frame(solution)));
    return board.with([](Notes& notes) { return notes.navigation.is_new; });
  }));
  const GeoPoint got = board.with([](Notes& notes) { return notes.navigation.value.place; });
  EXPECT_LT(distance(Projection(solution.fix.place).to_plane(got), {-1.33, 1.5}), 0.001);
}

TEST(Throttle, AShorterStatusWillDoIfItHasThePositionAndTheFlags) {
  hal::avr_throttle::Frame frame = hal::avr_throttle::status_frame(1, {74, true});
  frame.data.resize(4);
  EXPECT_EQ(status_in(frame).value().position, 74);
  frame.data.resize(3);
  EXPECT_FALSE(status_in(frame));
}

}  // namespace
}  // namespace fourway::test
