#include "tools/run/interrupt.h"

#include <csignal>

namespace fourway::tools {
namespace {

// A signal handler can reach nothing but a global.
volatile std::sig_atomic_t caught = 0;

void note(int signal) { caught = signal; }

}  // namespace

InterruptWatch::InterruptWatch()
    : interrupt_before_(std::signal(SIGINT, note)), terminate_before_(std::signal(SIGTERM, note)) {}

InterruptWatch::~InterruptWatch() {
  static_cast<void>(std::signal(SIGINT, interrupt_before_));
  static_cast<void>(std::signal(SIGTERM, terminate_before_));
}

void InterruptWatch::throw_if_interrupted() {
  if (caught != 0) throw Interrupted(caught);
}

bool InterruptWatch::was_interrupted() { return caught != 0; }

}  // namespace fourway::tools
