#include "hal/real/job.h"

#include <algorithm>

namespace fourway::hal {
namespace {

constexpr double kNapS = 0.02;

}  // namespace

void Job::pause(double seconds) const {
  for (const double end_s = now_s() + seconds; goes_on();
       sleep_s(std::min(kNapS, end_s - now_s()))) {
    if (now_s() >= end_s) return;
  }
  throw Stopped{};
}

Permit Job::permit() const {
  return board->with([](Notes& notes) {
    const double at_s = now_s();
    return notes.informed_gate(at_s).permit(at_s);
  });
}

void Job::say_down(const std::string& cause) const {
  board->with([&](Notes& notes) { notes.devices[index_of(device)].failure = cause; });
}

void Job::warn(const std::string& warning) const {
  board->with([&](Notes& notes) { notes.devices[index_of(device)].warning = warning; });
}

void keep_running(const Job& job, const Driver& driver) {
  while (job.goes_on()) {
    try {
      driver(job);
    } catch (const Job::Stopped&) {
      return;
    } catch (const std::exception& error) {
      job.say_down(error.what());
      sleep_s(kRetryS);
    }
  }
}

}  // namespace fourway::hal
