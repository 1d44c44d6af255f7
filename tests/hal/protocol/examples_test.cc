#include <gmock/gmock.h>

#include "hal/protocol/applanix.h"
#include "hal/protocol/velodyne.h"
#include "sim/emulator/serial_devices.h"
#include "tests/support/hex.h"

namespace fourway::test {
namespace {

// Each worked example of the protocols, through the codecs and the emulated devices.

using namespace hal;  // NOLINT(google-build-using-namespace)

TEST(VelodyneExample, TheFirstReturnOfTheCaptureIsWhereTheBaseModelPutsIt) {
  std::string datagram = velodyne::encode(velodyne::Packet{}, 0);
  datagram.replace(0, 7, from_hex("FF DD 3B 76 FA 08 1C"))
      .replace(1200, 6, from_hex("4F 20 44 65 67 43"));
  const VelodyneBlock block = velodyne::decode(datagram).value().front();
  EXPECT_EQ(block.bank, Bank::kLower);
  EXPECT_EQ(block.azimuth, 30267);
  EXPECT_EQ(block.intensities[0], 28);
  VelodyneCalibration lasers;
  lasers[32] = {radians(-8.3386211), radians(-22.597513), 1.17, 0.026, 0.10828748};
  const Vec3 point = points_of(VelodyneGeometry(lasers), {}, {block}).at(0);
  EXPECT_NEAR(-point.y, -4.0341, 1e-4);
  EXPECT_NEAR(point.x, 3.4734, 1e-4);
  EXPECT_NEAR(point.z, -2.1073, 1e-4);
}

TEST(SickExample, StartsStreaming) {
  const std::string request = sick::encode(sick::From::kHost, from_hex("20 24"));
  EXPECT_EQ(request, from_hex("02 00 02 00 20 24 34 08"));
  sim::EmulatedSick scanner;
  EXPECT_EQ(scanner.receive(request, 0.0), from_hex("06 02 80 03 00 A0 00 10 16 0A"));
  EXPECT_TRUE(scanner.is_started());
}

TEST(ApplanixExample, AMessageAndTheStartOfAGroup) {
  const std::string whole =
      from_hex("24 4D 53 47 34 00 10 00 FE FF 03 00 01 00 0A 00 03 00 14 00 FE 47 24 23");
  std::string buffer = whole;
  const applanix::Frame frame = applanix::take(buffer).value();
  EXPECT_FALSE(frame.is_group);
  EXPECT_EQ(frame.id, 52);
  EXPECT_EQ(encode(frame), whole);

  applanix::Frame group = applanix::solution_frame({});
  EXPECT_TRUE(encode(group).starts_with(from_hex("24 47 52 50 01 00 84 00")));
  group.body.replace(34 - 8, 8, from_hex("48 FE 7E B2 59 1F 46 40"));
  EXPECT_NEAR(decode_solution(group).value().fix.place.lat_deg, 44.24492484, 1e-8);
}

TEST(SteeringExample, TenDegreesLeft) {
  const std::string request = encode(silverlode::Request{
      silverlode::Code::kWriteRegister,
      {20, static_cast<std::int32_t>(std::lround(10.0 * silverlode::kTicksPerDegree))}});
  EXPECT_EQ(request, "@16 11 20 -98417\r");
  sim::Linkage car;
  sim::EmulatedSteering motor(car);
  EXPECT_EQ(motor.receive("@16 240 0 0\r" + request, 0.0), "* 10\r* 10\r");
  car.actual.steering_rad = car.asked.steering_rad;
  EXPECT_NEAR(degrees(car.actual.steering_rad), 10.0, 1e-3);
  EXPECT_EQ(motor.receive("@16 12 1\r", 1.0), "# 10 000C FFFE 7F8F\r");
  EXPECT_EQ(register_in(silverlode::decode_reply("# 10 000C FFFE 7F8F").value()), -98417);
}

TEST(BrakeExample, HalfOffFromFullyOn) {
  sim::Linkage car;
  sim::EmulatedBrake motor(car);
  motor.receive(smart_motor::move_by(5000), 0.0);
  EXPECT_EQ(smart_motor::move_by(-25000), "D=-25000 RW G\n");
  EXPECT_EQ(motor.receive(smart_motor::move_by(-25000), 1.0), "514\r");
  EXPECT_EQ(motor.receive(smart_motor::kReadPosition, 3.0), "25000\r");
  EXPECT_EQ(motor.receive(smart_motor::kReadPressure, 3.0), "548\r");
}

TEST(ThrottleExample, ConsoleOffAndAQuarterOpen) {
  using avr_throttle::Code;
  using avr_throttle::Frame;
  sim::Linkage car;
  sim::EmulatedThrottle throttle(car);
  EXPECT_EQ(encode(Frame{Code::kConsole, 1, bytes_of(0)}), "9401006b\r\n");
  EXPECT_EQ(throttle.receive("9401006b\r\n", 0.0), "0301fc\r\n");
  EXPECT_EQ(encode(Frame{Code::kGoTo, 12, bytes_of(avr_throttle::position_for(0.25, 31))}),
            "340c4a76\r\n");
  EXPECT_EQ(throttle.receive("340c4a76\r\n", 0.0), "030cf1\r\n");
  car.actual.throttle = car.asked.throttle;
  EXPECT_EQ(throttle.receive("230dd0\r\n", 0.0), "2e0d4a0000030100000000000077\r\n");
  EXPECT_EQ(
      status_in(avr_throttle::decode("2E0D4A0000030100000000000077").value()).value().position, 74);
}

TEST(BoardExample, SensorRelaysAndGear) {
  using Kind = ioadr::Request::Kind;
  sim::Linkage car;
  sim::EmulatedBoard board(car, sim::EmulatedBoard::Role::kMain);
  const ioadr::Request sensor{Kind::kReadInput, ioadr::kSteeringSensor};
  EXPECT_EQ(encode(sensor), from_hex("FE 06 08"));
  EXPECT_EQ(board.receive(encode(sensor), 0.0), from_hex("02 09"));
  EXPECT_NEAR(ioadr::SteeringSensor().degrees_at(decode_reply(sensor, from_hex("02 09")).value()),
              0.01, 0.01);
  EXPECT_EQ(encode(ioadr::Request{Kind::kSetRelays,
                                  ioadr::kFlasher | ioadr::kAlarm | ioadr::kLeftSignal}),
            from_hex("FE 0E 28 4C"));
  EXPECT_EQ(board.receive(from_hex("FE 0E 28 4C"), 0.0), "");
  EXPECT_EQ(board.receive(from_hex("FE 0E 18"), 0.09), from_hex("4C"));
  EXPECT_EQ(car.asked.signal, Signal::kLeft);
  EXPECT_EQ(ioadr::gear_of(0xEF), Gear::kDrive);
  EXPECT_EQ(ioadr::gear_of(0xFF), std::nullopt);
}

TEST(BoardExample, ItHangsUnlessLeftAloneAfterItsRelaysAreSet) {
  sim::Linkage car;
  sim::EmulatedBoard board(car, sim::EmulatedBoard::Role::kMain);
  board.receive(from_hex("FE 0E 28 4C"), 0.0);
  EXPECT_EQ(board.receive(from_hex("FE 0E 18"), 0.07), "");
  EXPECT_EQ(board.receive(from_hex("FE 0E 18"), 5.0), "");
}

}  // namespace
}  // namespace fourway::test
