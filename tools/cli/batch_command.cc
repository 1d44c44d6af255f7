#include <fmt/core.h>
#include "common/text/escape.h"
#include "common/text/words.h"
#include "tools/batch/batch_work.h"
#include "tools/batch/combinations.h"
#include "tools/batch/summary.h"
#include "tools/cli/commands.h"
#include "tools/cli/run_options.h"
#include "tools/cli/work_options.h"
#include "tools/process/interrupt.h"

namespace fourway::tools {
namespace {

struct BatchArguments {
  BatchRequest batch;
  std::string out;
  std::optional<std::string> baseline;
  WorkOptions where;
};

std::vector<std::string> arguments_for_tasks(const BatchArguments& arguments) {
  const BatchRequest& batch = arguments.batch;
  std::vector<std::string> words = shared_options(batch.common);
  words.insert(words.begin(), batch.scenarios.begin(), batch.scenarios.end());
  words.insert(words.begin(), "batch");
  for (const auto& [name, values] : {std::pair{"--driver", &batch.drivers},
                                     {"--driver-cmd", &batch.driver_commands},
                                     {"--vary", &batch.varied}}) {
    for (const std::string& value : *values) words.insert(words.end(), {name, value});
  }
  if (batch.sample) words.insert(words.end(), {"--sample", std::to_string(*batch.sample)});
  words.insert(words.end(), {"--seeds", batch.seeds.value_or("1"), "--out", arguments.out});
  return words;
}

ExitCode report_shard(const Plan& plan, const Store& store, Shard shard, const Console& console) {
  Tally tally;
  for (std::uint64_t index = shard.first; index < plan.size(); index += shard.count) {
    if (const std::optional<Store::Kept> kept = store.find(plan[index])) tally.add(kept->result);
  }
  console.result(fmt::format(
      "This shard: {} runs, {} passed, {} clean. The last shard to finish writes the summary.\n",
      tally.runs, tally.passed, tally.clean));
  return tally.passed == tally.runs ? ExitCode::kDone : ExitCode::kFailed;
}

void list_changes(const Digest& digest, const Console& console) {
  using Change = Baseline::Change;
  console.result("\n");
  digest.for_each_run([&](const PlannedRun& run, const Store::Kept& kept) {
    const auto [change, before] = digest.baseline()->compare(run, kept.result);
    if (change != Change::kWorse && change != Change::kBetter) return;
    console.result(printable(fmt::format("{}  {}, {}, seed {}: {} -> {}",
                                         change == Change::kWorse ? "WORSE " : "better",
                                         run.of->inputs.scenario_name, run.of->label(), run.seed,
                                         before, kept.result.summary())) +
                   "\n");
  });
  console.result(fmt::format("Against the baseline: {} worse, {} better, {} the same, {} new.\n",
                             digest.count(Change::kWorse), digest.count(Change::kBetter),
                             digest.count(Change::kSame), digest.count(Change::kNew)));
}

/// Leaves the summaries of the runs that did finish. A second interrupt gives that up.
void sum_up_so_far(const Plan& plan, const Store& store, const Console& console) {
  InterruptWatch::forget();
  store.refresh();
  store.withdraw_summary();
  const Digest digest(plan, store, nullptr);
  write_summaries(digest, store);
  console.remark(
      fmt::format("\nStopped after {} of {} runs; {} covers those. The same command goes on.\n",
                  digest.total().runs, plan.size(), printable(store.path(kIndexHtml))));
}

ExitCode batch(const BatchArguments& arguments, const Console& console) {
  Warnings warnings;
  const Plan plan(arguments.batch, Library::find(), warnings);
  console.warn(warnings);
  std::optional<Baseline> baseline;
  if (arguments.baseline) baseline.emplace(*arguments.baseline, plan);
  const InterruptWatch interrupts;
  const Store store(arguments.out, plan);
  if (!arguments.where.shard) store.claim();
  const BatchWork work(plan, store);
  try {
    do_open_jobs(
        work, store, arguments.where, arguments_for_tasks(arguments),
        [&] { store.withdraw_summary(); }, console);
  } catch (const OutputError&) {
    throw;
  } catch (const std::exception&) {
    if (!arguments.where.shard) sum_up_so_far(plan, store, console);
    throw;
  }
  if (arguments.where.shard && !has_every_result(work))
    return report_shard(plan, store, *arguments.where.shard, console);

  store.wait_to_merge();
  store.withdraw_summary();
  store.sweep();
  const Digest digest(plan, store, baseline ? &*baseline : nullptr);
  if (digest.unfinished() > 0)
    throw OutputError(located(store.path("runs"), 0, "a result has gone; run the batch again"));
  write_summaries(digest, store);
  console.result(to_table(digest));
  if (baseline) list_changes(digest, console);
  const Tally& total = digest.total();
  console.result(fmt::format(
      "\n{} of {} passed, {} clean{}. The report is {}\n", total.passed, total.runs, total.clean,
      total.broken > 0 ? fmt::format(", {} crashed or hung", total.broken) : "",
      printable(store.path(kIndexHtml))));
  return total.passed == total.runs && digest.count(Baseline::Change::kWorse) == 0
             ? ExitCode::kDone
             : ExitCode::kFailed;
}

}  // namespace

Action define_batch(Options& options) {
  const auto arguments = std::make_shared<BatchArguments>();
  BatchRequest& request = arguments->batch;
  options.list("scenarios", request.scenarios, "NAME|FILE",
               "Shipped scenarios, scenario files, or OpenSCENARIO parameter distributions");
  options.text("--seeds", request.seeds, "1..100",
               "Seeds and ranges of them, with commas between (for OpenSCENARIO, default: 1)");
  options.number("--sample", request.sample, std::uint64_t{1}, kMostCombinations, "N",
                 "So many combinations of each distribution, chosen by the first seed");
  options.text("--out", arguments->out, "DIR",
               "For the results. The same command goes on where it stopped");
  options.require("--out");
  options.list("--driver,--drivers", request.drivers, "A,B",
               "Driver profiles, to run side by side");
  options.list("--driver-cmd", request.driver_commands, "COMMAND",
               "A program of yours that drives; repeatable");
  options.list("--vary", request.varied, "KEY=A,B,C",
               "Runs each of these values of a --set key; repeatable");
  options.text("--baseline", arguments->baseline, "DIR",
               "An earlier batch: lists the changes, and fails if a run got worse");
  add_course(options, request.common);
  add_vehicle(options, request.common);
  add_limits(options, request.common);
  add_where(options, arguments->where);
  return [arguments](const Console& console) { return batch(*arguments, console); };
}

}  // namespace fourway::tools
