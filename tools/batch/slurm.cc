#include "tools/batch/slurm.h"

#include <fmt/format.h>
#include <numeric>
#include <set>
#include <thread>
#include "common/io/output_file.h"
#include "common/math/hash.h"
#include "common/text/errors.h"
#include "common/text/words.h"
#include "tools/process/child.h"
#include "tools/process/interrupt.h"

namespace fourway::tools {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr int kMostSubmissions = 4;
constexpr std::chrono::seconds kAnswerWithin = 120s;
/// Shorter, since the user has asked to stop and is waiting.
constexpr std::chrono::seconds kCancelWithin = 30s;
/// The controller is shared with everyone, so it is asked ever less often.
constexpr std::chrono::milliseconds kFirstWait = 500ms;
constexpr std::chrono::milliseconds kLongestWait = 15s;
constexpr int kMostFailedLooks = 20;
/// A result that a node has written can take a minute to show here, through NFS's caches.
constexpr std::chrono::seconds kLongestFileDelay = 70s;

struct Said {
  int status = 0;
  std::string text;
  std::string errors;
};

Said ask(const std::vector<std::string>& words) {
  Child child(words, Child::Errors::kKept);
  const auto deadline = Child::Clock::now() + kAnswerWithin;
  Said said;
  std::string line;
  while (child.read_line(line, deadline) == Child::Status::kDone) said.text += line + "\n";
  said.status = child.finish();
  said.errors = child.errors();
  return said;
}

std::string insist(const std::vector<std::string>& words) {
  const Said said = ask(words);
  if (said.status != 0)
    throw DeviceError(
        std::string(trim(fmt::format("Slurm's {} {}\n{}{}", words.front(),
                                     describe_ending(said.status), said.errors, said.text))));
  return said.text;
}

void nap(std::chrono::milliseconds time) {
  for (auto waited = 0ms; waited < time; waited += 100ms) {
    std::this_thread::sleep_for(100ms);
    InterruptWatch::throw_if_interrupted();
  }
}

/// The clusters that `sbatch` is told to use, with commas between; empty for the local one.
std::string clusters_of(const std::vector<std::string>& sbatch_options) {
  const char* const preset = std::getenv("SBATCH_CLUSTERS");
  std::string clusters = preset != nullptr ? preset : "";
  for (std::size_t i = 0; i < sbatch_options.size(); ++i) {
    for (const std::string_view name : {"--clusters", "--cluster", "-M"}) {
      std::string_view word = sbatch_options[i];
      if (!word.starts_with(name)) continue;
      word.remove_prefix(name.size());
      if (word.empty() && i + 1 < sbatch_options.size()) clusters = sbatch_options[i + 1];
      if (word.starts_with('=') || (name == "-M" && !word.empty()))
        clusters = trim(word.substr(word.starts_with('=') ? 1 : 0));
    }
  }
  return clusters;
}

std::vector<std::string> on_clusters(std::string_view clusters, std::vector<std::string> words) {
  if (!clusters.empty()) words.insert(words.begin() + 1, fmt::format("--clusters={}", clusters));
  return words;
}

/// `squeue` also prints a heading for each cluster, and sites add notices of their own.
bool lists_a_job(std::string_view text) {
  const std::vector<std::string_view> lines = split(text, '\n');
  return std::any_of(lines.begin(), lines.end(),
                     [](std::string_view line) { return parse_integer(trim(line)).has_value(); });
}

std::uint64_t largest_array_on(std::string_view cluster) {
  const std::string settings = insist(on_clusters(cluster, {"scontrol", "show", "config"}));
  std::uint64_t limit = UINT64_MAX;
  for (const std::string_view name : {"MaxArraySize", "max_array_tasks"}) {
    const std::size_t at = settings.find(name);
    const std::size_t digits =
        at == std::string::npos ? at : settings.find_first_of("0123456789", at);
    if (digits != std::string::npos)
      limit = std::min<std::uint64_t>(limit, std::strtoull(&settings[digits], nullptr, 10));
  }
  if (limit == 0) throw DeviceError("this Slurm allows no job arrays; submit --shard I/N yourself");
  return limit;
}

/// `scontrol` speaks to one cluster at a time.
std::uint64_t largest_array(std::string_view clusters) {
  std::uint64_t limit = UINT64_MAX;
  for (const std::string_view cluster : split(clusters == "all" ? "" : clusters, ','))
    limit = std::min(limit, largest_array_on(cluster));
  return limit;
}

class JobArray {
 public:
  JobArray(const Work& work, const ResultFolder& results, const SlurmRequest& request)
      : work_(&work),
        results_(&results),
        request_(&request),
        folder_(fs::absolute(results.path("slurm"))),
        name_(fmt::format("fourway-{:016x}", hash_of(fs::weakly_canonical(folder_).string()))),
        clusters_(clusters_of(request.sbatch_options)),
        tasks_(std::min({work.size(), request.most_tasks, largest_array(clusters_)})),
        next_jobs_(tasks_) {
    std::iota(next_jobs_.begin(), next_jobs_.end(), 0);
  }

