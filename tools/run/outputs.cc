#include "tools/run/outputs.h"

#include <fmt/core.h>

#include "common/io/output_file.h"
#include "tools/draw/map_picture.h"
#include "tools/log/recorder.h"
#include "tools/process/interrupt.h"
#include "tools/report/trace.h"

namespace fourway::tools {
namespace {

constexpr double kDrivenStepM = 0.5;

/// The files that a run writes.
class RunFiles {
 public:
  RunFiles(const RunOutputs& outputs, const sim::World& world) {
    if (outputs.report) report_.emplace(*outputs.report);
    if (outputs.svg) svg_.emplace(*outputs.svg);
    if (outputs.trace)
      trace_.emplace(*outputs.trace)
          .write(world.story() != nullptr ? story_trace_header() : Tracer::header());
  }

  void add_tick(const sim::World& world) {
    if (trace_)
      trace_->write(world.story() != nullptr ? story_trace_rows(world)
                                             : tracer_.rows(world.tick(), world.bodies()));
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
    std::vector<MapMark> marks;
    marks.reserve(verdict.violations.size());
    for (const sim::Violation& violation : verdict.violations)
      marks.push_back({violation.position, {{std::string(sim::info_of(violation.rule).code), 1}}});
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
         marks,
         &world.stage().walkways});
  }

  std::optional<OutputFile> report_;
  std::optional<OutputFile> svg_;
  std::optional<OutputFile> trace_;
  Tracer tracer_;
  std::vector<Vec2> driven_;
};

}  // namespace

Report run_to_files(const RunInputs& inputs, const Setup& setup, const RunOutputs& outputs,
                    const std::function<void(const Session&)>& after_tick,
                    std::optional<Tick> last_tick) {
  Session session(setup);
  RunFiles files(outputs, session.world());
  std::optional<Recorder> recorder;
  if (outputs.log)
    recorder.emplace(*outputs.log, inputs, session,
                     LogWriter::Extras{outputs.logs_frames, outputs.logs_pictures});

  files.add_tick(session.world());
  while (!session.is_over() && session.world().tick() != last_tick) {
    session.catch_up(inputs.interventions);
    session.step();
    files.add_tick(session.world());
    if (recorder) recorder->add_tick(session);
    try {
      after_tick(session);
    } catch (const Interrupted&) {
      if (recorder) recorder->finish(make_report(inputs, session), session);
      throw;
    }
  }

  Report report = make_report(inputs, session);
  if (recorder) recorder->finish(report, session);
  files.finish(report, session.world());
  return report;
}

}  // namespace fourway::tools
