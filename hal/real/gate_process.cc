#include "hal/real/gate_process.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <system_error>

#include "hal/real/drivers.h"
#include "hal/real/gate_server.h"

namespace fourway::hal {
namespace {

constexpr int kMostSilentBeats = static_cast<int>(DeviceWatch::kStaleDataS / kGateBeatS);
constexpr int kLastResortTries = 3;

/// Leaves the terminal's session, so that Ctrl-Z and a hang-up reach only the stack's process, and
/// takes a name that `pkill fourway` does not match.
void detach(int kept_descriptor) {
  setsid();
  prctl(PR_SET_NAME, "safety-gate");
  const Descriptor nothing(open("/dev/null", O_RDWR));
  for (const int standard : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (standard != kept_descriptor) dup2(nothing.get(), standard);
  }
}

[[noreturn]] void be_gate(GateChannel channel, const Wiring& wiring, const VehicleProfile& profile,
                          bool only_looks) {
  try {
    detach(channel.descriptor());
    serve_gate(std::move(channel), wiring, profile, only_looks);
    _exit(EXIT_SUCCESS);
  } catch (...) {
    _exit(EXIT_FAILURE);
  }
}

/// Returns why it could not be done, or nothing.
std::optional<std::string> try_last_resort(const Driver& act, const Job& job) {
  std::optional<std::string> failure;
  for (int attempt = 0; attempt < kLastResortTries; ++attempt, sleep_s(kGateBeatS)) {
    try {
      act(job);
      return std::nullopt;
    } catch (const DeviceError& error) {
      failure = std::string(name_of(job.device)) + ": " + error.what();
    }
  }
  return failure;
}

}  // namespace

GateProcess::GateProcess(const Wiring& wiring, const VehicleProfile& profile, bool only_looks)
    : wiring_(&wiring) {
  auto [ours, theirs] = GateChannel::make_pair();
  channel_.emplace(std::move(ours));
  // The child must never run a handler of ours, or die of a signal before it can brake.
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  id_ = fork();
  if (id_ == 0) {
    channel_.reset();
    be_gate(std::move(theirs), wiring, profile, only_looks);
  }
  const std::error_code error(errno, std::generic_category());
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  if (id_ < 0) throw DeviceError("cannot start the safety gate: " + error.message());
}

bool GateProcess::listen(FromGate& news) {
  silent_beats_ = channel_->receive(news, kGateBeatS) ? 0 : silent_beats_ + 1;
  if (!channel_->is_closed() && silent_beats_ < kMostSilentBeats) return true;

  // It closes its end just before it exits, so only one that is silent needs killing.
  if (!channel_->is_closed()) kill(id_, SIGKILL);
  int status = 0;
  while (waitpid(id_, &status, 0) < 0 && errno == EINTR) continue;
  if (status == 0) return false;
  news.reason =
      channel_->is_closed() ? "the safety gate's process died" : "the safety gate's process froze";
  stop_the_car(news);
  return false;
}

void GateProcess::stop_the_car(FromGate& news) const {
  // A brake that was never served may not know its limit switches, and has let the car go nowhere.
  if (news.actuators.brake.measured_s == -kInfinity) return;
  for (const auto& [device, act] : {std::pair{DeviceId::kBrake, &force_brake_on},
                                    std::pair{DeviceId::kThrottle, &force_throttle_shut}}) {
    if (const auto failure = try_last_resort(act, {device, wiring_, nullptr, false, {}}))
      news.reason += ", and THE CAR MAY NOT STOP: " + *failure;
  }
}

}  // namespace fourway::hal
