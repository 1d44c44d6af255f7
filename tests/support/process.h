#pragma once

#include <sys/types.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>
#include "tests/support/cli.h"

namespace fourway::test {

/// A child process, which is killed if it outlives this.
class Process {
 public:
  /// As a shell does for a job, it can be put in a process group of its own.
  enum class Group : std::uint8_t { kOurs, kItsOwn };

  explicit Process(std::vector<std::string> words, const std::string& output_path = "/dev/null",
                   const std::string& error_path = {}, Group group = Group::kOurs);
  Process(const Process&) = delete;
  Process(Process&&) = delete;
  Process& operator=(const Process&) = delete;
  Process& operator=(Process&&) = delete;
  ~Process();

  [[nodiscard]] pid_t id() const { return id_; }
  [[nodiscard]] bool is_running();
  void signal(int number) const;
  /// The status, as `waitpid` gives it.
  int wait();

 private:
  void reap(int options);

  pid_t id_ = 0;
  std::optional<int> status_;
};

/// Runs a program to its end.
CliResult run_process(std::vector<std::string> words);

/// Polls until `is_done`, for a time that only a hang would use up. Returns whether it came true.
bool eventually(const std::function<bool()>& is_done);

}  // namespace fourway::test
