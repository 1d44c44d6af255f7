#pragma once

#include <functional>
#include <optional>
#include "tools/batch/result_folder.h"
#include "tools/batch/workers.h"

namespace fourway::tools {

struct SlurmRequest {
  /// The arguments of `fourway` that describe the work, without `--shard` and `--jobs`.
  std::vector<std::string> arguments;
  std::vector<std::string> sbatch_options;
  /// Otherwise as many as each task has CPUs.
  std::optional<unsigned> jobs;
  std::uint64_t most_tasks = 200;
};

struct SlurmListener {
  std::function<void(const std::string&)> remark;
  /// With how many runs of all are done.
  std::function<void(std::uint64_t)> progress;
};

/// Does the work as a job array, one shard to a task, and submits again the tasks that were
/// lost. An interrupt cancels the job. Throws DeviceError if Slurm refuses, or keeps losing tasks.
void do_jobs_on_slurm(const Work& work, const ResultFolder& results, const SlurmRequest& request,
                      const SlurmListener& listener);

}  // namespace fourway::tools
