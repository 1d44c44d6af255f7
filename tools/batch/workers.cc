#include "tools/batch/workers.h"

#include <fmt/core.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <array>
#include <atomic>
#include <csignal>
#include <cstring>
#include <list>
#include <thread>
#include "common/text/json_writer.h"
#include "tools/inputs/prepare.h"
#include "tools/process/child.h"
#include "tools/process/interrupt.h"
#include "tools/run/outputs.h"

namespace fourway::tools {
namespace {

constexpr std::chrono::milliseconds kLookEvery{5};
constexpr int kThrewCode = 70;
constexpr int kCannotWriteCode = 74;

/// What a worker shares with its parent.
struct Pulse {
  std::atomic<std::uint64_t> ticks;
  std::array<char, 512> last_words;
};

bool is_done(const Store& store, const PlannedRun& run) {
  const std::optional<Store::Kept> kept = store.find(run);
  return kept && kept->result.grade != Result::Grade::kBroken;
}

/// Most runs are clean and need no log, so one that is not is made again to get it.
void make_run(const PlannedRun& run, const Store& store, Pulse& pulse) {
  RunInputs inputs = run.of->inputs;
  inputs.seed = run.seed;
  inputs.answers = answers_for(run.of->request);
  Warnings already_given;
  const Setup setup = prepare(inputs, already_given);
  const auto beat = [&](const Session& /*session*/) {
    pulse.ticks.fetch_add(1, std::memory_order_relaxed);
  };
  Report report = run_to_files(inputs, setup, {}, beat);
  if (!report.verdict.is_clean()) {
    RunOutputs outputs;
    outputs.log = fmt::format("{}.{}.part", store.log_path(run), getpid());
    run_to_files(inputs, setup, outputs, beat);
    if (std::rename(outputs.log->c_str(), store.log_path(run).c_str()) != 0)
      throw OutputError(located(store.log_path(run), 0, "cannot write"));
  }
  report.variation = run.of->variation;
  store.keep(run, to_json(report));
}

[[noreturn]] void be_worker(const PlannedRun& run, const Store& store, Pulse& pulse, pid_t parent) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(kThrewCode);
  // The parent decides what an interrupt means.
  for (const int signal : InterruptWatch::kSignals) static_cast<void>(std::signal(signal, SIG_IGN));
  try {
    make_run(run, store, pulse);
    _exit(0);
  } catch (const std::exception& error) {
    std::string_view(error.what()).copy(pulse.last_words.data(), pulse.last_words.size() - 1);
    _exit(dynamic_cast<const OutputError*>(&error) != nullptr ? kCannotWriteCode : kThrewCode);
  }
}

/// One run in its process.
class Worker {
 public:
  Worker(const PlannedRun& run, const Store& store) : run_(run), store_(&store) {
    void* const page =
        mmap(nullptr, sizeof(Pulse), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    const pid_t parent = getpid();
    if (page != MAP_FAILED) {
      pulse_ = new (page) Pulse{};
      id_ = fork();
    }
    if (id_ < 0) throw DeviceError(std::string("cannot start a worker: ") + std::strerror(errno));
    if (id_ == 0) be_worker(run, store, *pulse_, parent);
  }
  Worker(const Worker&) = delete;
  Worker(Worker&&) = delete;
  Worker& operator=(const Worker&) = delete;
  Worker& operator=(Worker&&) = delete;
  ~Worker() {
    if (id_ > 0) {
      kill(id_, SIGKILL);
      waitpid(id_, nullptr, 0);
    }
    munmap(pulse_, sizeof(Pulse));
  }

  /// Call every `kLookEvery`. Looks are counted, not timed, so a laptop's sleep is no hang.
  bool has_finished(double timeout_s) {
    if (int status = 0; waitpid(id_, &status, WNOHANG) == id_) {
      id_ = -1;
      const int code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
      if (code == kCannotWriteCode) throw OutputError(pulse_->last_words.data());
      if (code != 0)
        record(kCrashedOutcome, code == kThrewCode ? pulse_->last_words.data()
                                                   : "the run " + describe_ending(status));
      return true;
    }
    const std::uint64_t ticks = pulse_->ticks.load(std::memory_order_relaxed);
    idle_looks_ = std::exchange(ticks_seen_, ticks) == ticks ? idle_looks_ + 1 : 0;
    if (std::chrono::duration<double>(idle_looks_ * kLookEvery).count() < timeout_s) return false;
    record(kHungOutcome, fmt::format("the run got no further for {} s", timeout_s));
    return true;
  }

 private:
  void record(std::string_view outcome, const std::string& cause) const {
    Report report;
    report.scenario = run_.of->inputs.scenario_name;
    report.driver = run_.of->inputs.driver_name;
    report.seed = run_.seed;
    report.settings = run_.of->inputs.settings;
    report.variation = run_.of->variation;
    report.mishap = outcome;
    report.notes = {cause};
    store_->keep(run_, to_json(report));
  }

  PlannedRun run_;
  const Store* store_;
  Pulse* pulse_ = nullptr;
  pid_t id_ = -1;
  std::uint64_t ticks_seen_ = 0;
  std::int64_t idle_looks_ = 0;
};

}  // namespace

unsigned usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? static_cast<unsigned>(CPU_COUNT(&cores))
                                                         : 1U;
}

Progress progress_of(const Plan& plan, const Store& store, Shard shard) {
  Progress progress;
  for (std::uint64_t index = shard.first; index < plan.size(); index += shard.count) {
    InterruptWatch::throw_if_interrupted();
    ++progress.total;
    if (is_done(store, plan[index])) ++progress.done;
  }
  return progress;
}

void make_runs(const Plan& plan, const Store& store, Shard shard, const WorkerLimits& limits,
               const std::function<void(std::uint64_t)>& tell) {
  std::list<Worker> workers;
  std::uint64_t made = 0;
  for (std::uint64_t next = shard.first; next < plan.size() || !workers.empty();) {
    for (; next < plan.size() && workers.size() < limits.jobs; next += shard.count) {
      if (!is_done(store, plan[next])) workers.emplace_back(plan[next], store);
    }
    std::this_thread::sleep_for(kLookEvery);
    InterruptWatch::throw_if_interrupted();
    made +=
        workers.remove_if([&](Worker& worker) { return worker.has_finished(limits.timeout_s); });
    tell(made);
  }
}

}  // namespace fourway::tools
