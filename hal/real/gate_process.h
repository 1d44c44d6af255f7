#pragma once

#include <sys/types.h>

#include "hal/real/gate_channel.h"
#include "hal/real/wiring.h"

namespace fourway::hal {

/// The stack's side of the gate's process, which it starts and watches. Should that process die or
/// freeze, the ports are taken over for just long enough to apply the brake and shut the throttle.
class GateProcess {
 public:
  /// It forks, so it must be made before the program starts any thread. Throws DeviceError.
  GateProcess(const Wiring& wiring, const VehicleProfile& profile, bool only_looks);

  /// Any thread may call it.
  void send(const ToGate& message) const { channel_->send(message); }

  /// Waits a beat for the gate's news, and puts it in `news`. Returns false once the process has
  /// ended, and then the reason in `news` says how.
  bool listen(FromGate& news);

 private:
  void stop_the_car(FromGate& news) const;

  const Wiring* wiring_;
  std::optional<GateChannel> channel_;
  pid_t id_ = 0;
  /// Counted, not timed, so that a freeze of our own is not blamed on the gate.
  int silent_beats_ = 0;
};

}  // namespace fourway::hal
