#pragma once

#include <array>

#include "hal/command.h"
#include "hal/protocol/framing.h"

namespace fourway::hal::ioadr {

// The NCD IOADR8x relay boards. Their replies have neither an end nor a checksum.

inline constexpr unsigned kBaud = 19200;
/// A board hangs if anything is sent to it this soon after its relays have been set.
inline constexpr double kSilenceS = 0.08;

inline constexpr std::uint8_t kPortB = 0x01;
/// This and the channels above it are read as ten bits.
inline constexpr std::uint8_t kSteeringSensor = 0x08;

/// The main board's relays and port B.
enum MainBit : std::uint8_t {
  kEnabled = 0x01,
  kRun = 0x02,
  kFlasher = 0x04,
  kAlarm = 0x08,
  kLeftSignal = 0x40,
  kRightSignal = 0x80
};

struct Request {
  enum class Kind : std::uint8_t { kReadInput, kReadRelays, kSetRelays };
  Kind kind = Kind::kReadInput;
  /// The channel, or the relays.
  std::uint8_t value = 0;

  [[nodiscard]] std::size_t reply_bytes() const {
    if (kind == Kind::kSetRelays) return 0;
    return kind == Kind::kReadInput && value >= kSteeringSensor ? 2 : 1;
  }
  friend bool operator==(const Request&, const Request&) = default;
};

std::string encode(const Request& request);
std::optional<Request> take_request(std::string& buffer);

std::string encode_reply(const Request& request, int value);
/// Absent if it has the wrong length, or more than ten bits.
std::optional<int> decode_reply(const Request& request, std::string_view bytes);

std::uint8_t signal_relays(Signal signal);
Signal signal_of(std::uint8_t relays);

// The shifter board.
std::uint8_t gear_relay(Gear gear);
std::uint8_t gear_port(Gear gear);
/// Absent between gears.
std::optional<Gear> gear_of(std::uint8_t port);

/// Degrees at the road wheels, left positive, as a quadratic in the sensor's volts.
struct SteeringSensor {
  /// Marvin's.
  std::array<double, 3> coefficients{62.5943141, -30.0634102, 2.14785486};

  [[nodiscard]] double degrees_at(int count) const;
  [[nodiscard]] int count_at(double degrees) const;
};

}  // namespace fourway::hal::ioadr
