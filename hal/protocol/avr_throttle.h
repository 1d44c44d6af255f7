#pragma once

#include "hal/protocol/framing.h"

namespace fourway::hal::avr_throttle {

// The team's own throttle controller: checksummed frames, spelt in hexadecimal.

inline constexpr unsigned kBaud = 115200;
inline constexpr std::size_t kLongestLine = 30;
inline constexpr int kFullPosition = 204;
/// This or less means that the position sensor has failed.
inline constexpr int kFailedPosition = 7;
/// Frames are numbered up to just below this, which stands for an unknown one.
inline constexpr std::uint8_t kUnknownSequence = 255;

enum class Code : std::uint8_t {
  kAck,
  kNak,
  kStatus,
  kGoTo,
  kProportional,
  kIntegral,
  kDerivative,
  kOutputLimit,
  kConsole = 9,
  kIdle
};

struct Frame {
  Code code{};
  std::uint8_t sequence = 0;
  /// At most 12 bytes.
  std::string data;
  friend bool operator==(const Frame&, const Frame&) = default;
};

std::string encode(const Frame& frame);
/// Takes a line without its end.
std::optional<Frame> decode(std::string_view line);

/// The low `count` bytes, highest first.
std::string big_endian(std::uint32_t value, unsigned count);

struct Status {
  int position = 0;
  bool is_healthy = true;
};

Frame status_frame(std::uint8_t sequence, const Status& status);
std::optional<Status> status_in(const Frame& frame);

/// Where the plate is for a fraction of its travel above idle.
int position_for(double share, int idle_position);
double fraction_at(int position, int idle_position);

}  // namespace fourway::hal::avr_throttle
