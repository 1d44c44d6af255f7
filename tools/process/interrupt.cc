#include "tools/process/interrupt.h"

#include <atomic>

namespace fourway::tools {
namespace {

// A signal handler can reach nothing but a global.
std::atomic<int> caught = 0;

void note(int signal) { caught = signal; }

}  // namespace

InterruptWatch::InterruptWatch() {
  for (std::size_t i = 0; i < kSignals.size(); ++i) {
    before_[i] = std::signal(kSignals[i], note);
    // Whoever starts the program with nohup wants it to outlive the terminal.
    if (kSignals[i] == SIGHUP && before_[i] == SIG_IGN)
      static_cast<void>(std::signal(SIGHUP, SIG_IGN));
  }
}

InterruptWatch::~InterruptWatch() {
  for (std::size_t i = 0; i < kSignals.size(); ++i)
    static_cast<void>(std::signal(kSignals[i], before_[i]));
}

void InterruptWatch::throw_if_interrupted() {
  if (caught != 0) throw Interrupted(caught);
}

bool InterruptWatch::was_interrupted() { return caught != 0; }

void InterruptWatch::forget() { caught = 0; }

}  // namespace fourway::tools
