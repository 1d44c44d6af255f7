#include <fmt/chrono.h>

#include <filesystem>
#include <future>

#include "common/text/escape.h"
#include "hal/real/real_vehicle.h"
#include "tools/cli/commands.h"
#include "tools/cli/run_options.h"
#include "tools/gui/player/watch.h"
#include "tools/gui/toolkit/display.h"
#include "tools/inputs/library.h"
#include "tools/inputs/output_guard.h"
#include "tools/inputs/prepare.h"
#include "tools/log/drive_recorder.h"
#include "tools/process/interrupt.h"

namespace fourway::tools {
namespace {

using Status = hal::RealVehicle::Status;

/// Long enough for a SICK to be found at any rate, and for the brake to change its own.
constexpr double kCheckTimeoutS = 8.0;

struct DriveRequest {
  RunRequest run;
  std::string vehicle_file;
  std::optional<std::string> log;
  bool only_checks = false;
  bool is_watched = false;
  bool narrates = false;
};

std::string describe(std::string_view name, const hal::RealVehicle::DeviceStatus& device) {
  return fmt::format("  {:<14} {:<7} {}{}\n", name, device.is_well ? "ok" : "FAILED",
                     printable(device.remark),
                     device.warning.empty() ? "" : "; warning: " + printable(device.warning));
}

std::string describe_devices(const Status& status) {
  std::string text;
  for (std::size_t i = 0; i < hal::kDevices; ++i)
    text += describe(hal::kDeviceNames[i], status.devices[i]);
  return status.camera ? text + describe("camera", *status.camera) : text;
}

Status wait_for_devices(hal::RealVehicle& vehicle, double timeout_s) {
  for (const double end_s = hal::now_s() + timeout_s;; hal::sleep_s(kTickS)) {
    InterruptWatch::throw_if_interrupted();
    Status status = vehicle.status();
    if (status.has_gate_ended) throw DeviceError(status.gate_reason);
    if (status.is_all_well() || hal::now_s() > end_s) return status;
  }
}

void require_ports(const hal::Wiring& wiring) {
  for (std::size_t i = 0; i < hal::kDevices; ++i) {
    const hal::Wiring::Serial* const serial = wiring.serial(static_cast<hal::DeviceId>(i));
    if (std::error_code error;
        serial != nullptr && !std::filesystem::is_character_file(serial->port, error))
      throw DeviceError(
          fmt::format("{}: there is no serial port {}", hal::kDeviceNames[i], serial->port));
  }
}

ExitCode check_devices(const hal::Wiring& wiring, const Console& console) {
  const hal::VehicleProfile profile = hal::read_vehicle_profile(
      JsonDocument(read_source_file(wiring.profile.value_or(Library::find().vehicle_path())))
          .root());
  hal::RealVehicle vehicle(wiring, profile, hal::RealVehicle::Use::kOnlyLook);
  const Status status =
      wait_for_devices(vehicle, std::min(kCheckTimeoutS, wiring.startup_timeout_s));
  console.result(describe_devices(status));
  return status.is_all_well() ? ExitCode::kDone : ExitCode::kOutputFailed;
}

/// The log holds the lasers' calibration as part of the vehicle profile, so that it replays
/// anywhere.
RunInputs inputs_for(const DriveRequest& request, const hal::Wiring& wiring) {
  RunRequest run = request.run;
  if (run.map && !run.mdf && run.destinations.empty())
    throw InputError("a real car is not sent on a random tour; give a mission with --mdf or --to");
  run.vehicle_profile = wiring.profile;
  run.is_for_real_car = true;
  std::vector<std::string> lasers;
  for (const hal::LaserCalibration& laser : wiring.velodyne.calibration)
    lasers.push_back(fmt::format("[{},{},{},{},{}]", laser.rotation_rad, laser.elevation_rad,
                                 laser.range_correction_m, laser.horizontal_offset_m,
                                 laser.vertical_offset_m));
  run.presets.push_back(fmt::format("vehicle.velodyne.lasers=[{}]", fmt::join(lasers, ",")));
  return gather_inputs(run, Library::find());
}

/// One drive, from the start of the devices until the car stands and the log is whole.
class Drive {
 public:
  Drive(const DriveRequest& request, const hal::Wiring& wiring, const Console& console)
      : request_(&request),
        wiring_(&wiring),
        console_(&console),
        inputs_(inputs_for(request, wiring)),
        stack_(prepare_briefing()),
        log_path_(request.log.value_or(
            fmt::format("drive-{:%Y%m%d-%H%M%S}.mcap", fmt::localtime(std::time(nullptr))))) {}

