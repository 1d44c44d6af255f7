#include "tools/cli/work_options.h"

#include <fmt/core.h>

#include "common/text/escape.h"
#include "common/text/words.h"
#include "tools/cli/progress_bar.h"
#include "tools/cli/run_options.h"

namespace fourway::tools {
namespace {

constexpr unsigned kMostJobs = 4096;
constexpr std::uint64_t kMostShards = 1'000'000;
constexpr std::uint64_t kMostTasks = 10'000;

/// Schedulers count from 0 or from 1, so shard N is shard 0.
Shard read_shard(const std::string& word) {
  const std::vector<std::string_view> parts = split(word, '/');
  if (parts.size() != 2) throw InputError("--shard: " + quote(word) + " is not like 3/8");
  const auto count = Options::read_number<std::uint64_t>("--shard", parts[1], 1, kMostShards);
  return {Options::read_number<std::uint64_t>("--shard", parts[0], 0, count) % count, count};
}

}  // namespace

void add_where(Options& options, WorkOptions& where) {
  options.number("--jobs", where.slurm.jobs, 1U, kMostJobs, "N",
                 "How many runs at once (default: one for each core)");
  options.number("--timeout", where.timeout_s, 0.1, kLongestS, "S",
                 "A run that gets no further for so long has hung (default: 60)");
  options.value(
      "--shard", [&where](const std::string& word) { where.shard = read_shard(word); }, "I/N",
      "Makes only this part of the runs");
  options.flag("--slurm", where.uses_slurm,
               "Submits the runs as a job array, waits for it and merges");
  options.list("--sbatch", where.slurm.sbatch_options, "OPTION",
               "Passed on, as in --sbatch=--time=30; repeatable");
  options.number("--tasks", where.slurm.most_tasks, std::uint64_t{1}, kMostTasks, "N",
                 "The most tasks in the array (default: 200)");
  options.excludes("--slurm", "--shard");
  options.needs("--sbatch", "--slurm");
  options.needs("--tasks", "--slurm");
}

void do_open_jobs(const Work& work, const ResultFolder& folder, WorkOptions where,
                  std::vector<std::string> arguments, const std::function<void()>& withdraw,
                  const Console& console) {
  const Shard shard = where.shard.value_or(Shard{});
  Warnings warnings;
  const Progress start = progress_of(work, shard, warnings);
  console.warn(warnings);
  if (folder.has_strangers())
    console.remark(
        "The folder holds results of other inputs or another build; they will be replaced.\n");
  if (start.done > 0)
    console.remark(fmt::format("{} of {} runs are done already.\n", start.done, start.total));
  if (start.done == start.total) return;
  withdraw();
  ProgressBar bar(console, start);
  if (!where.uses_slurm)
    return do_jobs(work, shard, where.limits(),
                   [&](std::uint64_t made) { bar.update(start.done + made); });
  arguments.insert(arguments.end(), {"--timeout", fmt::format("{}", where.timeout_s)});
  where.slurm.arguments = std::move(arguments);
  const auto remark = [&](const std::string& text) {
    bar.clear();
    console.remark(printable(text) + "\n");
  };
  do_jobs_on_slurm(work, folder, where.slurm,
                   {remark, [&](std::uint64_t done) { bar.update(std::max(done, start.done)); }});
}

}  // namespace fourway::tools
