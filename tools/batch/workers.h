#pragma once

#include <functional>
#include "common/text/errors.h"
#include "tools/batch/work.h"

namespace fourway::tools {

/// Every `count`th job.
struct Shard {
  std::uint64_t first = 0;
  std::uint64_t count = 1;
};

struct WorkerLimits {
  unsigned jobs = 1;
  /// A run that gets no further for this long has hung.
  double timeout_s = 60.0;
};

struct Progress {
  std::uint64_t done = 0;
  std::uint64_t total = 0;
};

/// How many cores this process may use.
unsigned usable_cores();

/// How many runs of a shard are in jobs that are done. Warns of each result that is damaged.
Progress progress_of(const Work& work, Shard shard, Warnings& warnings);

/// Whether every job has some result.
bool has_every_result(const Work& work);

/// Does the jobs that are not done, each in a process of its own, so that a crash or a hang costs
/// only one run. `tell` is called several times a second, with how many runs it has made.
void do_jobs(const Work& work, Shard shard, const WorkerLimits& limits,
             const std::function<void(std::uint64_t)>& tell);

}  // namespace fourway::tools
