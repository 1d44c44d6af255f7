#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "common/io/descriptor.h"

namespace fourway::sim {

// The emulator's ends of the wires. They never block, they reach only this machine's loopback, and
// what nobody takes is lost, as on a real wire. Failures to make one throw DeviceError.

class PseudoTerminal {
 public:
  PseudoTerminal();

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] int descriptor() const { return master_.get(); }
  /// The rate that the other end has set, or 0 for one that no device of ours has.
  [[nodiscard]] unsigned host_baud() const;
  /// A real port stops being exclusive when its last user goes, even a killed one. This one is
  /// always held open here, so it needs this to do the same.
  void release_if_abandoned() const;
  [[nodiscard]] std::string read() const;
  void write(std::string_view bytes) const;

 private:
  Descriptor master_;
  std::string path_;
  /// Held so that the terminal does not hang up between one host and the next.
  Descriptor slave_;
};

/// Sends datagrams to a port that was free when it was made.
class UdpSender {
 public:
  UdpSender();

  [[nodiscard]] std::uint16_t port() const { return port_; }
  void send(std::string_view datagram) const;

 private:
  Descriptor socket_;
  std::uint16_t port_;
};

/// Serves whichever client came last.
class TcpServer {
 public:
  TcpServer();

  [[nodiscard]] std::uint16_t port() const { return port_; }
  [[nodiscard]] bool has_client() const { return client_.is_open(); }
  void send(std::string_view bytes);

 private:
  Descriptor listener_;
  std::uint16_t port_;
  Descriptor client_;
};

/// Returns early if any of them has something to read.
void wait_for_input(std::span<const int> descriptors, double timeout_s);

}  // namespace fourway::sim
