#pragma once

#include <sys/types.h>
#include <chrono>
#include <optional>
#include <string>
#include <string_view>
#include <vector>
#include "common/io/descriptor.h"

namespace fourway::tools {

/// Another program, with pipes to its standard input and output. It and all that it starts end with
/// this object.
class Child {
 public:
  using Clock = std::chrono::steady_clock;
  enum class Status : std::uint8_t { kDone, kClosed, kLate, kTooLong };
  enum class Errors : std::uint8_t { kShown, kKept };

  /// The first word is looked for on the PATH. If it is not there, the child ends with code 127.
  explicit Child(std::vector<std::string> words, Errors errors = Errors::kShown);
  Child(const Child&) = delete;
  Child(Child&&) = delete;
  Child& operator=(const Child&) = delete;
  Child& operator=(Child&&) = delete;
  ~Child();

  Status write(std::string_view bytes, Clock::time_point deadline);
  /// Without its line end. At the end of the output, `line` is whatever was left.
  Status read_line(std::string& line, Clock::time_point deadline);
  /// Closes its input, gives it `grace` to end by itself, and returns its status as `waitpid` does.
  int finish(Clock::duration grace = std::chrono::seconds(1));
  /// The start of what it has written to standard error, if that is kept.
  [[nodiscard]] std::string errors() const;

 private:
  pid_t id_ = 0;
  Descriptor input_;
  Descriptor output_;
  Descriptor errors_;
  std::string unread_;
  std::optional<int> status_;
};

/// "ended with exit code 1", or "was killed by signal 11 (Segmentation fault)".
std::string describe_ending(int status);

/// A word that a POSIX shell takes as it is.
std::string shell_word(std::string_view word);

}  // namespace fourway::tools
