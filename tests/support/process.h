#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

namespace fourway::test {

/// A child process, which is killed if it outlives this.
class Process {
 public:
  explicit Process(std::vector<std::string> words, const std::string& output_path = "/dev/null");
  Process(const Process&) = delete;
  Process(Process&&) = delete;
  Process& operator=(const Process&) = delete;
  Process& operator=(Process&&) = delete;
  ~Process();

  [[nodiscard]] bool is_running();
  void signal(int number) const;
  /// The status, as `waitpid` gives it.
  int wait();

 private:
  void reap(int options);

  pid_t id_ = 0;
  std::optional<int> status_;
};

}  // namespace fourway::test
