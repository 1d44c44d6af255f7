#include "hal/protocol/ioadr.h"

#include <cmath>

#include "hal/protocol/adc.h"

namespace fourway::hal::ioadr {
namespace {

constexpr unsigned kCommandPrefix = 0xFE;
constexpr unsigned kInputs = 0x06;
constexpr unsigned kRelays = 0x0E;
constexpr unsigned kRead = 0x18;
constexpr unsigned kSet = 0x28;

FrameStart measure_command(std::string_view bytes) {
  using Kind = FrameStart::Kind;
  if (byte_at(bytes, 0) != kCommandPrefix) return {};
  if (bytes.size() < 3) return {Kind::kTooShortToTell};
  const bool is_relays = byte_at(bytes, 1) == kRelays;
  if (byte_at(bytes, 1) == kInputs || (is_relays && byte_at(bytes, 2) == kRead))
    return {Kind::kFrame, 3};
  if (!is_relays || byte_at(bytes, 2) != kSet) return {};
  return {bytes.size() < 4 ? Kind::kTooShortToTell : Kind::kFrame, 4};
}

std::uint8_t gear_input(Gear gear) {
  return static_cast<std::uint8_t>(0x80U >> static_cast<unsigned>(gear));
}

}  // namespace

std::string encode(const Request& request) {
  if (request.kind == Request::Kind::kReadInput)
    return bytes_of(kCommandPrefix, kInputs, request.value);
  return request.kind == Request::Kind::kReadRelays
             ? bytes_of(kCommandPrefix, kRelays, kRead)
             : bytes_of(kCommandPrefix, kRelays, kSet, request.value);
}

std::optional<Request> take_request(std::string& buffer) {
  const std::optional<std::string> frame = take_frame(buffer, measure_command);
  if (!frame) return std::nullopt;
  const auto last = static_cast<std::uint8_t>(frame->back());
  if (byte_at(*frame, 1) == kInputs) return Request{Request::Kind::kReadInput, last};
  return frame->size() == 4 ? Request{Request::Kind::kSetRelays, last}
                            : Request{Request::Kind::kReadRelays};
}

std::string encode_reply(const Request& request, int value) {
  return bytes_of(value / 256, value).substr(2 - request.reply_bytes());
}

std::optional<int> decode_reply(const Request& request, std::string_view bytes) {
  if (bytes.size() != request.reply_bytes()) return std::nullopt;
  int value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
    value = value * 256 + static_cast<int>(byte_at(bytes, i));
  return value <= kLargestAdcCount ? std::optional(value) : std::nullopt;
}

std::uint8_t signal_relays(Signal signal) {
  constexpr std::array<std::uint8_t, 4> kBySignal{0, kLeftSignal, kRightSignal,
                                                  kLeftSignal | kRightSignal};
  return kBySignal[static_cast<std::size_t>(signal)];
}

Signal signal_of(std::uint8_t relays) { return static_cast<Signal>(relays / kLeftSignal); }

std::uint8_t gear_relay(Gear gear) {
  return static_cast<std::uint8_t>(0x02U << static_cast<unsigned>(gear));
}

std::uint8_t gear_port(Gear gear) { return static_cast<std::uint8_t>(~gear_input(gear)); }

std::optional<Gear> gear_of(std::uint8_t port) {
  for (const Gear gear : {Gear::kPark, Gear::kReverse, Gear::kNeutral, Gear::kDrive}) {
    if ((port & gear_input(gear)) == 0) return gear;
  }
  return std::nullopt;
}

double SteeringSensor::degrees_at(int count) const {
  const double volts = count * kVoltsPerAdcCount;
  return coefficients[0] + volts * (coefficients[1] + volts * coefficients[2]);
}

int SteeringSensor::count_at(double degrees) const {
  int best = 0;
  for (int count = 1; count <= kLargestAdcCount; ++count) {
    if (std::abs(degrees_at(count) - degrees) < std::abs(degrees_at(best) - degrees)) best = count;
  }
  return best;
}

}  // namespace fourway::hal::ioadr
