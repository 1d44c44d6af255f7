#include <fmt/core.h>

#include "hal/protocol/adc.h"
#include "hal/protocol/smart_motor.h"
#include "hal/real/brake_loop.h"
#include "hal/real/drivers.h"

namespace fourway::hal {
namespace {

namespace motor = smart_motor;

constexpr double kRateChangeS = 3.0;
constexpr int kCalibrationTries = 7;
constexpr double kSettleStepS = 0.1;
constexpr double kSettleTimeoutS = 4.0;
constexpr int kSettledTicks = 2;
constexpr int kSettledCounts = 1;
constexpr double kMostReleasedVolts = 1.0;
constexpr double kLeastSpanVolts = 0.5;

constexpr double kNewSampleFraction = 0.6;
constexpr double kDeadBand = 0.001;
/// More than the whole travel. The limit switch ends the move.
constexpr std::int32_t kPastFullTicks = 60000;

struct Sample {
  int ticks = 0;
  int pressure = 0;
  int potentiometer = 0;
};

struct Travel {
  Sample released;
  Sample full;

  [[nodiscard]] double fraction_at(int pressure) const {
    return static_cast<double>(pressure - released.pressure) / (full.pressure - released.pressure);
  }
};

struct Search {
  std::int32_t step_ticks;
  double step_s;
  int tries;
  motor::StatusBit limit;
};
constexpr Search kToReleased{-10000, 0.1, 40, motor::kAtReleased};
constexpr Search kToFull{5000, 0.05, 80, motor::kAtFull};

/// Replies have no checksum, so one outside its range is taken for noise.
auto number_within(std::int32_t low, std::int32_t high) {
  return [low, high](std::string& buffer) {
    const auto number = motor::decode_number(take_line(buffer, motor::kLongestLine).value_or(""));
    return number >= low && number <= high ? number : std::nullopt;
  };
}

/// Bytes at the wrong rate may have looked like another motor's address, after which this one
/// ignores everything but the global address.
void change_rate(const Conversation& talk, unsigned baud) {
  talk.link().set_baud(baud);
  talk.link().write(motor::kAddressAll);
}

class Brake {
 public:
  explicit Brake(const Job& job) : job_(&job), talk_(job.wiring->brake, motor::kPowerOnBaud) {
    change_rate(talk_, motor::kPowerOnBaud);
    // If it does not answer, it may have kept the faster rate, as it does until it loses power.
    if (talk_.try_asking(motor::kReadStatus, number_within(0, UINT16_MAX))) {
      job.say_down("is changing its baud rate");
      talk_.link().write(motor::kSpeedUp);
      job.pause(kRateChangeS);
    }
    change_rate(talk_, motor::kBaud);
    status(motor::kReadStatus);
  }

  void configure() const {
    for (const std::string_view line : motor::kConfiguration) status(line);
  }

  /// Runs to both limits, which lets the brake right off, and leaves it fully on.
  [[nodiscard]] Travel calibrate() const {
    for (int attempt = 0; attempt < kCalibrationTries; ++attempt) {
      wait_for_park();
      job_->say_down("is calibrating");
      configure();
      if (!run_to(kToReleased)) continue;
      status(motor::kSetOrigin);
      const std::optional<Sample> released = settled_sample();
      // A cable that stalls the motor short of its switch is as tight as it gets.
      run_to(kToFull);
      const std::optional<Sample> full = settled_sample();
      if (released && full && released->pressure < adc_count_of(kMostReleasedVolts) &&
          full->pressure - released->pressure > adc_count_of(kLeastSpanVolts))
        return {*released, *full};
    }
    throw DeviceError("cannot be calibrated");
  }

  void look() const {
    check(status(motor::kReadStatus));
    job_->report(fmt::format("pressure sensor at {:.2f} V", sample().pressure * kVoltsPerAdcCount),
                 [](Notes&, double) {});
  }