  [[nodiscard]] const fs::path& folder() const { return folder_; }

  /// The tasks that have jobs left to do.
  std::vector<std::uint64_t> unfinished() {
    results_->refresh();
    std::vector<std::uint64_t> tasks;
    for (std::uint64_t task = 0; task < tasks_; ++task) {
      std::uint64_t& next = next_jobs_[task];
      for (; next < work_->size() && work_->state_of(next) != Work::State::kOpen; next += tasks_)
        done_ += work_->runs_in(next);
      if (next < work_->size()) tasks.push_back(task);
    }
    return tasks;
  }

  /// Those, and the tasks with a job that crashed or hung, which each command tries once more.
  std::vector<std::uint64_t> unfinished_or_broken() {
    const std::vector<std::uint64_t> open = unfinished();
    std::set<std::uint64_t> tasks(open.begin(), open.end());
    for (std::uint64_t task = 0; task < tasks_; ++task) {
      for (std::uint64_t job = task; job < next_jobs_[task] && !tasks.contains(task);
           job += tasks_) {
        if (work_->state_of(job) == Work::State::kBroken) tasks.insert(task);
      }
    }
    return {tasks.begin(), tasks.end()};
  }

  /// Returns what `sbatch` says.
  [[nodiscard]] std::string submit(const std::vector<std::uint64_t>& tasks) const {
    std::error_code error;
    fs::create_directories(folder_, error);
    write_whole_file((folder_ / "task.sh").string(), script());
    std::vector<std::string> words{"sbatch", "--output=%A_%a.out"};
    words.insert(words.end(), request_->sbatch_options.begin(), request_->sbatch_options.end());
    words.insert(words.end(), {"--job-name=" + name_, "--chdir=" + folder_.string(),
                               fmt::format("--array={}", fmt::join(tasks, ",")),
                               (folder_ / "task.sh").string()});
    return std::string(trim(insist(words)));
  }

  /// Jobs go by the folder's name, so this also waits for those of a command that was killed.
  void wait(const SlurmListener& listener) {
    int failed_looks = 0;
    for (auto pause = kFirstWait;; pause = std::min(pause + pause / 8, kLongestWait)) {
      const Said said = ask(on_clusters(
          clusters_, {"squeue", "--all", "--noheader", "--format=%A", "--name=" + name_}));
      unfinished();
      listener.progress(done_);
      if (said.status == 0 && !lists_a_job(said.text)) return;
      failed_looks = said.status == 0 ? 0 : failed_looks + 1;
      if (failed_looks == kMostFailedLooks)
        throw DeviceError("Slurm does not answer; the same command goes on later\n" + said.errors);
      nap(pause);
    }
  }

  void wait_for_files(const SlurmListener& listener) {
    for (auto waited = 0s; waited < kLongestFileDelay && !unfinished().empty(); waited += 1s) {
      if (waited == 0s) listener.remark("The job has ended; waiting for its last results to show.");
      nap(1s);
    }
  }

  void cancel() const {
    Child(on_clusters(clusters_, {"scancel", "--name=" + name_})).finish(kCancelWithin);
  }

 private:
  [[nodiscard]] std::string script() const {
    std::string command = shell_word(fs::read_symlink("/proc/self/exe").string());
    for (const std::string& word : request_->arguments) command += " " + shell_word(word);
    return fmt::format(
        "#!/bin/sh\ncd {} || exit 3\nexec {} --shard \"$SLURM_ARRAY_TASK_ID/{}\" --jobs {}\n",
        shell_word(fs::current_path().string()), command, tasks_,
        request_->jobs ? std::to_string(*request_->jobs) : R"("${SLURM_CPUS_PER_TASK:-1}")");
  }

  const Work* work_;
  const ResultFolder* results_;
  const SlurmRequest* request_;
  fs::path folder_;
  std::string name_;
  std::string clusters_;
  std::uint64_t tasks_;
  /// For each task, the first of its jobs that has not been seen done.
  std::vector<std::uint64_t> next_jobs_;
  std::uint64_t done_ = 0;
};

}  // namespace

void do_jobs_on_slurm(const Work& work, const ResultFolder& results, const SlurmRequest& request,
                      const SlurmListener& listener) {
  JobArray array(work, results, request);
  try {
    array.wait(listener);
    for (int submissions = 0;; ++submissions) {
      const std::vector<std::uint64_t> tasks =
          submissions == 0 ? array.unfinished_or_broken() : array.unfinished();
      if (tasks.empty()) return;
      if (submissions == kMostSubmissions)
        throw DeviceError(
            fmt::format("{} tasks were lost {} times over; what they said is in {}. Every node "
                        "needs this program, its inputs and that folder.",
                        tasks.size(), kMostSubmissions, array.folder().string()));
      listener.remark(fmt::format("{}: {} {}task{}", array.submit(tasks), tasks.size(),
                                  submissions > 0 ? "lost " : "", tasks.size() == 1 ? "" : "s"));
      array.wait(listener);
      array.wait_for_files(listener);
    }
  } catch (const Interrupted&) {
    array.cancel();
    throw;
  }
}

}  // namespace fourway::tools
