#include "tools/batch/workers.h"

#include <fmt/core.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <array>
#include <csignal>
#include <cstring>
#include <list>
#include <thread>
#include "tools/process/child.h"
#include "tools/process/interrupt.h"
#include "tools/report/report.h"

namespace fourway::tools {
namespace {

constexpr std::chrono::milliseconds kLookEvery{5};
constexpr int kThrewCode = 70;
constexpr int kCannotWriteCode = 74;

/// What a worker shares with its parent.
struct SharedPage {
  Pulse pulse;
  std::array<char, 512> last_words;
};

[[noreturn]] void be_worker(const Work& work, std::uint64_t job, SharedPage& page, pid_t parent) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(kThrewCode);
  // The parent decides what an interrupt means.
  for (const int signal : InterruptWatch::kSignals) static_cast<void>(std::signal(signal, SIG_IGN));
  try {
    work.carry_out(job, page.pulse);
    _exit(0);
  } catch (const std::exception& error) {
    std::string_view(error.what()).copy(page.last_words.data(), page.last_words.size() - 1);
    _exit(dynamic_cast<const OutputError*>(&error) != nullptr ? kCannotWriteCode : kThrewCode);
  }
}

/// One job in its process.
class Worker {
 public:
  enum class Status : std::uint8_t { kWorking, kFinished, kLost };

  Worker(const Work& work, std::uint64_t job) : work_(&work), job_(job) {
    void* const page = mmap(nullptr, sizeof(SharedPage), PROT_READ | PROT_WRITE,
                            MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    const pid_t parent = getpid();
    if (page != MAP_FAILED) {
      page_ = new (page) SharedPage{};
      id_ = fork();
    }
    if (id_ < 0) throw DeviceError(std::string("cannot start a worker: ") + std::strerror(errno));
    if (id_ == 0) be_worker(work, job, *page_, parent);
  }
  Worker(const Worker&) = delete;
  Worker(Worker&&) = delete;
  Worker& operator=(const Worker&) = delete;
  Worker& operator=(Worker&&) = delete;
  ~Worker() {
    end();
    munmap(page_, sizeof(SharedPage));
  }

  [[nodiscard]] std::uint64_t job() const { return job_; }
  [[nodiscard]] std::uint64_t runs_made() const { return page_->pulse.runs; }

  /// Call every `kLookEvery`. Looks are counted, not timed, so a laptop's sleep is no hang.
  Status look(double timeout_s) {
    if (int status = 0; waitpid(id_, &status, WNOHANG) == id_) {
      id_ = -1;
      const int code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
      if (code == kCannotWriteCode) throw OutputError(page_->last_words.data());
      if (code != 0)
        work_->record_mishap(
            job_, kCrashedOutcome,
            code == kThrewCode ? page_->last_words.data() : "the run " + describe_ending(status));
      return code == 0 ? Status::kFinished : Status::kLost;
    }
    const std::uint64_t ticks = page_->pulse.ticks.load(std::memory_order_relaxed);
    idle_looks_ = std::exchange(ticks_seen_, ticks) == ticks ? idle_looks_ + 1 : 0;
    if (std::chrono::duration<double>(idle_looks_ * kLookEvery).count() < timeout_s)
      return Status::kWorking;
    end();
    work_->record_mishap(job_, kHungOutcome,
                         fmt::format("the run got no further for {} s", timeout_s));
    return Status::kLost;
  }

 private:
  void end() {
    if (id_ <= 0) return;
    kill(id_, SIGKILL);
    waitpid(std::exchange(id_, -1), nullptr, 0);
  }

  const Work* work_;
  std::uint64_t job_;
  SharedPage* page_ = nullptr;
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

Progress progress_of(const Work& work, Shard shard, Warnings& warnings) {
  Progress progress;
  for (std::uint64_t job = shard.first; job < work.size(); job += shard.count) {
    InterruptWatch::throw_if_interrupted();
    progress.total += work.runs_in(job);
    if (work.state_of(job) == Work::State::kDone) {
      progress.done += work.runs_in(job);
    } else if (const std::optional<std::string> damage = work.damage_in(job)) {
      warnings.push_back(*damage + "; the file is damaged, so what it held is run again");
    }
  }
  return progress;
}

bool has_every_result(const Work& work) {
  for (std::uint64_t job = work.size(); job-- > 0;) {
    if (work.state_of(job) == Work::State::kOpen) return false;
  }
  return true;
}

void do_jobs(const Work& work, Shard shard, const WorkerLimits& limits,
             const std::function<void(std::uint64_t)>& tell) {
  std::list<Worker> workers;
  std::uint64_t made = 0;
  for (std::uint64_t next = shard.first; next < work.size() || !workers.empty();) {
    for (; next < work.size() && workers.size() < limits.jobs; next += shard.count) {
      if (work.state_of(next) != Work::State::kDone) workers.emplace_back(work, next);
    }
    std::this_thread::sleep_for(kLookEvery);
    InterruptWatch::throw_if_interrupted();
    std::uint64_t under_way = 0;
    for (auto worker = workers.begin(); worker != workers.end();) {
      const std::uint64_t job = worker->job();
      const Worker::Status status = worker->look(limits.timeout_s);
      if (status == Worker::Status::kWorking) {
        under_way += (worker++)->runs_made();
        continue;
      }
      worker = workers.erase(worker);
      if (status == Worker::Status::kLost && work.state_of(job) == Work::State::kOpen) {
        workers.emplace_front(work, job);
      } else {
        made += work.runs_in(job);
      }
    }
    tell(made + under_way);
  }
}

}  // namespace fourway::tools