  /// The clutch slips, so the position is known from the pressure and every move is relative.
  void serve(const Travel& travel) {
    const double measured = travel.fraction_at(sample().pressure);
    const double before = position_.value_or(measured);
    position_ = mix(before, measured, kNewSampleFraction);
    const double wanted = job_->permit().brake;
    const double step = brake_step(wanted, *position_, before);
    const auto ticks =
        static_cast<std::int32_t>(step * (travel.full.ticks - travel.released.ticks));
    check(std::abs(wanted - *position_) > kDeadBand ? status(motor::move_by(ticks))
                                                    : status(motor::kReadStatus));
    const double share = std::clamp(*position_, 0.0, 1.0);
    job_->report(fmt::format("{:.0f}% on", 100.0 * share),
                 [&](Notes& notes, double at_s) { notes.actuators.brake.set(share, at_s); });
  }

 private:
  // NOLINTNEXTLINE(modernize-use-nodiscard): most lines are sent for their effect.
  std::int32_t status(std::string_view line) const {
    return talk_.ask(line, number_within(0, UINT16_MAX));
  }

  void check(std::int32_t word) const {
    // This bit stays set after one peak of current, and the motor goes on working.
    if ((word & motor::kOverCurrent) != 0) job_->warn("has drawn too much current");
    if ((word & (motor::kPositionError | motor::kOverheated)) != 0)
      throw DeviceError(fmt::format("reports a fault (status {:04X})", word));
  }

  [[nodiscard]] Sample sample() const {
    constexpr std::int32_t kFarthestTicks = 100'000'000;
    return {talk_.ask(motor::kReadPosition, number_within(-kFarthestTicks, kFarthestTicks)),
            talk_.ask(motor::kReadPressure, number_within(0, kLargestAdcCount)),
            talk_.ask(motor::kReadPotentiometer, number_within(0, kLargestAdcCount))};
  }

  [[nodiscard]] std::optional<Sample> settled_sample() const {
    Sample before = sample();
    for (const double end_s = now_s() + kSettleTimeoutS; now_s() < end_s;) {
      sleep_s(kSettleStepS);
      const Sample after = sample();
      if (std::abs(after.ticks - before.ticks) <= kSettledTicks &&
          std::abs(after.pressure - before.pressure) <= kSettledCounts &&
          after.potentiometer == before.potentiometer)
        return after;
      before = after;
    }
    return std::nullopt;
  }

  /// It is not broken off by a request to stop, so that the brake is never left released.
  // NOLINTNEXTLINE(modernize-use-nodiscard): one limit may be missed.
  bool run_to(const Search& search) const {
    for (int attempt = 0; attempt < search.tries; ++attempt) {
      if ((status(motor::move_by(search.step_ticks)) & search.limit) != 0) return true;
      sleep_s(search.step_s);
    }
    return false;
  }

  void wait_for_park() const {
    const auto is_parked = [](Notes& notes) { return notes.is_in_park(now_s()); };
    for (job_->pause(0.0); !job_->board->with(is_parked); job_->pause(kTickS))
      job_->say_down("is calibrated only with the shifter in Park");
  }

  const Job* job_;
  Conversation talk_;
  std::optional<double> position_;
};

}  // namespace

void force_brake_on(const Job& job) {
  const Conversation talk(job.wiring->brake, motor::kBaud);
  change_rate(talk, motor::kBaud);
  talk.ask(motor::move_by(kPastFullTicks), number_within(0, UINT16_MAX));
}

Driver brake_driver() {
  return [travel = std::optional<Travel>()](const Job& job) mutable {
    Brake brake(job);
    // After a reconnection the car may be moving, so the first calibration has to do.
    if (travel) brake.configure();
    if (!travel && !job.only_looks) travel = brake.calibrate();
    for (Metronome beat(kTickS); job.goes_on(); beat.wait())
      travel ? brake.serve(*travel) : brake.look();
  };
}

}  // namespace fourway::hal
