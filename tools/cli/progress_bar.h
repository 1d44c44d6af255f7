#pragma once

#include <chrono>
#include "tools/batch/workers.h"
#include "tools/cli/commands.h"

namespace fourway::tools {

/// How far a batch has got, and the time left: a bar on a terminal, and elsewhere a line for each
/// tenth.
class ProgressBar {
 public:
  ProgressBar(const Console& console, Progress start) : console_(&console), start_(start) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar(ProgressBar&&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ProgressBar& operator=(ProgressBar&&) = delete;
  ~ProgressBar() { clear(); }

  void update(std::uint64_t done);
  /// Call before anything else is printed.
  void clear() const;

 private:
  using Clock = std::chrono::steady_clock;

  const Console* console_;
  Progress start_;
  std::uint64_t shown_ = start_.done;
  Clock::time_point started_ = Clock::now();
  Clock::time_point shown_at_;
  /// When the number done last changed.
  Clock::time_point changed_at_ = started_;
};

}  // namespace fourway::tools
