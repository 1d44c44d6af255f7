#include <fmt/core.h>

#include "common/text/output_file.h"
#include "tools/cli/commands.h"
#include "tools/cli/interrupt.h"
#include "tools/cli/progress_line.h"
#include "tools/draw/map_picture.h"
#include "tools/run/report.h"
#include "tools/run/trace.h"

namespace fourway::tools {
namespace {

constexpr double kDrivenStepM = 0.5;

/// Says what the navigator is doing whenever that changes, and has lasted long enough to matter.
class Narrator {
 public:
  std::optional<std::string> next_line(const Session& session) {
    constexpr Tick kLastingTicks = to_ticks(0.5);
    const autonomy::Navigator& navigator = session.stack().navigator();
    const Tick now = session.world().tick();
    if (navigator.reason() != pending_) pending_since_ = now;
    pending_ = navigator.reason();
    const bool has_lasted =
        now - pending_since_ >= kLastingTicks || pending_ == autonomy::Reason::kSafety;
    if (navigator.state() == state_ && (pending_ == reason_ || !has_lasted)) return std::nullopt;
    state_ = navigator.state();
    reason_ = pending_;
    const sim::Body& car = session.world().bodies().front();
    return fmt::format("{:>7}  {:7.1f} {:7.1f}  {:4.1f} m/s  {:<9} {}\n", format_clock(now),
                       car.centre().x, car.centre().y, car.speed_mps, autonomy::name_of(state_),
                       autonomy::explain(session.stack()));
  }

 private:
  autonomy::State state_ = autonomy::State::kInit;
  autonomy::Reason reason_ = autonomy::Reason::kPaused;
  autonomy::Reason pending_ = reason_;
  Tick pending_since_ = 0;
};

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
  const RunInputs inputs = gather_inputs(request, Library::find());
  Warnings warnings;
  Session session(prepare(inputs, warnings));
  console.warn(warnings);

  const InterruptWatch interrupts;
  RunFiles files(outputs);
  ProgressLine progress(console);
  Narrator narrator;
  files.add_tick(session.world());
  while (!session.is_over()) {
    InterruptWatch::throw_if_interrupted();
    session.step();
    files.add_tick(session.world());
    if (const auto line = outputs.narrates ? narrator.next_line(session) : std::nullopt) {
      progress.clear();
      console.remark(*line);
    }
    progress.update(session);
  }
  progress.clear();

  const Report report = make_report(inputs, session);
  files.finish(report, session.world());
  console.result(to_scorecard(report));
  return report.verdict.passed ? ExitCode::kDone : ExitCode::kFailed;
}

}  // namespace fourway::tools
