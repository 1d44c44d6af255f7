#include <algorithm>

#include "sim/emulator/serial_devices.h"

namespace fourway::sim {
namespace {

namespace sick = hal::sick;
using hal::byte_at;
using hal::bytes_of;

constexpr std::size_t kSettingsBytes = 34;
constexpr std::size_t kStatusBytes = 152;
constexpr unsigned kMillimetresPerCentimetre = 10;

}  // namespace

EmulatedSick::EmulatedSick() : settings_(kSettingsBytes, '\0') { settings_[sick::kUnitAt] = 1; }

std::string EmulatedSick::change_mode(std::string_view mode) {
  if (mode.empty() ||
      (byte_at(mode, 0) == sick::kInstallationMode && mode.substr(1) != sick::kPassword))
    return bytes_of(1);
  const auto* const rate =
      std::find_if(sick::kRates.begin(), sick::kRates.end(),
                   [&](const sick::Rate& known) { return known.mode == byte_at(mode, 0); });
  if (rate != sick::kRates.end()) {
    baud_ = rate->baud;
  } else {
    mode_ = byte_at(mode, 0);
  }
  return bytes_of(0);
}

std::string EmulatedSick::answer(std::string_view request) {
  const std::string head = bytes_of(byte_at(request, 0) + sick::kReply);
  const std::string_view rest = request.substr(1);
  switch (byte_at(request, 0)) {
    case sick::kMode:
      return head + change_mode(rest);
    case sick::kType:
      return head + "LMS291;S05";
    case sick::kStatus:
      return head + std::string(kStatusBytes, '\0');
    case sick::kVariant:
      return head + bytes_of(request == sick::variant_request()).append(rest);
    case sick::kReadSettings:
      return head + settings_;
    case sick::kWriteSettings: {
      const bool is_taken = mode_ == sick::kInstallationMode && rest.size() == kSettingsBytes;
      if (is_taken) settings_ = rest;
      return head + bytes_of(is_taken) + settings_;
    }
    default:
      return bytes_of(sick::kInvalid);
  }
}

std::string EmulatedSick::receive(std::string_view bytes, double /*now_s*/) {
  buffer_ += bytes;
  std::string replies;
  while (const auto request = sick::take_payload(sick::From::kHost, buffer_))
    replies += sick::kAccepted +
               sick::encode(sick::From::kScanner, answer(*request) + bytes_of(sick::kHealthy));
  return replies;
}

std::string EmulatedSick::telegram(const hal::SickScan& scan) const {
  if (!is_started()) return {};
  sick::Scan sent{settings_[sick::kUnitAt] == 1, {}};
  for (const unsigned range : scan.ranges)
    sent.ranges.push_back(static_cast<std::uint16_t>(
        std::min<unsigned>(range * (sent.is_in_millimetres ? kMillimetresPerCentimetre : 1),
                           hal::SickScan::kNoReturn)));
  return sick::encode(sick::From::kScanner, sick::encode_scan(sent));
}

}  // namespace fourway::sim
