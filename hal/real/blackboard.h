#pragma once

#include <deque>
#include <mutex>

#include "hal/protocol/velodyne.h"
#include "hal/real/safety_gate.h"

namespace fourway::hal {

/// The latest of one measurement, until the loop takes it.
template <typename T>
struct Stamped {
  T value{};
  double measured_s = -kInfinity;
  bool is_new = false;

  void set(T measured, double at_s) { *this = {std::move(measured), at_s, true}; }
};

/// All that the drivers' threads and the loop tell each other.
struct Notes {
  explicit Notes(SafetyGate the_gate) : gate(std::move(the_gate)) {}

  SafetyGate gate;
  /// A few words on each device, for a person.
  std::array<std::string, kDevices> remarks;

  Stamped<std::shared_ptr<const VelodyneSweep>> velodyne;
  velodyne::PacketCounts packets;
  std::uint64_t sweeps = 0;
  std::array<Stamped<SickScan>, kSicks> sicks;
  Stamped<NavigationFix> navigation;
  Stamped<double> throttle;
  Stamped<double> brake;
  Stamped<double> steering_rad;
  Stamped<std::optional<Gear>> gear;
  Stamped<RunSwitch> run_switch;
  /// The steering sensor's last readings, the newest at the back.
  std::deque<double> wheel_deg;
};

/// Nobody waits for a wire or for the stack while holding its lock.
class Blackboard {
 public:
  explicit Blackboard(SafetyGate gate) : notes_(std::move(gate)) {}

  template <typename Use>
  auto with(Use use) {
    const std::scoped_lock lock(mutex_);
    return use(notes_);
  }

 private:
  std::mutex mutex_;
  Notes notes_;
};

}  // namespace fourway::hal
