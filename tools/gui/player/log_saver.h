#pragma once

#include <atomic>
#include <future>
#include <string>

#include "tools/run/timeline.h"

namespace fourway::gui {

/// Writes the log of all that has been played, by running it again on another thread. Destroying it
/// waits for the log to be whole.
class LogSaver {
 public:
  /// Throws OutputError at once if the file cannot be made.
  LogSaver(const std::string& path, const tools::Timeline& timeline);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] double fraction_done() const {
    return static_cast<double>(done_) / static_cast<double>(std::max(total_, Tick{1}));
  }
  /// Throws OutputError, once, if the writing has failed.
  bool has_finished();

 private:
  std::string path_;
  Tick total_;
  std::atomic<Tick> done_ = 0;
  std::future<void> work_;
};

}  // namespace fourway::gui
