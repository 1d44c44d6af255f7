#pragma once

#include <functional>
#include "tools/batch/store.h"

namespace fourway::tools {

/// Every `count`th run of a plan.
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

/// How much of a shard is done. A run that crashed or hung is not, since it may do better now.
Progress progress_of(const Plan& plan, const Store& store, Shard shard);

/// Makes the runs that are not done, each in a process of its own, so that a crash or a hang costs
/// only that run. `tell` is called several times a second, with how many it has made.
void make_runs(const Plan& plan, const Store& store, Shard shard, const WorkerLimits& limits,
               const std::function<void(std::uint64_t)>& tell);

}  // namespace fourway::tools
