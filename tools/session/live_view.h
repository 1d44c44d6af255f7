#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "tools/session/history.h"

namespace fourway::tools {

/// Hands the latest moment of a drive from its loop to a window on another thread.
class LiveView {
 public:
  struct Moment {
    autonomy::Stack stack;
    hal::SensorFrame frame;
    History history;
    Tick now = 0;
    /// Why the car is held, if it is.
    std::string notice;
  };

  void show(const autonomy::Stack& stack, const hal::SensorFrame& frame, Tick now,
            const std::string& notice) {
    history_.add(stack, stack.command());
    auto moment = std::make_shared<const Moment>(Moment{stack, frame, history_, now, notice});
    const std::scoped_lock lock(mutex_);
    latest_.swap(moment);
  }

  /// Null before the first cycle.
  [[nodiscard]] std::shared_ptr<const Moment> latest() const {
    const std::scoped_lock lock(mutex_);
    return latest_;
  }

 private:
  History history_;
  mutable std::mutex mutex_;
  std::shared_ptr<const Moment> latest_;
};

}  // namespace fourway::tools
