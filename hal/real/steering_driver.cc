#include <fmt/core.h>

#include <numeric>

#include "hal/real/drivers.h"

namespace fourway::hal {
namespace {

using silverlode::Code;
using silverlode::Reply;
using silverlode::Request;

constexpr double kRestartS = 1.0;
constexpr double kAtRestMps = 0.05;
constexpr std::size_t kCentringReadings = 19;
constexpr double kSoftStopDeg = 30.5;
constexpr double kLeastChangeDeg = 0.01;
/// The sensor is read later than the encoder, which on a turning wheel accounts for half of this.
constexpr double kMostDisagreementDeg = 5.0;

std::optional<Reply> take_reply(std::string& buffer) {
  const std::optional<std::string> line = take_line(buffer, silverlode::kLongestLine);
  return line ? silverlode::decode_reply(*line) : std::nullopt;
}

class Motor {
 public:
  explicit Motor(const Job& job)
      : job_(&job), wiring_(&job.wiring->steering), talk_(*wiring_, silverlode::kBaud) {}

  void start() {
    status();
    wait_for_rest();
    job_->say_down("is restarting");
    talk_.link().write(encode(Request{Code::kRestart, {}}));
    job_->pause(kRestartS);
    tell({Code::kEndProfileMove, {}});
    write(silverlode::kAcceleration, wiring_->acceleration);
    write(silverlode::kVelocity, wiring_->velocity);
    write(silverlode::kDeceleration, wiring_->acceleration);
    write(silverlode::kOffset, 0);
    tell({Code::kKillConditions, {silverlode::kMovingError, silverlode::kMovingError}});
    tell({Code::kKillRecovery, {0}});
    wait_for_rest();
    find_centre();
    write(silverlode::kTarget, ticks_at(target_deg_));
    tell({Code::kWriteRegister,
          {silverlode::kLowStop, std::min(ticks_at(-kSoftStopDeg), ticks_at(kSoftStopDeg))}});
    tell({Code::kWriteRegister,
          {silverlode::kHighStop, std::max(ticks_at(-kSoftStopDeg), ticks_at(kSoftStopDeg))}});
    order({Code::kStartProfileMove, {0, 0}});
  }

  void look() const {
    check_status();
    job_->report(fmt::format("encoder at {}", encoder()), [](Notes&, double) {});
  }

  void serve() {
    check_status();
    if (const std::optional<double> wanted_rad = job_->permit().steering_rad;
        wanted_rad && std::abs(degrees(*wanted_rad) - target_deg_) > kLeastChangeDeg) {
      target_deg_ = degrees(*wanted_rad);
      write(silverlode::kTarget, ticks_at(target_deg_));
    }
    const double angle_deg = (encoder() - centre_ticks_) / wiring_->ticks_per_deg;
    const std::deque<double> sensed_deg = sensor_readings();
    if (std::abs(angle_deg) > 2.0 * kSoftStopDeg ||
        (!sensed_deg.empty() && std::abs(angle_deg - sensed_deg.back()) > kMostDisagreementDeg))
      throw DeviceError("its encoder disagrees with the steering sensor");
    job_->report(fmt::format("at {:.1f} degrees", angle_deg), [&](Notes& notes, double at_s) {
      notes.actuators.steering_rad.set(radians(angle_deg), at_s);
    });
  }

 private:
  /// For the commands that a motor may refuse without harm.
  void tell(const Request& request) const { talk_.ask(encode(request), take_reply); }

  void order(const Request& request) const {
    if (talk_.ask(encode(request), take_reply).kind == Reply::Kind::kRefused)
      throw DeviceError(fmt::format("refuses command {}", static_cast<int>(request.code)));
  }

  void write(silverlode::Register which, std::int32_t value) const {
    order({Code::kWriteRegister, {which, value}});
  }

  template <typename Value>
  Value read(const Request& request, std::optional<Value> (*value_in)(const Reply&)) const {
    return talk_.ask(encode(request), [&](std::string& buffer) {
      return value_in(take_reply(buffer).value_or(Reply{}));
    });
  }
  // NOLINTNEXTLINE(modernize-use-nodiscard): it also tells whether the motor is there at all.
  std::uint16_t status() const { return read({Code::kStatus, {}}, silverlode::status_in); }
  [[nodiscard]] std::int32_t encoder() const {
    return read({Code::kReadRegister, {silverlode::kEncoder}}, silverlode::register_in);
  }

  void check_status() const {
    const std::uint16_t word = status();
    if ((word & silverlode::kDriverEnabled) == 0 || (word & silverlode::kMovingError) != 0)
      throw DeviceError(fmt::format("reports a fault (status {:04X})", word));
  }

  /// None while the main board is down.
  [[nodiscard]] std::deque<double> sensor_readings() const {
    return job_->board->with([](Notes& notes) {
      return notes.is_well(DeviceId::kMainBoard, now_s()) ? notes.wheel_deg : std::deque<double>();
    });
  }

  /// A restart lets go of the wheel, and the centre is found from a second of readings, which is
  /// right only if the wheel has kept still. So neither is done while the car rolls.
  void wait_for_rest() const {
    const auto is_at_rest = [](Notes& notes) {
      const NavigationFix& fix = notes.navigation.value;
      return notes.is_in_park(now_s()) || (notes.is_well(DeviceId::kApplanix, now_s()) &&
                                           norm({fix.east_mps, fix.north_mps}) < kAtRestMps);
    };
    for (; !job_->board->with(is_at_rest); job_->pause(kTickS))
      job_->say_down("is restarted only with the car at rest");
  }

  /// The encoder has no fixed zero, so the centre is found from the sensor and kept here.
  void find_centre() {
    std::deque<double> readings;
    while ((readings = sensor_readings()).size() < kCentringReadings) {
      job_->say_down("is waiting for the steering sensor on the main board");
      job_->pause(kTickS);
    }
    target_deg_ = std::accumulate(readings.end() - kCentringReadings, readings.end(), 0.0) /
                  kCentringReadings;
    centre_ticks_ = encoder() - target_deg_ * wiring_->ticks_per_deg;
  }

  [[nodiscard]] std::int32_t ticks_at(double angle_deg) const {
    return static_cast<std::int32_t>(
        std::lround(centre_ticks_ + angle_deg * wiring_->ticks_per_deg));
  }

  const Job* job_;
  const Wiring::Steering* wiring_;
  Conversation talk_;
  double centre_ticks_ = 0.0;
  double target_deg_ = 0.0;
};

}  // namespace

void drive_steering(const Job& job) {
  Motor motor(job);
  if (!job.only_looks) motor.start();
  for (Metronome beat(kTickS); job.goes_on(); beat.wait())
    job.only_looks ? motor.look() : motor.serve();
}

}  // namespace fourway::hal
