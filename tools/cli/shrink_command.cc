#include <fmt/core.h>
#include <filesystem>
#include "common/io/output_file.h"
#include "common/text/escape.h"
#include "tools/batch/shrinker.h"
#include "tools/cli/commands.h"
#include "tools/cli/run_options.h"
#include "tools/inputs/output_guard.h"
#include "tools/inputs/scenario_file.h"
#include "tools/log/recording.h"
#include "tools/process/child.h"
#include "tools/process/interrupt.h"
#include "tools/report/report.h"

namespace fourway::tools {
namespace {

struct ShrinkRequest {
  std::string log;
  std::string out;
  std::optional<std::string> rule;
  /// Only for an outside driver.
  RunRequest run;
};

std::string describe(const Shrunk& shrunk) {
  std::string text =
      fmt::format("Was: {}\nNow: {}\n", describe(shrunk.original), describe(shrunk.failure));
  using Size = ScenarioSize;
  for (const auto& [name, count] : {std::pair{"Cars", &Size::cars},
                                    {"Entities", &Size::entities},
                                    {"Robots", &Size::robots},
                                    {"Obstacles", &Size::obstacles},
                                    {"Faults", &Size::faults},
                                    {"Events", &Size::events},
                                    {"Checkpoints", &Size::checkpoints}}) {
    const std::size_t before = shrunk.before.*count;
    const std::size_t after = shrunk.after.*count;
    if (before + after > 0)
      text += fmt::format("  {:<12} {} left, {} removed\n", name, after,
                          before - std::min(before, after));
  }
  if (shrunk.skipped > 0)
    text += fmt::format("  {:<12} {} later\n", "Start", format_clock(shrunk.skipped));
  return text + fmt::format("  {:<12} {}, from {}\n", "Time limit",
                            format_clock(shrunk.after.duration),
                            format_clock(shrunk.before.duration));
}

ExitCode shrink_log(const ShrinkRequest& request, const Console& console) {
  const Recording recording = open_recording(request.log);
  if (recording.is_of_drive)
    throw InputError(
        located(request.log, 0, "is of a real drive, which has no scenario to shrink"));
  if (recording.inputs.answers && !request.run.driver_command)
    throw InputError(located(
        request.log, 0,
        "was driven by another program, and a log never starts one; name it with --driver-cmd"));
  guard_outputs({{"--out", request.out}}, recording.inputs.files);
  const InterruptWatch interrupts;
  // A path that cannot be written should show before the search, not after it.
  static_cast<void>(OutputFile(request.out));
  const Shrunk shrunk = shrink(
      recording.inputs, {request.rule, [&] { return answers_for(request.run); },
                         [&](const std::string& step) { console.remark("  " + step + "\n"); },
                         InterruptWatch::throw_if_interrupted});
  save_scenario(request.out,
                fmt::format("{}; shrunk from {}, seed {}", describe(shrunk.failure),
                            recording.inputs.scenario_name, recording.inputs.seed),
                shrunk.inputs, Library::find());
  const std::string driver =
      request.run.driver_command ? " --driver-cmd " + shell_word(*request.run.driver_command) : "";
  console.result(fmt::format("{}After {} trials. To see it: fourway play {}\n", describe(shrunk),
                             shrunk.trials, printable(shell_word(request.out) + driver)));
  return ExitCode::kDone;
}

}  // namespace

Action define_shrink(Options& options) {
  const auto request = std::make_shared<ShrinkRequest>();
  options.text("log", request->log, "F.mcap", "The log of a run that was not clean");
  options.require("log");
  options.text("--out", request->out, "F.json", "Where to write the scenario");
  options.require("--out");
  options.text("--rule", request->rule, "CODE",
               "The rule to keep broken, or stuck (default: the weightiest rule)");
  options.text("--driver-cmd", request->run.driver_command, "COMMAND",
               "The program that drove, if one did");
  add_observed(options, request->run);
  return [request](const Console& console) { return shrink_log(*request, console); };
}

}  // namespace fourway::tools
