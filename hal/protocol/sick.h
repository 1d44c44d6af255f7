#pragma once

#include <vector>

#include "hal/protocol/framing.h"
#include "hal/sensor_frame.h"

namespace fourway::hal::sick {

// The SICK LMS 2xx's telegrams. A payload starts with its command.

enum class From : std::uint8_t { kHost = 0x00, kScanner = 0x80 };

inline constexpr char kAccepted = 0x06;
inline constexpr unsigned kMode = 0x20;
inline constexpr unsigned kOneScan = 0x30;
inline constexpr unsigned kStatus = 0x31;
inline constexpr unsigned kType = 0x3A;
inline constexpr unsigned kVariant = 0x3B;
inline constexpr unsigned kReadSettings = 0x74;
inline constexpr unsigned kWriteSettings = 0x77;
/// A reply has its request's command plus this.
inline constexpr unsigned kReply = 0x80;
inline constexpr unsigned kInvalid = 0x92;

inline constexpr unsigned kInstallationMode = 0x00;
inline constexpr unsigned kStreamingMode = 0x24;
inline constexpr unsigned kStoppedMode = 0x25;
inline constexpr std::string_view kPassword = "SICK_LMS";
inline constexpr unsigned kHealthy = 0x10;

struct Rate {
  unsigned baud;
  unsigned mode;
};
/// The first is the one at power-on.
inline constexpr auto kRates =
    std::to_array<Rate>({{9600, 0x42}, {19200, 0x41}, {38400, 0x40}, {500000, 0x48}});

/// Places in the block of settings. Zero in both means 13 bits of range, in centimetres.
inline constexpr std::size_t kMeasuringModeAt = 5;
inline constexpr std::size_t kUnitAt = 6;

std::string encode(From from, std::string_view payload);
/// The payload of the next telegram from that side with a good CRC.
std::optional<std::string> take_payload(From from, std::string& buffer);

/// 180 degrees in steps of one.
std::string variant_request();

struct Scan {
  bool is_in_millimetres = false;
  /// Masked to 13 bits.
  std::vector<std::uint16_t> ranges;
  unsigned status = kHealthy;

  [[nodiscard]] bool reports_error() const { return (status & 7U) >= 3; }
};

/// The payload of a `B0` telegram.
std::optional<Scan> decode_scan(std::string_view payload);
std::string encode_scan(const Scan& scan);

/// Absent unless the scan is in centimetres and spans 180 degrees. Millimetres reach only 8 m.
std::optional<SickScan> to_reading(const Scan& scan);

}  // namespace fourway::hal::sick
