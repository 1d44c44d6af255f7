#include <fmt/core.h>

#include "common/text/output_file.h"
#include "tools/cli/commands.h"
#include "tools/cli/interrupt.h"
#include "tools/cli/progress_line.h"
#include "tools/draw/map_picture.h"
#include "tools/log/recorder.h"
#include "tools/run/narrator.h"
#include "tools/run/report.h"
#include "tools/run/trace.h"

namespace fourway::tools {
namespace {

constexpr double kDrivenStepM = 0.5;

std::string narration(const Session& session) {
  const sim::Body& car = session.world().bodies().front();
  return fmt::format("{:>7}  {:7.1f} {:7.1f}  {:4.1f} m/s  {:<9} {}\n",
                     format_clock(session.world().tick()), car.centre().x, car.centre().y,
                     car.speed_mps, autonomy::name_of(session.stack().navigator().state()),
                     autonomy::explain(session.stack()));
}

/// The files that a run writes. They are opened first, so that a bad path costs no time.
class RunFiles {
 public:
  explicit RunFiles(const RunOutputs& outputs) {
    if (outputs.report) report_.emplace(*outputs.report);
    if (outputs.svg) svg_.emplace(*outputs.svg);
    if (outputs.trace) trace_.emplace(*outputs.trace).write(Tracer::header());
  }

  void add_tick(const sim::World& world) {
    if (trace_) trace_->write(tracer_.rows(world.tick(), world.bodies()));
    const Vec2 here = world.bodies().front().centre();
    if (svg_ && (driven_.empty() || distance(driven_.back(), here) > kDrivenStepM))
      driven_.push_back(here);
  }

  void finish(const Report& report, const sim::World& world) {
    if (report_) report_->write(to_json(report));
    if (svg_) svg_->write(draw(report, world));
    for (std::optional<OutputFile>* file : {&trace_, &svg_, &report_}) {
      if (*file) (*file)->commit();
    }
  }

 private:
  [[nodiscard]] std::string draw(const Report& report, const sim::World& world) const {
    const sim::Verdict& verdict = report.verdict;
    return to_svg(
        {world.stage().map.get(),
         fmt::format("{}, seed {}, driver {}", report.scenario, report.seed, report.driver),
         fmt::format("{} at {}; checkpoints: {} of {}; violations: {}",
                     sim::name_of(verdict.outcome), format_clock(verdict.ticks),
                     verdict.checkpoints_reached, verdict.checkpoints_total,
                     verdict.violations.size()),
         &world.stage().mission,
         {},
         {world.bodies().begin(), world.bodies().end()},
         driven_,
         verdict.violations});
  }

  std::optional<OutputFile> report_;
  std::optional<OutputFile> svg_;
  std::optional<OutputFile> trace_;
  Tracer tracer_;
  std::vector<Vec2> driven_;
};

}  // namespace

ExitCode run_command(const RunRequest& request, const RunOutputs& outputs, const Console& console) {
  return drive_and_score(gather_inputs(request, Library::find()), outputs, console);
}

ExitCode drive_and_score(const RunInputs& inputs, const RunOutputs& outputs,
                         const Console& console) {
  Warnings warnings;
  Session session(prepare(inputs, warnings));
  console.warn(warnings);

  const InterruptWatch interrupts;
  RunFiles files(outputs);
  std::optional<Recorder> recorder;
  if (outputs.log)
    recorder.emplace(*outputs.log, inputs, session,
                     outputs.logs_frames ? Recorder::Frames::kKept : Recorder::Frames::kLeftOut);
  ProgressLine progress(console);
  Narrator narrator;
  files.add_tick(session.world());
  while (!session.is_over()) {
    InterruptWatch::throw_if_interrupted();
    session.step();
    files.add_tick(session.world());
    if (recorder) recorder->add_tick(session);
    if (outputs.narrates && narrator.has_news(session)) {
      progress.clear();
      console.remark(narration(session));
    }
    progress.update(session);
  }
  progress.clear();

  const Report report = make_report(inputs, session);
  if (recorder) recorder->finish(report);
  files.finish(report, session.world());
  console.result(to_scorecard(report));
  return report.verdict.passed ? ExitCode::kDone : ExitCode::kFailed;
}

}  // namespace fourway::tools
