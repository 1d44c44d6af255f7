#include "hal/real/job.h"

#include <algorithm>

namespace fourway::hal {
namespace {

constexpr double kNapS = 0.02;
constexpr double kRetryS = 0.2;

}  // namespace

void Job::pause(double seconds) const {
  for (const double end_s = now_s() + seconds; goes_on();
       sleep_s(std::min(kNapS, end_s - now_s()))) {
    if (now_s() >= end_s) return;
  }
  throw Stopped{};
}

Permit Job::permit() const {
  return board->with([](Notes& notes) { return notes.gate.permit(now_s()); });
}

void Job::say_starting(const std::string& step) const {
  board->with([&](Notes& notes) { notes.gate.lose(device, step); });
}

void keep_running(const Job& job, const Driver& driver) {
  while (job.goes_on()) {
    try {
      driver(job);
    } catch (const Job::Stopped&) {
      return;
    } catch (const std::exception& error) {
      job.board->with([&](Notes& notes) { notes.gate.lose(job.device, error.what()); });
      sleep_s(kRetryS);
    }
  }
}

}  // namespace fourway::hal
