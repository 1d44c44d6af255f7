#include "tools/log/log_format.h"

#include "common/io/bytes.h"

namespace fourway::tools::log_format {
namespace {

using SharedSweep = std::shared_ptr<const hal::VelodyneSweep>;

double get_number(ByteReader& in, double largest) { return in.get_within(-largest, largest); }

void put(ByteWriter& out, const SharedSweep& sweep) {
  out.put(static_cast<std::uint32_t>(sweep->size()));
  for (const hal::VelodyneBlock& block : *sweep)
    out.put(block.bank, block.azimuth, block.ranges, block.intensities);
}

void get(ByteReader& in, SharedSweep& value) {
  const auto blocks = in.get<std::uint32_t>();
  if (blocks > hal::kMostBlocksPerSweep) throw Malformed("a sweep has too many blocks");
  hal::VelodyneSweep sweep(blocks);
  for (hal::VelodyneBlock& block : sweep) {
    block = {in.get_up_to(hal::Bank::kLower), in.get<std::uint16_t>(),
             in.get<decltype(block.ranges)>(), in.get<decltype(block.intensities)>()};
    if (block.azimuth >= hal::kAzimuthUnitsPerTurn) throw Malformed("an azimuth is out of range");
  }
  value = std::make_shared<const hal::VelodyneSweep>(std::move(sweep));
}

void put(ByteWriter& out, const hal::SickScan& scan) { out.put(scan.ranges); }
void get(ByteReader& in, hal::SickScan& scan) { scan.ranges = in.get<decltype(scan.ranges)>(); }

void put(ByteWriter& out, const hal::NavigationFix& fix) {
  out.put(fix.place.lat_deg, fix.place.lon_deg, fix.heading_deg, fix.north_mps, fix.east_mps,
          fix.yaw_rate_dps, fix.position_sigma_m);
}

void get(ByteReader& in, hal::NavigationFix& fix) {
  fix = {{in.get<double>(), in.get<double>()},
         in.get<double>(),
         in.get<double>(),
         in.get<double>(),
         in.get<double>(),
         in.get<double>()};
  if (!fix.is_plausible()) throw Malformed("a message holds a number out of range");
}

void put(ByteWriter& out, const hal::Command& command) {
  out.put(command.throttle, command.brake, command.steering_rad, command.gear, command.signal);
}

hal::Command get_command(ByteReader& in) {
  return {in.get<double>(), in.get<double>(), in.get<double>(), in.get_up_to(hal::Gear::kDrive),
          in.get_up_to(hal::Signal::kHazard)};
}

void put(ByteWriter& out, const autonomy::Setpoint& setpoint) {
  out.put(setpoint.speed_mps, setpoint.acceleration_mps2, setpoint.curvature_per_m, setpoint.gear,
          setpoint.signal);
}

void put(ByteWriter& out, const Actuation& actuation) { put(out, actuation.positions); }
void put(ByteWriter& /*out*/, Expert /*expert*/) {}
void put(ByteWriter& out, const DriverFailure& failure) { out.raw(failure.message); }

void put(ByteWriter& out, const hal::ActuatorFeedback& now) {
  out.put(now.throttle, now.brake, now.steering_rad, now.gear);
}

void get(ByteReader& in, hal::ActuatorFeedback& now) {
  now = {get_number(in, 1.0), get_number(in, 1.0), get_number(in, kPi / 2.0),
         in.get_up_to(hal::Gear::kDrive)};
}

void put(ByteWriter& out, hal::RunSwitch position) { out.put(position); }
void get(ByteReader& in, hal::RunSwitch& position) {
  position = in.get_up_to(hal::RunSwitch::kDisable);
}

void put(ByteWriter& out, const hal::Picture& picture) {
  const std::span<const Rgb> pixels = picture->pixels();
  out.put(static_cast<std::uint16_t>(picture->width()),
          static_cast<std::uint16_t>(picture->height()))
      .raw({reinterpret_cast<const char*>(pixels.data()), pixels.size_bytes()});
}

void get(ByteReader& in, hal::Picture& value) {
  const auto width = in.get_within<std::uint16_t>(1, UINT16_MAX);
  const auto height = in.get_within<std::uint16_t>(1, UINT16_MAX);
  const std::string_view bytes = in.raw(sizeof(Rgb) * width * height);
  ColourImage picture(width, height);
  std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char*>(picture.pixels().data()));
  value = std::make_shared<const ColourImage>(std::move(picture));
}

void put(ByteWriter& out, const Aspects& lights) {
  out.put(static_cast<std::uint32_t>(lights.size()));
  for (const Aspect aspect : lights) out.put(aspect.ball, aspect.arrow);
}

void get(ByteReader& in, Aspects& lights) {
  lights = {};
  for (auto left = in.get<std::uint32_t>(); left > 0; --left)
    lights.add({in.get_up_to(LampColour::kGreen), in.get_up_to(LampColour::kGreen)});
}

template <typename T>
void put_reading(ByteWriter& out, const hal::Reading<T>& reading) {
  out.put(reading.age_s, reading.is_new);
  if (reading.is_new) put(out, reading.value);
}

template <typename T>
void get_reading(ByteReader& in, hal::Reading<T>& reading) {
  constexpr double kLatestArrivalS = 3600.0;
  reading.age_s = in.get<double>();
  reading.is_new = in.get<std::uint8_t>() != 0;
  if (!(reading.age_s >= 0.0) || (reading.is_new && reading.age_s > kLatestArrivalS))
    throw Malformed("a reading has an impossible age");
  if (reading.is_new) get(in, reading.value);
}

template <typename Frame, typename Visit>
void for_each_reading(Frame& frame, Visit visit) {
  visit(frame.velodyne);
  for (auto& sick : frame.sicks) visit(sick);
  visit(frame.navigation);
  visit(frame.actuators);
  visit(frame.run_switch);
}

}  // namespace

