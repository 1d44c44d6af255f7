#include <fmt/core.h>

#include "common/io/output_file.h"
#include "common/text/escape.h"
#include "common/text/words.h"
#include "tools/cli/commands.h"
#include "tools/cli/progress_line.h"
#include "tools/cli/run_options.h"
#include "tools/inputs/prepare.h"
#include "tools/log/replay.h"
#include "tools/process/interrupt.h"
#include "tools/report/report.h"
#include "tools/report/version.h"

namespace fourway::tools {
namespace {

struct ReplayRequest {
  std::string log;
  std::optional<std::string> driver;
  std::vector<std::string> settings;
  bool uses_frames = false;
};

struct ReplayResult {
  bool is_identical = false;
  std::string sentence;
  /// Of an identical replay, as far as the log goes.
  std::optional<Report> report;
};

ReplayResult judge(const std::optional<Divergence>& divergence, const std::string& if_identical) {
  if (!divergence) return {true, "IDENTICAL: " + if_identical, {}};
  return {false,
          fmt::format("DIVERGED at tick {} ({:.2f} s), first in: {}", divergence->tick,
                      to_seconds(divergence->tick), divergence->part),
          {}};
}

ReplayResult check_world(const Recording& recording, const RunInputs& inputs, const Setup& setup,
                         const Console& console) {
  Session session(setup);
  ProgressLine progress(console);
  const std::optional<Divergence> divergence = replay_world(recording, session, [&] {
    InterruptWatch::throw_if_interrupted();
    progress.update(session);
  });
  progress.clear();
  ReplayResult finding =
      judge(divergence, fmt::format("every hash of {} ticks is as recorded", recording.ticks));
  if (finding.is_identical) {
    finding.report = make_report(inputs, session);
    if (!session.is_over() && !recording.was_stopped)
      finding.report->notes.emplace_back("the log was cut short here");
  }
  return finding;
}

ReplayResult check(const Recording& recording, const ReplayRequest& request,
                   const Console& console) {
  const RunInputs inputs = with_settings(recording.inputs, request.settings);
  Setup setup;
  try {
    setup = prepare_quietly(inputs);
  } catch (const InputError& error) {
    if (recording.version == version()) throw;
    return {false, "NOT REPLAYED: " + printable(error.what()), {}};
  }
  if (!request.uses_frames && !recording.is_of_drive)
    return check_world(recording, inputs, setup, console);
  autonomy::Stack stack(setup.briefing);
  return judge(
      replay_frames(recording, stack,
                    [](const hal::SensorFrame&) { InterruptWatch::throw_if_interrupted(); }),
      fmt::format("the stack gives the recorded command for each of {} sensor frames",
                  recording.ticks));
}

std::string describe(const Recording& recording) {
  std::string text;
  if (recording.version != version())
    text += fmt::format("The log is from version {}; this is {}.\n", printable(recording.version),
                        version());
  if (recording.was_cut_short)
    text += fmt::format("The log was cut short; its last whole chunk ends at {}.\n",
                        format_clock(recording.ticks));
  return text;
}

ExitCode try_another_driver(const Recording& recording, const ReplayRequest& request,
                            const RunOutputs& outputs, const Console& console) {
  const RunInputs inputs =
      with_settings(with_driver(recording.inputs, request.driver.value_or(""), Library::find()),
                    request.settings);
  if (recording.scorecard)
    console.result(as_recorded(*recording.scorecard) + "\nWith this driver:\n");
  return drive_and_score(inputs, outputs, console);
}

ExitCode replay(const ReplayRequest& request, const RunOutputs& outputs, const Console& console) {
  const Recording recording = open_recording(request.log);
  if (request.uses_frames && !recording.has_frames)
    throw InputError(located(request.log, 0, "has no sensor frames; --record-sensors keeps them"));
  if (request.uses_frames && recording.inputs.answers)
    throw InputError(located(request.log, 0,
                             "was driven from outside, so the stack gave no commands to compare"));
  if (recording.is_of_drive && (request.driver || outputs.report))
    throw InputError(
        located(request.log, 0,
                "is of a real drive, which has no simulated world and no referee's report"));
  guard_outputs(outputs.named(), recording.inputs.files);
  console.result(describe(recording));
  if (request.driver) return try_another_driver(recording, request, outputs, console);

  const InterruptWatch interrupts;
  std::optional<OutputFile> report;
  std::optional<OutputFile> trace;
  if (outputs.report) report.emplace(*outputs.report);
  if (outputs.trace) trace.emplace(*outputs.trace);
  const ReplayResult finding = check(recording, request, console);
  if (trace) {
    read_trace(recording, [&](std::string_view rows) { trace->write(rows); });
    trace->commit();
  }
  if (finding.report) {
    console.result(to_scorecard(*finding.report));
  } else if (recording.scorecard) {
    console.result(as_recorded(*recording.scorecard));
  }
  console.result(finding.sentence + "\n");
  if (report) {
    if (!recording.report_json && !finding.report)
      throw OutputError(
          located(request.log, 0, "was cut before its report, so there is none to write"));
    report->write(recording.report_json ? *recording.report_json : to_json(*finding.report));
    report->commit();
  }
  return finding.is_identical ? ExitCode::kDone : ExitCode::kFailed;
}

}  // namespace

Action define_replay(Options& options) {
  const auto request = std::make_shared<ReplayRequest>();
  const auto outputs = std::make_shared<RunOutputs>();
  options.text("log", request->log, "F.mcap", "A log made by --record");
  options.require("log");
  options.text("--driver", request->driver, "NAME|FILE",
               "Drives the same world with this driver, and scores that instead");
  options.flag("--sensors", request->uses_frames,
               "Feeds the recorded sensor frames to the stack, and compares its commands");
  options.excludes("--sensors", "--driver");
  add_settings(options, request->settings);
  add_results(options, *outputs);
  return [request, outputs](const Console& console) {
    return replay(*request, *outputs, console.leaving_room_for(*outputs));
  };
}

}  // namespace fourway::tools
