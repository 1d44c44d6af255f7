#pragma once

#include "tools/batch/slurm.h"
#include "tools/cli/commands.h"

namespace fourway::tools {

/// Where the runs of a batch or a search are made.
struct WorkOptions {
  std::optional<Shard> shard;
  double timeout_s = WorkerLimits{}.timeout_s;
  bool uses_slurm = false;
  /// Its `jobs` hold without Slurm too.
  SlurmRequest slurm;

  [[nodiscard]] WorkerLimits limits() const {
    return {slurm.jobs.value_or(usable_cores()), timeout_s};
  }
};

void add_where(Options& options, WorkOptions& where);

/// Does the jobs that are not done, here or on Slurm, and shows the progress. `arguments` are those
/// of `fourway` that describe the work and its folder. If there is any job to do,
/// `withdraw` is called first, to remove the summaries that it makes stale.
void do_open_jobs(const Work& work, const ResultFolder& folder, WorkOptions where,
                  std::vector<std::string> arguments, const std::function<void()>& withdraw,
                  const Console& console);

}  // namespace fourway::tools
