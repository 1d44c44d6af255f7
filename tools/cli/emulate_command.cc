#include <fmt/core.h>

#include <filesystem>

#include "common/io/output_file.h"
#include "common/text/words.h"
#include "hal/protocol/velodyne_calibration.h"
#include "sim/emulator/emulator.h"
#include "tools/cli/commands.h"
#include "tools/cli/run_options.h"
#include "tools/inputs/library.h"
#include "tools/process/interrupt.h"

namespace fourway::tools {
namespace {

/// The devices stay up for this long after the run, so that the host can stop in good order.
constexpr Tick kLingerTicks = to_ticks(4.0);

struct EmulateRequest {
  RunRequest run;
  RunOutputs outputs;
  std::string vehicle_file;
  std::vector<std::string> cuts;
  std::vector<std::string> garbles;
};

sim::Outage read_outage(const std::string& word, bool is_garbled) {
  const std::string option = is_garbled ? "--garble" : "--cut";
  const std::vector<std::string_view> parts = split(word, ':');
  if (parts.size() != 2 && parts.size() != 3)
    throw InputError(option + ": " + quote(word) + " is not like brake:20 or brake:20:1.5");
  const std::vector<std::string> names(hal::kDeviceNames.begin(), hal::kDeviceNames.end());
  const auto found = std::find(names.begin(), names.end(), parts[0]);
  if (found == names.end())
    throw InputError(option + ": unknown device " + quote(parts[0]) + "; " +
                     suggest(parts[0], names));
  return {static_cast<hal::DeviceId>(found - names.begin()),
          is_garbled,
          Options::read_number(option, parts[1], 0.0, kLongestS),
          parts.size() == 3 ? Options::read_number(option, parts[2], 0.0, kLongestS) : kInfinity,
          {}};
}

std::string describe(const sim::Outage& outage) {
  const std::string_view reaction =
      outage.device == hal::DeviceId::kBrake ? "throttle closed" : "brake commanded";
  return fmt::format("  {:<12} {} at {:.1f} s: {}\n", outage.is_garbled ? "Garbled" : "Cut",
                     name_of(outage.device), outage.from_s,
                     outage.reaction_s
                         ? fmt::format("{} after {:.2f} s", reaction, *outage.reaction_s)
                         : "no reaction");
}

/// The emulated motors have the lags, so the simulated car must not add its own.
RunInputs inputs_for(RunRequest request) {
  if (request.driver_command) throw InputError("--driver-cmd: here 'fourway drive' is the driver");
  request.presets = {"vehicle.brake.lag_s=0.02", "vehicle.brake.rate_per_s=50",
                     "vehicle.brake.hard_rate_per_s=50", "vehicle.engine.shift_s=0.6"};
  return gather_inputs(request, Library::find());
}

ExitCode emulate(const EmulateRequest& request, const Console& console) {
  std::vector<sim::Outage> outages;
  outages.reserve(request.cuts.size() + request.garbles.size());
  for (const std::string& word : request.cuts) outages.push_back(read_outage(word, false));
  for (const std::string& word : request.garbles) outages.push_back(read_outage(word, true));
  RunInputs inputs = inputs_for(request.run);
  inputs.driver_name = "drive";
  const std::filesystem::path calibration =
      std::filesystem::path(request.vehicle_file).replace_extension(".velodyne.yaml");
  std::vector<NamedOutput> files = request.outputs.named();
  files.insert(files.end(), {{"--out", request.vehicle_file}, {"--out", calibration.string()}});
  guard_outputs(files, inputs.files);
  sim::Emulator emulator(outages);
  hal::SensorFrame still;

  inputs.answers = std::make_shared<Answers>([&](const Session& session) {
    const autonomy::Stack& stack = session.stack();
    const hal::SensorFrame& frame = session.world().frame();
    const Tick now = session.world().tick();
    if (now == 0) {
      write_whole_file(calibration.string(),
                       hal::velodyne::to_yaml(stack.briefing().vehicle.velodyne.calibration));
      write_whole_file(request.vehicle_file, emulator.vehicle_file(calibration.filename().string(),
                                                                   frame.velodyne_turn_s));
      console.remark(fmt::format("Waiting for: fourway drive --vehicle {} and the same course\n",
                                 request.vehicle_file));
      for (; !emulator.is_host_ready(); InterruptWatch::throw_if_interrupted())
        emulator.idle(frame, hal::RunSwitch::kPause);
      console.remark("The drivers are up: giving the run signal.\n");
    }
    if (frame.velodyne.is_new) still = frame;
    return Reply{Actuation{emulator.exchange(frame)}};
  });
  const ExitCode code = drive_and_score(inputs, request.outputs, console);
  for (const sim::Outage& outage : emulator.outages()) console.result(describe(outage));
  still.navigation.value.east_mps = still.navigation.value.north_mps = 0.0;
  for (Tick tick = 0; tick < kLingerTicks; ++tick) emulator.idle(still, hal::RunSwitch::kDisable);
  return code;
}

}  // namespace

Action define_emulate(Options& options) {
  const auto request = std::make_shared<EmulateRequest>();
  add_what(options, request->run);
  add_how(options, request->run);
  add_outputs(options, request->outputs);
  options.text("--out", request->vehicle_file, "F.json",
               "Where to write the vehicle file for 'fourway drive'");
  options.require("--out");
  options.list("--cut", request->cuts, "DEVICE:AT[:FOR]",
               "Cuts a device off, so many seconds after the run signal; repeatable");
  options.list("--garble", request->garbles, "DEVICE:AT[:FOR]",
               "Turns all that a device sends into noise; repeatable");
  return [request](const Console& console) {
    return emulate(*request, console.leaving_room_for(request->outputs));
  };
}

}  // namespace fourway::tools
