#include "tools/batch/batch_work.h"

#include <fmt/core.h>
#include <unistd.h>

#include "tools/inputs/prepare.h"
#include "tools/run/outputs.h"

namespace fourway::tools {

Work::State BatchWork::state_of(std::uint64_t job) const {
  const std::optional<Store::Kept> kept = store_->find((*plan_)[job]);
  if (!kept) return State::kOpen;
  return kept->result.grade == Result::Grade::kBroken ? State::kBroken : State::kDone;
}

/// Most runs are clean and need no log, so one that is not is made again to get it.
void BatchWork::carry_out(std::uint64_t job, Pulse& pulse) const {
  const PlannedRun run = (*plan_)[job];
  RunInputs inputs = run.of->inputs;
  inputs.seed = run.seed;
  inputs.answers = answers_for(run.of->request);
  const Setup setup = prepare_quietly(inputs);
  const auto beat = [&](const Session& /*session*/) { pulse.count_tick(); };
  Report report = run_to_files(inputs, setup, {}, beat);
  if (!report.verdict.is_clean()) {
    RunOutputs outputs;
    outputs.log = fmt::format("{}.{}.part", store_->log_path(run), getpid());
    run_to_files(inputs, setup, outputs, beat);
    if (std::rename(outputs.log->c_str(), store_->log_path(run).c_str()) != 0)
      throw OutputError(located(store_->log_path(run), 0, "cannot write"));
  }
  report.variation = run.of->variation;
  store_->keep(run, to_json(report));
}

void BatchWork::record_mishap(std::uint64_t job, std::string_view outcome,
                              const std::string& cause) const {
  const PlannedRun run = (*plan_)[job];
  Report report;
  report.scenario = run.of->inputs.scenario_name;
  report.driver = run.of->inputs.driver_name;
  report.seed = run.seed;
  report.settings = run.of->inputs.settings;
  report.variation = run.of->variation;
  report.mishap = outcome;
  report.notes = {cause};
  store_->keep(run, to_json(report));
}

}  // namespace fourway::tools
