#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace fourway::hal {

/// How long a driver waits for data before it looks whether it has been told to stop.
inline constexpr double kReadTimeoutS = 0.05;
/// A driver starts again after this long without good data: a device that has lost power never says
/// so.
inline constexpr double kReconnectAfterS = 2.0;
/// Between a driver's failure and its next start.
inline constexpr double kRetryS = 0.2;

/// A wire to one device. No call waits for longer than it is told to, and failures throw
/// DeviceError.
class Link {
 public:
  Link() = default;
  Link(const Link&) = delete;
  Link(Link&&) = delete;
  Link& operator=(const Link&) = delete;
  Link& operator=(Link&&) = delete;
  virtual ~Link() = default;

  /// Whatever has arrived, or one datagram. Empty if nothing came in time.
  virtual std::string read(double timeout_s) = 0;
};

class SerialLink : public Link {
 public:
  virtual void write(std::string_view bytes) = 0;
  virtual void set_baud(unsigned baud) = 0;
  /// Throws away what has arrived and not been read.
  virtual void flush() = 0;
};

struct Endpoint {
  /// Numeric, so that no name is ever looked up.
  std::string address;
  std::uint16_t port = 0;
};

bool is_ip_address(const std::string& text);

/// Whether another program has the port open for itself.
bool is_in_use(const std::string& serial_path);

/// Raw, 8N1, without flow control, and for this program alone.
std::unique_ptr<SerialLink> open_serial(const std::string& path, unsigned baud);
std::unique_ptr<Link> connect_tcp(const Endpoint& server);
/// Unless `sender` is empty, a datagram from any other address is cut to its first byte.
std::unique_ptr<Link> listen_udp(const Endpoint& here, const std::string& sender);

}  // namespace fourway::hal
