#pragma once

#include <optional>
#include <string>
#include <utility>

#include "common/io/descriptor.h"
#include "hal/real/blackboard.h"

namespace fourway::hal {

// What the stack's process and the gate's tell each other. Each message holds the sender's whole
// state, so a lost one costs nothing. Times are on the machine's steady clock, which both share.

struct ToGate {
  /// Only the sensors' entries count.
  DeviceWatches devices;
  Stamped<NavigationFix> navigation;
  /// The latest command, and when the stack gave it.
  Stamped<Command> command;
  bool has_drive_ended = false;
};

struct FromGate {
  /// The sensors' entries do not count.
  DeviceWatches devices;
  ActuatorReadings actuators;
  /// Why the gate is not armed; empty while it is.
  std::string reason = "starting";
};

/// One end of the socket between the two. A message that the other end has no room for is dropped,
/// so neither process can hold up the other.
class GateChannel {
 public:
  /// Throws DeviceError.
  static std::pair<GateChannel, GateChannel> make_pair();

  [[nodiscard]] int descriptor() const { return socket_.get(); }
  /// Whether a `receive` has found the other end closed.
  [[nodiscard]] bool is_closed() const { return is_closed_; }

  void send(const ToGate& message) const;
  void send(const FromGate& message) const;
  /// Waits up to `timeout_s` for a message, and keeps the newest of those that have come. Returns
  /// whether there was any.
  bool receive(ToGate& message, double timeout_s);
  bool receive(FromGate& message, double timeout_s);

 private:
  explicit GateChannel(Descriptor socket) : socket_(std::move(socket)) {}

  void send_bytes(std::string_view bytes) const;
  std::optional<std::string> newest_bytes(double timeout_s);

  Descriptor socket_;
  bool is_closed_ = false;
};

/// How often each process writes to the other.
inline constexpr double kGateBeatS = 0.01;

}  // namespace fourway::hal
