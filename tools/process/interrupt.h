#pragma once

#include <array>
#include <csignal>
#include <exception>

namespace fourway::tools {

/// Unwinds a command that was told to stop, so that its half-written files are removed.
class Interrupted : public std::exception {
 public:
  explicit Interrupted(int signal) : signal_(signal) {}
  [[nodiscard]] int signal() const { return signal_; }

 private:
  int signal_;
};

/// While one lives, the signals that ask a program to end are noted instead of ending it: Ctrl-C,
/// SIGQUIT, a plain kill, a closed terminal and a closed pipe.
class InterruptWatch {
 public:
  InterruptWatch();
  InterruptWatch(const InterruptWatch&) = delete;
  InterruptWatch(InterruptWatch&&) = delete;
  InterruptWatch& operator=(const InterruptWatch&) = delete;
  InterruptWatch& operator=(InterruptWatch&&) = delete;
  ~InterruptWatch();

  static void throw_if_interrupted();
  static bool was_interrupted();
  /// Lets a command that has caught Interrupted tidy up, until the next signal.
  static void forget();

  static constexpr auto kSignals = std::to_array({SIGINT, SIGQUIT, SIGTERM, SIGHUP, SIGPIPE});

 private:
  using Handler = void (*)(int);

  std::array<Handler, kSignals.size()> before_{};
};

}  // namespace fourway::tools
