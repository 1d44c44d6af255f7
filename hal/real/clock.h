#pragma once

#include <chrono>
#include <thread>

namespace fourway::hal {

/// Seconds on a clock that never goes back.
inline double now_s() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

inline void sleep_s(double seconds) {
  std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

/// Keeps a loop at a steady rate. After a stall it carries on from then, instead of catching up.
class Metronome {
 public:
  explicit Metronome(double period_s) : period_s_(period_s) {}

  /// Returns whether the beat was kept.
  bool wait() {
    due_s_ += period_s_;
    const double early_s = due_s_ - now_s();
    sleep_s(early_s);
    if (early_s > -period_s_) return true;
    due_s_ = now_s();
    return false;
  }

 private:
  double period_s_;
  double due_s_ = now_s();
};

}  // namespace fourway::hal
