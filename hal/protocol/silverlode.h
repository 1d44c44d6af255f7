#pragma once

#include <vector>

#include "hal/protocol/framing.h"

namespace fourway::hal::silverlode {

// The QuickSilver SilverLode steering motor's lines.

inline constexpr unsigned kBaud = 57600;
inline constexpr std::size_t kLongestLine = 48;
/// Marvin's gearing, at the road wheels. Left is negative.
inline constexpr double kTicksPerDegree = -9841.65332031;

enum class Code : std::uint16_t {
  kRestart = 4,
  kWriteRegister = 11,
  kReadRegister = 12,
  kStatus = 20,
  kKillConditions = 167,
  kKillRecovery = 181,
  kStartProfileMove = 240,
  kEndProfileMove = 242
};

enum Register : std::int32_t {
  kEncoder = 1,
  kTarget = 20,
  kAcceleration,
  kVelocity,
  kDeceleration,
  kOffset,
  kLowStop = 39,
  kHighStop
};

inline constexpr std::uint16_t kDriverEnabled = 0x0080;
inline constexpr std::uint16_t kMovingError = 0x0100;

struct Request {
  Code code{};
  std::vector<std::int32_t> arguments;
  friend bool operator==(const Request&, const Request&) = default;
};

struct Reply {
  enum class Kind : char { kDone = '*', kData = '#', kRefused = '!' };
  Kind kind = Kind::kDone;
  /// The request's code comes first, except after `kDone`, which has no words.
  std::vector<std::uint16_t> words;
  friend bool operator==(const Reply&, const Reply&) = default;
};

std::string encode(const Request& request);
std::string encode(const Reply& reply);
/// Each takes a line without its end.
std::optional<Request> decode_request(std::string_view line);
std::optional<Reply> decode_reply(std::string_view line);

Reply register_reply(std::int32_t value);
std::optional<std::int32_t> register_in(const Reply& reply);
std::optional<std::uint16_t> status_in(const Reply& reply);

}  // namespace fourway::hal::silverlode
