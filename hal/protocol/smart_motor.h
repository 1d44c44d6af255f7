#pragma once

#include <array>
#include <vector>

#include "hal/protocol/framing.h"

namespace fourway::hal::smart_motor {

// The Animatics SmartMotor that pulls the brake.

inline constexpr unsigned kPowerOnBaud = 9600;
inline constexpr unsigned kBaud = 38400;
inline constexpr std::size_t kLongestLine = 64;

/// A byte from here up selects a motor by its address, and this one selects them all.
inline constexpr unsigned kGlobalAddress = 0x80;
/// The line end clears whatever noise the motor has taken for the start of a line.
inline constexpr std::string_view kAddressAll = "\x80\n";
inline constexpr std::string_view kSpeedUp = "BAUD38400\n";
inline constexpr std::string_view kReadStatus = "RW\n";
inline constexpr std::string_view kReadPosition = "RP\n";
inline constexpr std::string_view kReadPressure = "c=UAA Rc\n";
inline constexpr std::string_view kReadPotentiometer = "c=UEA Rc\n";
inline constexpr std::string_view kSetOrigin = "O=0 RW\n";
/// Position mode, at 8 in/s² and 4 in/s, stopping at two limit switches. None of it moves the
/// motor.
inline constexpr auto kConfiguration = std::to_array<std::string_view>(
    {"ZS RW\n", "MP D=0 G RW\n", "UAI RW\n", "O=0 RW G\n", "A=8*96 RW G\n", "V=32212*48 RW G\n",
     "LIMD RW\n", "LIML RW\n", "UCP RW\n", "UDM RW\n", "F=1 RW\n"});

enum StatusBit : std::int32_t {
  kMoving = 0x0001,
  kFullSeen = 0x0002,
  kReleasedSeen = 0x0004,
  kPositionError = 0x0020,
  kOverheated = 0x0040,
  kAtFull = 0x0200,
  kAtReleased = 0x0400,
  kSyntaxError = 0x2000,
  kOverCurrent = 0x4000
};

/// Positive applies the brake. The reply is the status from before the move.
std::string move_by(std::int32_t ticks);

std::string encode_number(std::int32_t number);
/// Takes a line without its end.
std::optional<std::int32_t> decode_number(std::string_view line);

/// One word of a command line, such as `RW` or `D=-5`.
struct Word {
  std::string_view name;
  std::string_view value;
};
std::vector<Word> words_of(std::string_view line);

}  // namespace fourway::hal::smart_motor
