#include <fmt/core.h>

#include "tools/cli/commands.h"
#include "tools/cli/progress_line.h"
#include "tools/cli/run_options.h"
#include "tools/inputs/prepare.h"
#include "tools/process/interrupt.h"
#include "tools/report/report.h"
#include "tools/session/narrator.h"

namespace fourway::tools {
std::string narration(const autonomy::Stack& stack, const sim::Body& car, Tick now) {
  return fmt::format("{:>7}  {:7.1f} {:7.1f}  {:4.1f} m/s  {:<9} {}\n", format_clock(now),
                     car.centre().x, car.centre().y, car.speed_mps,
                     autonomy::name_of(stack.navigator().state()), autonomy::explain(stack));
}

Action define_run(Options& options) {
  const auto request = std::make_shared<RunRequest>();
  const auto outputs = std::make_shared<RunOutputs>();
  add_what(options, *request);
  add_how(options, *request);
  add_outputs(options, *outputs);
  return [request, outputs](const Console& console) {
    return drive_and_score(gather_inputs(*request, Library::find()), *outputs, console);
  };
}

ExitCode drive_and_score(const RunInputs& inputs, const RunOutputs& outputs,
                         const Console& console) {
  guard_outputs(outputs.named(), inputs.files);
  Warnings warnings;
  const Setup setup = prepare(inputs, warnings);
  console.warn(warnings);

  const InterruptWatch interrupts;
  ProgressLine progress(console);
  Narrator narrator;
  const Report report = run_to_files(inputs, setup, outputs, [&](const Session& session) {
    InterruptWatch::throw_if_interrupted();
    if (outputs.narrates && narrator.has_news(session.stack(), session.world().tick())) {
      progress.clear();
      console.remark(
          narration(session.stack(), session.world().bodies().front(), session.world().tick()));
    }
    progress.update(session);
  });
  progress.clear();
  console.leaving_room_for(outputs).result(to_scorecard(report));
  return report.verdict.passed ? ExitCode::kDone : ExitCode::kFailed;
}

}  // namespace fourway::tools
