#pragma once

#include <chrono>

#include "tools/cli/commands.h"
#include "tools/session/session.h"

namespace fourway::tools {

/// One line on a terminal that says how far a run has got. Anywhere else it shows nothing.
class ProgressLine {
 public:
  explicit ProgressLine(const Console& console)
      : console_(&console), is_wanted_(console.is_terminal()) {}

  void update(const Session& session);
  /// Call before anything else is printed.
  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  const Console* console_;
  bool is_wanted_;
  bool is_shown_ = false;
  Clock::time_point started_ = Clock::now();
  Clock::time_point shown_at_ = started_;
};

}  // namespace fourway::tools