std::string encode(const TickRecord& tick) {
  ByteWriter out;
  put(out, tick.command);
  return out.put(tick.hashes).bytes();
}

TickRecord decode_tick(std::string_view bytes) {
  ByteReader in(bytes);
  return {get_command(in), in.get<PartHashes>()};
}

std::string encode(const Answer& answer) {
  ByteWriter out;
  out.put(static_cast<std::uint8_t>(answer.index()));
  std::visit([&](const auto& kind) { put(out, kind); }, answer);
  return out.bytes();
}

Answer decode_answer(std::string_view bytes) {
  constexpr double kLargest = 1e3;
  ByteReader in(bytes);
  const auto kind = in.get_within<std::uint8_t>(0, std::variant_size_v<Answer> - 1);
  if (kind == Answer(hal::Command()).index()) return get_command(in);
  if (kind == Answer(Expert()).index()) return Expert{};
  if (kind == Answer(Actuation()).index()) return Actuation{get_command(in)};
  if (kind == Answer(DriverFailure()).index()) return DriverFailure{std::string(in.rest())};
  return autonomy::Setpoint{get_number(in, kLargest), get_number(in, kLargest),
                            get_number(in, kLargest), in.get_up_to(hal::Gear::kDrive),
                            in.get_up_to(hal::Signal::kHazard)};
}

std::string encode(const hal::SensorFrame& frame) {
  ByteWriter out;
  for_each_reading(frame, [&](const auto& reading) { put_reading(out, reading); });
  const hal::NavigationFix& fix = frame.navigation.value;
  out.put(fix.roll_deg, fix.pitch_deg, frame.velodyne_turn_s);
  const bool has_radio = frame.lights.age_s < kInfinity;
  if (frame.has_camera() || has_radio) {
    for (const hal::Reading<hal::Picture>& camera : frame.cameras) put_reading(out, camera);
  }
  if (has_radio) put_reading(out, frame.lights);
  return out.bytes();
}

void decode_frame(std::string_view bytes, hal::SensorFrame& frame) {
  ByteReader in(bytes);
  for_each_reading(frame, [&](auto& reading) { get_reading(in, reading); });
  // The first release's logs end here.
  if (in.rest().empty()) return;
  constexpr double kSteepestDeg = 90.0;
  frame.navigation.value.roll_deg = get_number(in, kSteepestDeg);
  frame.navigation.value.pitch_deg = get_number(in, kSteepestDeg);
  frame.velodyne_turn_s = in.get_within(0.0, hal::kStaleS);
  if (in.rest().empty()) return;
  for (hal::Reading<hal::Picture>& camera : frame.cameras) get_reading(in, camera);
  if (!in.rest().empty()) get_reading(in, frame.lights);
}

}  // namespace fourway::tools::log_format
