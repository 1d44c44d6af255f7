#include <fmt/core.h>
#include "common/text/escape.h"
#include "common/text/words.h"
#include "tools/batch/combinations.h"
#include "tools/batch/slurm.h"
#include "tools/batch/summary.h"
#include "tools/cli/commands.h"
#include "tools/cli/progress_bar.h"
#include "tools/cli/run_options.h"
#include "tools/process/interrupt.h"

namespace fourway::tools {
namespace {

constexpr unsigned kMostJobs = 4096;
constexpr std::uint64_t kMostShards = 1'000'000;
constexpr std::uint64_t kMostTasks = 10'000;

struct BatchArguments {
  BatchRequest batch;
  std::string out;
  std::optional<std::string> baseline;
  std::optional<Shard> shard;
  WorkerLimits limits;
  bool uses_slurm = false;
  SlurmRequest slurm;
};

/// Schedulers count from 0 or from 1, so shard N is shard 0.
Shard read_shard(const std::string& word) {
  const std::vector<std::string_view> parts = split(word, '/');
  if (parts.size() != 2) throw InputError("--shard: " + quote(word) + " is not like 3/8");
  const auto count = Options::read_number<std::uint64_t>("--shard", parts[1], 1, kMostShards);
  return {Options::read_number<std::uint64_t>("--shard", parts[0], 0, count) % count, count};
}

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
  words.insert(words.end(), {"--seeds", batch.seeds.value_or("1"), "--out", arguments.out,
                             "--timeout", fmt::format("{}", arguments.limits.timeout_s)});
  return words;
}

void make_missing_runs(BatchArguments arguments, const Plan& plan, const Store& store,
                       const Console& console) {
  const Shard shard = arguments.shard.value_or(Shard{});
  const Progress start = progress_of(plan, store, shard);
  if (store.has_strangers())
    console.remark(
        "The folder holds results of other inputs or another build; they will be replaced.\n");
  if (start.done > 0)
    console.remark(fmt::format("{} of {} runs are done already.\n", start.done, start.total));
  if (start.done == start.total) return;
  store.withdraw_summary();
  ProgressBar bar(console, start);
  if (!arguments.uses_slurm) {
    arguments.limits.jobs = arguments.slurm.jobs.value_or(usable_cores());
    return make_runs(plan, store, shard, arguments.limits,
                     [&](std::uint64_t made) { bar.update(start.done + made); });
  }
  arguments.slurm.batch_arguments = arguments_for_tasks(arguments);
  const auto remark = [&](const std::string& text) {
    bar.clear();
    console.remark(printable(text) + "\n");
  };
  make_runs_on_slurm(plan, store, arguments.slurm,
                     {remark, [&](std::uint64_t done) { bar.update(std::max(done, start.done)); }});
}

bool has_every_run(const Plan& plan, const Store& store) {
  for (std::uint64_t index = plan.size(); index-- > 0;) {
    if (!store.find(plan[index])) return false;
  }
  return true;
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
  if (!arguments.shard) store.claim();
  try {
    make_missing_runs(arguments, plan, store, console);
  } catch (const OutputError&) {
    throw;
  } catch (const std::exception&) {
    if (!arguments.shard) sum_up_so_far(plan, store, console);
    throw;
  }
  if (arguments.shard && !has_every_run(plan, store))
    return report_shard(plan, store, *arguments.shard, console);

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

void add_where(Options& options, BatchArguments& arguments) {
  options.number("--jobs", arguments.slurm.jobs, 1U, kMostJobs, "N",
                 "How many runs at once (default: one for each core)");
  options.number("--timeout", arguments.limits.timeout_s, 0.1, kLongestS, "S",
                 "A run that gets no further for so long has hung (default: 60)");
  options.value(
      "--shard", [&arguments](const std::string& word) { arguments.shard = read_shard(word); },
      "I/N", "Makes only this part of the runs");
  options.flag("--slurm", arguments.uses_slurm,
               "Submits the batch as a job array, waits for it and merges");
  options.list("--sbatch", arguments.slurm.sbatch_options, "OPTION",
               "Passed on, as in --sbatch=--time=30; repeatable");
  options.number("--tasks", arguments.slurm.most_tasks, std::uint64_t{1}, kMostTasks, "N",
                 "The most tasks in the array (default: 200)");
  options.excludes("--slurm", "--shard");
  options.needs("--sbatch", "--slurm");
  options.needs("--tasks", "--slurm");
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
  add_where(options, *arguments);
  return [arguments](const Console& console) { return batch(*arguments, console); };
}

}  // namespace fourway::tools
