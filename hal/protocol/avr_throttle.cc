#include "hal/protocol/avr_throttle.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fourway::hal::avr_throttle {
namespace {

constexpr std::size_t kOverheadBytes = 3;
constexpr std::size_t kStatusBytes = 11;
constexpr std::size_t kFlagsAt = 3;
constexpr unsigned kHealthyAndValid = 0x03;
constexpr unsigned kEmergencyStop = 0x08;

unsigned sum_of(std::string_view bytes) {
  unsigned sum = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) sum += byte_at(bytes, i);
  return sum & 0xFFU;
}

}  // namespace

std::string encode(const Frame& frame) {
  std::string bytes =
      bytes_of(static_cast<std::size_t>(frame.code) * 16 + frame.data.size() + kOverheadBytes,
               frame.sequence) +
      frame.data;
  bytes += bytes_of(0x100U - sum_of(bytes));
  std::string line;
  for (std::size_t i = 0; i < bytes.size(); ++i) line += fmt::format("{:02x}", byte_at(bytes, i));
  return line + "\r\n";
}

std::optional<Frame> decode(std::string_view line) {
  if (line.size() % 2 != 0) return std::nullopt;
  std::string bytes;
  for (std::size_t i = 0; i < line.size(); i += 2) {
    const std::optional<std::uint32_t> byte = parse_hex(line.substr(i, 2));
    if (!byte) return std::nullopt;
    bytes += bytes_of(*byte);
  }
  if (bytes.size() < kOverheadBytes || byte_at(bytes, 0) % 16 != bytes.size() || sum_of(bytes) != 0)
    return std::nullopt;
  return Frame{static_cast<Code>(byte_at(bytes, 0) / 16), static_cast<std::uint8_t>(bytes[1]),
               bytes.substr(2, bytes.size() - kOverheadBytes)};
}

std::string big_endian(std::uint32_t value, unsigned count) {
  std::string bytes;
  while (count-- > 0) bytes += bytes_of(value >> (8U * count));
  return bytes;
}

Frame status_frame(std::uint8_t sequence, const Status& status) {
  constexpr unsigned kForward = 1;
  std::string data =
      bytes_of(status.position, 0, 0, status.is_healthy ? kHealthyAndValid : 0U, kForward);
  data.resize(kStatusBytes);
  return {Code::kStatus, sequence, data};
}

std::optional<Status> status_in(const Frame& frame) {
  // Only the start is needed, and the length of the rest is known from notes alone.
  if (frame.code != Code::kStatus || frame.data.size() <= kFlagsAt) return std::nullopt;
  return Status{
      static_cast<int>(byte_at(frame.data, 0)),
      (byte_at(frame.data, kFlagsAt) & (kHealthyAndValid | kEmergencyStop)) == kHealthyAndValid};
}

int position_for(double share, int idle_position) {
  return static_cast<int>(std::lround(idle_position + share * (kFullPosition - idle_position)));
}

double fraction_at(int position, int idle_position) {
  return std::clamp(static_cast<double>(position - idle_position) / (kFullPosition - idle_position),
                    0.0, 1.0);
}

}  // namespace fourway::hal::avr_throttle