  [[nodiscard]] const RunInputs& inputs() const { return inputs_; }

  /// Call it before any thread is started.
  std::unique_ptr<hal::RealVehicle> start_devices() {
    console_->remark("Starting the devices.\n");
    return std::make_unique<hal::RealVehicle>(*wiring_, stack_.briefing().vehicle,
                                              hal::RealVehicle::Use::kDrive);
  }

  ExitCode run(std::unique_ptr<hal::RealVehicle> vehicle, LiveView* view) {
    status_ = wait_for_devices(*vehicle, wiring_->startup_timeout_s);
    if (!status_.is_all_well())
      throw DeviceError("not every device has started:\n" + describe_devices(status_));
    DriveRecorder recorder(log_path_, inputs_, *stack_.briefing().map);
    status_.gate_reason = "starting";
    for (hal::RealVehicle::DeviceStatus& device : status_.devices) device.warning.clear();
    while (!is_over() && !status_.has_gate_ended && !InterruptWatch::was_interrupted()) {
      run_cycle(*vehicle, stack_);
      ++now_;
      tell_news(vehicle->status(), recorder);
      recorder.add_tick(now_, stack_, vehicle->frame());
      if (view != nullptr) view->show(stack_, vehicle->frame(), now_, status_.gate_reason);
    }
    vehicle.reset();
    recorder.finish(summary());
    console_->result(summary() + fmt::format("  {:<12} {}\n", "Log", printable(log_path_)));
    if (status_.has_gate_ended) throw DeviceError(status_.gate_reason);
    return stack_.commander().is_mission_complete() ? ExitCode::kDone : ExitCode::kFailed;
  }

 private:
  [[nodiscard]] std::shared_ptr<const autonomy::Briefing> prepare_briefing() const {
    Warnings warnings;
    const Setup setup = prepare(inputs_, warnings);
    if (!setup.stage->map->is_on_earth)
      throw InputError(
          located(inputs_.map.name, 0,
                  "has no usable geoReference, so a real car could not find itself on it"));
    console_->warn(warnings);
    return setup.briefing;
  }

  [[nodiscard]] bool is_over() const {
    const autonomy::Odometry& odometry = stack_.perception().odometry();
    const autonomy::Mode mode = stack_.navigator().mode();
    // Only an armed gate lets the shifter move.
    const bool is_parked =
        odometry.actuators.gear == hal::Gear::kPark || !status_.gate_reason.empty();
    return odometry.is_at_rest() &&
           (mode == autonomy::Mode::kDisabled || (mode == autonomy::Mode::kDone && is_parked));
  }

  void tell_news(const Status& status, DriveRecorder& recorder) {
    const auto tell = [&](const std::string& text) {
      console_->remark(fmt::format("{:>7}  {}\n", format_clock(now_), printable(text)));
      recorder.warn(now_, text);
    };
    if (status.gate_reason != status_.gate_reason)
      tell(status.gate_reason.empty() ? "armed" : "braking: " + status.gate_reason);
    if (status.is_all_well() && !status_.is_all_well() && !status.gate_reason.empty())
      tell("every device is well again; pause, then run, to go on");
    for (std::size_t i = 0; i < hal::kDevices; ++i) {
      if (status.devices[i].warning != status_.devices[i].warning)
        tell(fmt::format("warning: {}: {}", hal::kDeviceNames[i], status.devices[i].warning));
    }
    if (request_->narrates && narrator_.has_news(stack_, now_))
      console_->remark(narration(stack_, believed_body(stack_), now_));
    status_ = status;
  }

