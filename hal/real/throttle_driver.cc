#include <fmt/core.h>

#include "hal/protocol/avr_throttle.h"
#include "hal/real/drivers.h"

namespace fourway::hal {
namespace {

namespace avr = avr_throttle;

struct Setting {
  avr::Code code;
  std::uint32_t value;
  unsigned bytes;
};
constexpr auto kStartUp = std::to_array<Setting>({{avr::Code::kConsole, 0, 1},
                                                  {avr::Code::kProportional, 131072, 4},
                                                  {avr::Code::kIntegral, 10, 4},
                                                  {avr::Code::kDerivative, 16384, 4},
                                                  {avr::Code::kOutputLimit, 1023, 2}});

/// The plate is at idle once it has not fallen for this many polls.
constexpr int kSteadyPolls = 6;
constexpr int kMostPolls = 100;
constexpr int kHighestIdle = avr::kFullPosition / 2;

class Throttle {
 public:
  explicit Throttle(const Job& job) : job_(&job), talk_(job.wiring->throttle, avr::kBaud) {}

  void start() {
    for (const Setting& setting : kStartUp)
      ask(setting.code, avr::big_endian(setting.value, setting.bytes));
    go_to(0);
    idle_ = find_idle();
    ask(avr::Code::kIdle, bytes_of(idle_));
    go_to(idle_);
  }

  void look() {
    job_->report(fmt::format("at position {}", position()), [](Notes&, double) {});
  }

  void serve() {
    go_to(avr::position_for(job_->permit().throttle, idle_));
    const double share = avr::fraction_at(position(), idle_);
    job_->report(fmt::format("{:.0f}% open", 100.0 * share),
                 [&](Notes& notes, double at_s) { notes.actuators.throttle.set(share, at_s); });
  }

  /// Before `start` has found the idle position, this asks for 0, where the plate meets its stop.
  void close() { go_to(idle_); }

 private:
  avr::Frame ask(avr::Code code, const std::string& data = {}) {
    sequence_ = static_cast<std::uint8_t>((sequence_ + 1) % avr::kUnknownSequence);
    const avr::Code expected = code == avr::Code::kStatus ? code : avr::Code::kAck;
    return talk_.ask(avr::encode({code, sequence_, data}), [&](std::string& buffer) {
      const std::optional<avr::Frame> reply =
          avr::decode(take_line(buffer, avr::kLongestLine).value_or(""));
      return reply && reply->code == expected && reply->sequence == sequence_ ? reply
                                                                              : std::nullopt;
    });
  }

  void go_to(int position) { ask(avr::Code::kGoTo, bytes_of(position)); }

  int position() {
    const std::optional<avr::Status> status = avr::status_in(ask(avr::Code::kStatus));
    if (!status || !status->is_healthy) throw DeviceError("reports a fault");
    if (status->position <= avr::kFailedPosition)
      throw DeviceError("its position sensor has failed");
    return status->position;
  }

  int find_idle() {
    int lowest = position();
    for (int poll = 0, steady = 0; poll < kMostPolls; ++poll) {
      job_->pause(kTickS);
      const int now = position();
      steady = now == lowest || now == lowest + 1 ? steady + 1 : 0;
      lowest = std::min(lowest, now);
      if (steady >= kSteadyPolls && lowest <= kHighestIdle) return lowest;
    }
    throw DeviceError("does not close");
  }

  const Job* job_;
  Conversation talk_;
  std::uint8_t sequence_ = 0;
  int idle_ = 0;
};

}  // namespace

void force_throttle_shut(const Job& job) { Throttle(job).close(); }

void drive_throttle(const Job& job) {
  Throttle throttle(job);
  if (!job.only_looks) throttle.start();
  for (Metronome beat(kTickS); job.goes_on(); beat.wait())
    job.only_looks ? throttle.look() : throttle.serve();
  if (!job.only_looks) throttle.close();
}

}  // namespace fourway::hal
