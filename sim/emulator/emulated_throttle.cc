#include "sim/emulator/serial_devices.h"

namespace fourway::sim {
namespace {

namespace avr = hal::avr_throttle;

constexpr int kIdlePosition = 31;
enum Refusal : std::uint8_t { kBadCommand, kBadLength, kBadChecksum };

}  // namespace

avr::Frame EmulatedThrottle::answer(const avr::Frame& request, double now_s) {
  if (request.code == avr::Code::kStatus)
    return avr::status_frame(request.sequence,
                             {avr::position_for(linkage_->actual.throttle, kIdlePosition)});
  if (request.code < avr::Code::kStatus || request.code > avr::Code::kIdle)
    return {avr::Code::kNak, request.sequence, hal::bytes_of(kBadCommand)};
  if (request.data.empty()) return {avr::Code::kNak, request.sequence, hal::bytes_of(kBadLength)};
  if (request.code == avr::Code::kIdle) knows_idle_ = true;
  if (request.code == avr::Code::kGoTo) {
    linkage_->asked.throttle =
        avr::fraction_at(static_cast<int>(hal::byte_at(request.data, 0)), kIdlePosition);
    if (linkage_->asked.throttle == 0.0) linkage_->idled_s = now_s;
  }
  return {avr::Code::kAck, request.sequence, {}};
}

std::string EmulatedThrottle::receive(std::string_view bytes, double now_s) {
  buffer_ += bytes;
  std::string replies;
  while (const std::optional<std::string> line = hal::take_line(buffer_, avr::kLongestLine)) {
    const std::optional<avr::Frame> request = avr::decode(*line);
    replies += encode(
        request ? answer(*request, now_s)
                : avr::Frame{avr::Code::kNak, avr::kUnknownSequence, hal::bytes_of(kBadChecksum)});
  }
  return replies;
}

}  // namespace fourway::sim
