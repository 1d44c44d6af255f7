#pragma once

#include <functional>
#include "tools/batch/workers.h"

namespace fourway::tools {

struct SlurmRequest {
  /// The arguments of `fourway` that describe the batch, without `--shard` and `--jobs`.
  std::vector<std::string> batch_arguments;
  std::vector<std::string> sbatch_options;
  /// Otherwise as many as each task has CPUs.
  std::optional<unsigned> jobs;
  std::uint64_t most_tasks = 200;
};

struct SlurmListener {
  std::function<void(const std::string&)> remark;
  /// With how many runs of the whole batch are done.
  std::function<void(std::uint64_t)> progress;
};

/// Makes the plan's runs as a job array, one shard to a task, and submits again the tasks that were
/// lost. An interrupt cancels the job. Throws DeviceError if Slurm refuses, or keeps losing tasks.
void make_runs_on_slurm(const Plan& plan, const Store& store, const SlurmRequest& request,
                        const SlurmListener& listener);

}  // namespace fourway::tools
