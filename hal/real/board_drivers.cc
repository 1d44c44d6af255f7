#include <fmt/core.h>

#include "hal/real/drivers.h"

namespace fourway::hal {
namespace {

/// On top of the board's own need, for the time that the bytes spend in buffers.
constexpr double kSilenceMarginS = 0.03;
constexpr double kShiftS = 1.0;
constexpr std::size_t kWheelReadingsKept = 20;

/// With no checksum to go by, a poll counts only if it agrees with itself and with the relays set.
class Board {
 public:
  explicit Board(const Job& job)
      : job_(&job),
        talk_(*job.wiring->serial(job.device), ioadr::kBaud),
        relays_(static_cast<std::uint8_t>(read({ioadr::Request::Kind::kReadRelays}))) {}

  [[nodiscard]] int read(const ioadr::Request& request) const {
    return talk_.ask(encode(request),
                     [&](const std::string& buffer) { return decode_reply(request, buffer); });
  }

  [[nodiscard]] std::uint8_t read_port() const {
    for (int attempt = 0; attempt < Conversation::kTries; ++attempt) {
      const int port = read({ioadr::Request::Kind::kReadInput, ioadr::kPortB});
      if (read({ioadr::Request::Kind::kReadRelays}) == relays_ &&
          read({ioadr::Request::Kind::kReadInput, ioadr::kPortB}) == port)
        return static_cast<std::uint8_t>(port);
    }
    throw DeviceError("gives answers that contradict each other");
  }

  void set_relays(unsigned relays) {
    if (relays == relays_ || job_->only_looks) return;
    relays_ = static_cast<std::uint8_t>(relays);
    talk_.link().write(encode(ioadr::Request{ioadr::Request::Kind::kSetRelays, relays_}));
    sleep_s(ioadr::kSilenceS + kSilenceMarginS);
  }

 private:
  const Job* job_;
  Conversation talk_;
  std::uint8_t relays_;
};

RunSwitch switch_in(std::uint8_t port, const Wiring::MainBoard& wiring) {
  const auto is_on = [&](ioadr::MainBit bit) {
    return ((port & bit) != 0) == wiring.is_run_active_high;
  };
  if (!is_on(ioadr::kEnabled)) return RunSwitch::kDisable;
  return is_on(ioadr::kRun) ? RunSwitch::kRun : RunSwitch::kPause;
}

}  // namespace

void drive_main_board(const Job& job) {
  constexpr std::array<std::string_view, 3> kPositions{"pause", "run", "disable"};
  const Wiring::MainBoard& wiring = job.wiring->main_board;
  Board board(job);
  for (Metronome beat(kTickS); job.goes_on(); beat.wait()) {
    const double wheel_deg = wiring.steering_sensor.degrees_at(
        board.read({ioadr::Request::Kind::kReadInput, ioadr::kSteeringSensor}));
    const RunSwitch position = switch_in(board.read_port(), wiring);
    job.report(fmt::format("switch at {}, wheels at {:.1f} degrees", kPositions[index_of(position)],
                           wheel_deg),
               [&](Notes& notes, double at_s) {
                 notes.informed_gate(at_s).see_switch(position, at_s);
                 notes.actuators.run_switch.set(position, at_s);
                 notes.wheel_deg.push_back(wheel_deg);
                 if (notes.wheel_deg.size() > kWheelReadingsKept) notes.wheel_deg.pop_front();
               });
    const Permit permit = job.permit();
    board.set_relays(ioadr::kFlasher | (permit.is_armed ? unsigned{ioadr::kAlarm} : 0U) |
                     ioadr::signal_relays(permit.signal));
  }
  board.set_relays(0);
}

void drive_shifter_board(const Job& job) {
  constexpr std::array<std::string_view, 4> kGears{"in Park", "in Reverse", "in Neutral",
                                                   "in Drive"};
  Board board(job);
  double held_until_s = 0.0;
  bool is_holding = false;
  for (Metronome beat(kTickS); job.goes_on(); beat.wait()) {
    const std::optional<Gear> gear = ioadr::gear_of(board.read_port());
    job.report(std::string(gear ? kGears[index_of(*gear)] : "between gears"),
               [&](Notes& notes, double at_s) { notes.actuators.gear.set(gear, at_s); });
    if (now_s() < held_until_s) continue;
    const std::optional<Gear> wanted = job.permit().gear;
    // The relays are all opened between one try and the next.
    is_holding = !is_holding && wanted && wanted != gear;
    if (is_holding) held_until_s = now_s() + kShiftS;
    board.set_relays(is_holding ? ioadr::gear_relay(*wanted) : 0U);
  }
  board.set_relays(0);
}

}  // namespace fourway::hal
