#include "hal/real/gate_server.h"

#include <fmt/core.h>

#include <algorithm>
#include <csignal>
#include <future>
#include <vector>

#include "hal/real/drivers.h"

namespace fourway::hal {
namespace {

constexpr double kHoldingBrake = 0.95;
constexpr double kLongestBrakingS = 4.0;

std::optional<int> take_signal() {
  sigset_t all;
  sigfillset(&all);
  const timespec no_wait{};
  const int signal = sigtimedwait(&all, nullptr, &no_wait);
  return signal > 0 ? std::optional(signal) : std::nullopt;
}

class GateServer {
 public:
  GateServer(GateChannel channel, const Wiring& wiring, const VehicleProfile& profile,
             bool only_looks)
      : channel_(std::move(channel)) {
    board_.with([&](Notes& notes) { notes.gate.emplace(profile, wiring.optional_devices); });
    for (const auto& [device, driver] : std::initializer_list<std::pair<DeviceId, Driver>>{
             {DeviceId::kSteering, drive_steering},
             {DeviceId::kBrake, brake_driver()},
             {DeviceId::kThrottle, drive_throttle},
             {DeviceId::kMainBoard, drive_main_board},
             {DeviceId::kShifterBoard, drive_shifter_board}}) {
      drivers_.push_back(std::async(std::launch::async, keep_running,
                                    Job{device, &wiring, &board_, only_looks, stop_.get_token()},
                                    driver));
    }
  }
  GateServer(const GateServer&) = delete;
  GateServer(GateServer&&) = delete;
  GateServer& operator=(const GateServer&) = delete;
  GateServer& operator=(GateServer&&) = delete;
  ~GateServer() { stop_.request_stop(); }

  void run() {
    while (!cause_of_end_) beat();
    for (const double end_s = now_s() + kLongestBrakingS; is_still_applying() && now_s() < end_s;)
      beat();
    stop_.request_stop();
    // The stack's process takes silence for a freeze, so the beat goes on to the last.
    while (!have_drivers_ended()) beat();
  }

 private:
  void beat() {
    const double command_before_s = heard_.command.measured_s;
    channel_.receive(heard_, kGateBeatS);
    if (!cause_of_end_) cause_of_end_ = find_cause_of_end();
    channel_.send(board_.with([&](Notes& notes) {
      for (std::size_t i = 0; is_sensor(static_cast<DeviceId>(i)); ++i)
        notes.devices[i] = heard_.devices[i];
      notes.navigation = heard_.navigation;
      const double at_s = now_s();
      SafetyGate& gate = notes.informed_gate(at_s);
      if (heard_.command.measured_s != command_before_s) gate.offer(heard_.command.value, at_s);
      if (cause_of_end_) gate.shut(*cause_of_end_);
      return FromGate{notes.devices, notes.actuators, gate.reason()};
    }));
  }

  [[nodiscard]] std::optional<std::string> find_cause_of_end() const {
    if (const std::optional<int> signal = take_signal())
      return fmt::format("the safety gate's process got signal {}", *signal);
    if (heard_.has_drive_ended || channel_.is_closed()) return "the drive has ended";
    return std::nullopt;
  }

  /// A brake that has never been served is either untouched or left on by its calibration.
  bool is_still_applying() {
    return board_.with([](Notes& notes) {
      const Stamped<double>& brake = notes.actuators.brake;
      return brake.measured_s > -kInfinity && brake.value < kHoldingBrake;
    });
  }

  [[nodiscard]] bool have_drivers_ended() const {
    return std::all_of(drivers_.begin(), drivers_.end(), [](const std::future<void>& driver) {
      return driver.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    });
  }

  GateChannel channel_;
  Blackboard board_;
  ToGate heard_;
  std::optional<std::string> cause_of_end_;
  std::stop_source stop_;
  /// Last, so that they end before what they use.
  std::vector<std::future<void>> drivers_;
};

}  // namespace

void serve_gate(GateChannel channel, const Wiring& wiring, const VehicleProfile& profile,
                bool only_looks) {
  GateServer(std::move(channel), wiring, profile, only_looks).run();
}

}  // namespace fourway::hal
