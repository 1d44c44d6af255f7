#pragma once

#include "autonomy/stack.h"

namespace fourway::tools {

/// Picks the ticks at which what the navigator does has changed, and has lasted long enough to
/// matter.
class Narrator {
 public:
  /// Call once a tick.
  bool has_news(const autonomy::Stack& stack, Tick now) {
    constexpr Tick kLastingTicks = to_ticks(0.5);
    const autonomy::Navigator& navigator = stack.navigator();
    if (navigator.reason() != pending_) pending_since_ = now;
    pending_ = navigator.reason();
    const bool has_lasted = now - pending_since_ >= kLastingTicks ||
                            pending_ == autonomy::Reason::kSafety ||
                            pending_ == autonomy::Reason::kCollisionCourse;
    if (navigator.state() == state_ && (pending_ == reason_ || !has_lasted)) return false;
    state_ = navigator.state();
    reason_ = pending_;
    return true;
  }

 private:
  autonomy::State state_ = autonomy::State::kInit;
  autonomy::Reason reason_ = autonomy::Reason::kPaused;
  autonomy::Reason pending_ = reason_;
  Tick pending_since_ = 0;
};

}  // namespace fourway::tools
