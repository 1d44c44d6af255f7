#include "hal/real/real_vehicle.h"

#include <algorithm>

#include "hal/real/drivers.h"

namespace fourway::hal {
namespace {

constexpr double kHoldingBrake = 0.95;
constexpr double kLongestBrakingS = 4.0;
/// Ages are capped, since the frame holds these readings even before they have been made.
constexpr double kOldestS = 60.0;

template <typename T>
void take(Stamped<T>& latest, double at_s, Reading<T>& reading) {
  reading.is_new = std::exchange(latest.is_new, false);
  reading.age_s = at_s - latest.measured_s;
  if (reading.is_new) reading.value = latest.value;
}

}  // namespace

bool RealVehicle::Status::is_all_well() const {
  return std::all_of(devices.begin(), devices.end(),
                     [](const DeviceStatus& device) { return device.is_well; });
}

RealVehicle::RealVehicle(Wiring wiring, const VehicleProfile& profile, Use use)
    : wiring_(std::move(wiring)),
      board_(SafetyGate(profile.engine.throttle_limit, profile.steering.limit_rad)) {
  // In the order of `DeviceId`.
  const std::array<Driver, kDevices> drivers{drive_velodyne, drive_sick,       drive_sick,
                                             drive_applanix, drive_steering,   brake_driver(),
                                             drive_throttle, drive_main_board, drive_shifter_board};
  for (std::size_t i = 0; i < kDevices; ++i) {
    threads_.emplace_back([this, i, use, driver = drivers[i]](const std::stop_token& stop) {
      keep_running({static_cast<DeviceId>(i), &wiring_, &board_, use == Use::kOnlyLook, stop},
                   driver);
    });
  }
}

RealVehicle::~RealVehicle() {
  const auto is_still_applying = [](Notes& notes) {
    notes.gate.shut("the drive has ended");
    return now_s() - notes.brake.measured_s < SafetyGate::kStaleDataS &&
           notes.brake.value < kHoldingBrake;
  };
  for (const double end_s = now_s() + kLongestBrakingS;
       board_.with(is_still_applying) && now_s() < end_s;)
    sleep_s(kTickS);
  for (std::jthread& thread : threads_) thread.request_stop();
}

void RealVehicle::take_notes(Notes& notes) {
  const double at_s = now_s();
  take(notes.velodyne, at_s, frame_.velodyne);
  for (std::size_t i = 0; i < kSicks; ++i) take(notes.sicks[i], at_s, frame_.sicks[i]);
  take(notes.navigation, at_s, frame_.navigation);
  if (frame_.velodyne.is_new) {
    ++counts_.sweeps_read;
    if (last_sweep_) counts_.sweeps_missed += notes.sweeps - *last_sweep_ - 1;
    last_sweep_ = notes.sweeps;
  }

  const auto age_s = [&](double measured_s) { return std::min(at_s - measured_s, kOldestS); };
  frame_.actuators = {{notes.throttle.value, notes.brake.value, notes.steering_rad.value,
                       notes.gear.value.value_or(Gear::kNeutral)},
                      age_s(std::min({notes.throttle.measured_s, notes.brake.measured_s,
                                      notes.steering_rad.measured_s})),
                      true};
  RunSwitch position = notes.gate.permit(at_s).is_armed ? RunSwitch::kRun : RunSwitch::kPause;
  if (notes.run_switch.value == RunSwitch::kDisable) position = RunSwitch::kDisable;
  frame_.run_switch = {position, age_s(notes.run_switch.measured_s), true};
}

const SensorFrame& RealVehicle::read() {
  if (!beat_) beat_.emplace(kTickS);
  if (!beat_->wait()) ++counts_.beats_missed;
  board_.with([this](Notes& notes) { take_notes(notes); });
  return frame_;
}

void RealVehicle::write(const Command& command) {
  board_.with([&](Notes& notes) { notes.gate.offer(command, now_s()); });
}

RealVehicle::Status RealVehicle::status() {
  return board_.with([&](Notes& notes) {
    Status status = counts_;
    status.gate_reason = notes.gate.reason();
    status.packets = notes.packets;
    for (std::size_t i = 0; i < kDevices; ++i) {
      const std::optional<std::string> trouble =
          notes.gate.trouble(static_cast<DeviceId>(i), now_s());
      status.devices[i] = {!trouble, trouble.value_or(notes.remarks[i])};
    }
    return status;
  });
}

}  // namespace fourway::hal