  [[nodiscard]] std::string summary() const {
    const auto row = [](std::string_view label, const std::string& value) {
      return fmt::format("  {:<12} {}\n", label, value);
    };
    const hal::velodyne::PacketCounts& packets = status_.packets;
    return fmt::format("{}, driver {}: {}\n", printable(inputs_.scenario_name),
                       printable(inputs_.driver_name),
                       stack_.commander().is_mission_complete()
                           ? "mission complete"
                           : "stopped before the end of the mission") +
           row("Checkpoints", fmt::format("{} of {}", stack_.commander().checkpoints_behind(),
                                          stack_.briefing().mission.checkpoints.size())) +
           row("Cycles",
               fmt::format("{} in {}, {} late", now_, format_clock(now_), status_.beats_missed)) +
           row("Sweeps", fmt::format("{}, {} lost", status_.sweeps_read, status_.sweeps_missed)) +
           row("Packets", fmt::format("{}, {} lost, {} reordered, {} foreign", packets.good,
                                      packets.lost, packets.reordered, packets.foreign));
  }

  const DriveRequest* request_;
  const hal::Wiring* wiring_;
  const Console* console_;
  RunInputs inputs_;
  autonomy::Stack stack_;
  std::string log_path_;
  Tick now_ = 0;
  Status status_;
  Narrator narrator_;
};

/// The window has this thread and the loop another, so the drive goes on if the window hangs or is
/// closed.
ExitCode run_watched(Drive& drive, const Console& console) {
  LiveView view;
  std::future<ExitCode> driving =
      std::async(std::launch::async, &Drive::run, &drive, drive.start_devices(), &view);
  gui::on_lost_display([&] {
    // The display's library ends the process after this, so the drive is ended properly first.
    console.remark("fourway: the display has been lost, which ends the drive\n");
    static_cast<void>(std::raise(SIGTERM));
    driving.wait();
    std::_Exit(static_cast<int>(ExitCode::kOutputFailed));
  });
  try {
    gui::watch(view, drive.inputs().scenario_name, {}, [&] {
      return driving.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    });
  } catch (const DeviceError& error) {
    console.warn({std::string("driving without a window: ") + error.what()});
  }
  gui::on_lost_display({});
  return driving.get();
}

ExitCode drive(const DriveRequest& request, const Console& console) {
  const hal::Wiring wiring = hal::read_wiring(read_source_file(request.vehicle_file));
  const InterruptWatch interrupts;
  if (request.only_checks) return check_devices(wiring, console);
  Drive drive(request, wiring, console);
  std::vector<std::string> files = drive.inputs().files;
  files.push_back(request.vehicle_file);
  files.insert(files.end(), wiring.files.begin(), wiring.files.end());
  guard_outputs({{"--record", request.log}}, files);
  require_ports(wiring);
  const ExitCode code =
      request.is_watched ? run_watched(drive, console) : drive.run(drive.start_devices(), nullptr);
  InterruptWatch::throw_if_interrupted();
  return code;
}

}  // namespace

Action define_drive(Options& options) {
  const auto request = std::make_shared<DriveRequest>();
  options.text("--vehicle", request->vehicle_file, "F.json", "Says where each device is");
  options.require("--vehicle");
  add_what(options, request->run);
  options.text("--driver", request->run.driver, "NAME|FILE", "A driver profile (default: default)");
  options.text("--record", request->log, "F.mcap", "The log (default: drive-DATE-TIME.mcap)");
  options.flag("--check", request->only_checks, "Reports each device's health, and moves nothing");
  options.flag("--watch", request->is_watched, "Shows the drive in a window");
  options.flag("--narrate", request->narrates,
               "Says what the car is doing and why, on standard error");
  return [request](const Console& console) { return drive(*request, console); };
}

}  // namespace fourway::tools
