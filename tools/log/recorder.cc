#include "tools/log/recorder.h"

#include "tools/log/foxglove.h"
#include "tools/log/intervention_format.h"
#include "tools/log/log_format.h"

namespace fourway::tools {

Recorder::Recorder(const std::string& path, const RunInputs& inputs, const Session& session,
                   LogWriter::Extras extras)
    : inputs_(&inputs),
      file_(path, inputs, *session.world().stage().map, LogFile::Source::kSimulator),
      log_writer_(extras) {
  add_motion(session.world());
}

void Recorder::add_motion(const sim::World& world) {
  log_writer_.note_motion(world.tick(), world.robot().car.pose, world.bodies());
  file_.add_tick(world.tick(), log_writer_.take());
}

void Recorder::add_tick(const Session& session) {
  const Tick now = session.world().tick();
  for (; interventions_told_ < session.interventions_done(); ++interventions_told_)
    log_writer_.note(Topic::kInput,
                     log_format::encode(inputs_->interventions[interventions_told_]));
  if (inputs_->answers) {
    const Reply& reply = inputs_->answers->given()[static_cast<std::size_t>(now - 1)];
    log_writer_.note(Topic::kAnswer, log_format::encode(reply.answer));
    if (reply.sketch) log_writer_.note(Topic::kSketch, to_json(*reply.sketch));
  }
  log_writer_.note_cycle(now, session.stack(), session.world().frame(), session.part_hashes());
  const std::vector<sim::Violation>& violations = session.referee().violations();
  for (; violations_told_ < violations.size(); ++violations_told_) {
    const sim::Violation& violation = violations[violations_told_];
    log_writer_.note(Topic::kEvent,
                     foxglove::event(now, foxglove::Level::kWarning,
                                     sim::info_of(violation.rule).code, violation.message));
  }
  add_motion(session.world());
}

void Recorder::finish(const Report& report, const Session& session) {
  std::vector<std::pair<std::string_view, std::string>> results{
      {log_format::kScorecardFile, to_scorecard(report)},
      {log_format::kReportFile, to_json(report)}};
  if (!session.is_over())
    results.emplace(results.begin(), log_format::kStoppedFile,
                    "The run was stopped before its end.\n");
  file_.finish(results);
}

}  // namespace fourway::tools
