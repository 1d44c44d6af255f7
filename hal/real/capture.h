#pragma once

#include <optional>

#include "hal/real/link.h"

namespace fourway::hal {

/// The UDP or TCP payloads, to or from one port, in a pcap or pcapng file: of Ethernet frames,
/// with or without VLAN tags, of Linux cooked frames, or of bare IP packets.
class Capture {
 public:
  struct Payload {
    double time_s = 0.0;
    std::string bytes;
  };

  /// Throws InputError if it is no such file.
  Capture(const std::string& path, std::uint16_t port);

  /// Absent at the end, and at a record that was cut short.
  std::optional<Payload> next();

 private:
  std::shared_ptr<void> file_;
  std::uint16_t port_;
};

/// Plays a capture at the pace at which it was recorded, and then falls silent.
std::unique_ptr<Link> play_capture(const std::string& path, std::uint16_t port);

}  // namespace fourway::hal
