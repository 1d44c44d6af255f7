#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>

namespace fourway::tools {

/// How a worker shows its parent that it is alive, and how far it has got.
struct Pulse {
  std::atomic<std::uint64_t> ticks;
  std::atomic<std::uint64_t> runs;

  void count_tick() { ticks.fetch_add(1, std::memory_order_relaxed); }
  void count_run() { runs.fetch_add(1, std::memory_order_relaxed); }
};

/// Jobs that need nothing of each other and leave their results in files, so that they can be done
/// in any order, by any process or machine.
class Work {
 public:
  Work() = default;
  Work(const Work&) = delete;
  Work(Work&&) = delete;
  Work& operator=(const Work&) = delete;
  Work& operator=(Work&&) = delete;
  virtual ~Work() = default;

  enum class State : std::uint8_t {
    kOpen,
    /// It has a result, but only that it crashed or hung. The next command tries it again.
    kBroken,
    kDone
  };

  [[nodiscard]] virtual std::uint64_t size() const = 0;
  [[nodiscard]] virtual std::uint64_t runs_in(std::uint64_t /*job*/) const { return 1; }
  [[nodiscard]] virtual State state_of(std::uint64_t job) const = 0;
  /// Why the job's stored result cannot be read, with the file's name. Such a job is open.
  [[nodiscard]] virtual std::optional<std::string> damage_in(std::uint64_t /*job*/) const {
    return std::nullopt;
  }
  /// Called in a process of the job's own.
  virtual void carry_out(std::uint64_t job, Pulse& pulse) const = 0;
  /// That process has died or hung. If the job is still open afterwards, another one takes it up.
  virtual void record_mishap(std::uint64_t job, std::string_view outcome,
                             const std::string& cause) const = 0;
};

}  // namespace fourway::tools
