#pragma once

#include <thread>
#include <vector>

#include "hal/real/blackboard.h"
#include "hal/real/clock.h"
#include "hal/real/wiring.h"
#include "hal/vehicle.h"
#include "hal/vehicle_profile.h"

namespace fourway::hal {

/// The real car behind the HAL: a thread for each device, and the safety gate before the actuators.
class RealVehicle final : public Vehicle {
 public:
  /// One that only looks moves nothing and never arms.
  enum class Use : std::uint8_t { kDrive, kOnlyLook };

  struct DeviceStatus {
    bool is_well = false;
    std::string remark;
  };
  struct Status {
    std::array<DeviceStatus, kDevices> devices;
    /// Why the gate is not armed; empty while it is.
    std::string gate_reason;
    velodyne::PacketCounts packets;
    /// Since the first `read`: sweeps that were replaced before they were read, and cycles that
    /// were skipped.
    std::uint64_t sweeps_read = 0;
    std::uint64_t sweeps_missed = 0;
    std::uint64_t beats_missed = 0;

    [[nodiscard]] bool is_all_well() const;
  };

  RealVehicle(Wiring wiring, const VehicleProfile& profile, Use use);
  RealVehicle(const RealVehicle&) = delete;
  RealVehicle(RealVehicle&&) = delete;
  RealVehicle& operator=(const RealVehicle&) = delete;
  RealVehicle& operator=(RealVehicle&&) = delete;
  /// However the drive ends, this waits for the brake to come on.
  ~RealVehicle() override;

  /// Waits for the next cycle. The stack is told to run only while the gate is armed.
  const SensorFrame& read() override;
  void write(const Command& command) override;

  [[nodiscard]] const SensorFrame& frame() const { return frame_; }
  Status status();

 private:
  void take_notes(Notes& notes);

  Wiring wiring_;
  Blackboard board_;
  SensorFrame frame_;
  std::optional<Metronome> beat_;
  std::optional<std::uint64_t> last_sweep_;
  Status counts_;
  /// Last, so that they end before what they use.
  std::vector<std::jthread> threads_;
};

}  // namespace fourway::hal
