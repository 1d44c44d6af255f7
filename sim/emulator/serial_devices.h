#pragma once

#include <optional>
#include <string>

#include "hal/protocol/avr_throttle.h"
#include "hal/protocol/ioadr.h"
#include "hal/protocol/sick.h"
#include "hal/protocol/silverlode.h"
#include "hal/protocol/smart_motor.h"

namespace fourway::sim {

// The car's serial devices, as the bytes that they answer. They read no clock and touch no port.

/// What joins the devices to the simulated car.
struct Linkage {
  hal::ActuatorFeedback actual;
  hal::RunSwitch run_switch = hal::RunSwitch::kPause;
  hal::Command asked;
  /// When the host last asked for hard braking, and for a closed throttle.
  double braked_s = -kInfinity;
  double idled_s = -kInfinity;
};

class SerialDevice {
 public:
  SerialDevice() = default;
  SerialDevice(const SerialDevice&) = delete;
  SerialDevice(SerialDevice&&) = delete;
  SerialDevice& operator=(const SerialDevice&) = delete;
  SerialDevice& operator=(SerialDevice&&) = delete;
  virtual ~SerialDevice() = default;

  /// Bytes at any other rate are noise to it.
  [[nodiscard]] virtual unsigned baud() const = 0;
  /// Returns what it sends back.
  virtual std::string receive(std::string_view bytes, double now_s) = 0;
  /// Whether a host has got through its start-up.
  [[nodiscard]] virtual bool is_started() const = 0;
};

/// An LMS291 that has been left set to millimetres.
class EmulatedSick final : public SerialDevice {
 public:
  EmulatedSick();
  [[nodiscard]] unsigned baud() const override { return baud_; }
  std::string receive(std::string_view bytes, double now_s) override;
  [[nodiscard]] bool is_started() const override { return mode_ == hal::sick::kStreamingMode; }
  /// Nothing unless it is streaming.
  [[nodiscard]] std::string telegram(const hal::SickScan& scan) const;

 private:
  std::string answer(std::string_view request);
  std::string change_mode(std::string_view mode);

  std::string buffer_;
  std::string settings_;
  unsigned baud_ = hal::sick::kRates[0].baud;
  unsigned mode_ = hal::sick::kStoppedMode;
};

/// Its encoder reads zero wherever the wheel is at a restart.
class EmulatedSteering final : public SerialDevice {
 public:
  explicit EmulatedSteering(Linkage& linkage) : linkage_(&linkage) {}
  [[nodiscard]] unsigned baud() const override { return hal::silverlode::kBaud; }
  std::string receive(std::string_view bytes, double now_s) override;
  [[nodiscard]] bool is_started() const override { return follows_target_; }

 private:
  std::optional<hal::silverlode::Reply> answer(const hal::silverlode::Request& request,
                                               double now_s);

  Linkage* linkage_;
  std::string buffer_;
  double zero_rad_ = 0.0;
  double awake_s_ = -kInfinity;
  std::int32_t target_ticks_ = 0;
  bool follows_target_ = false;
};

/// A motor with limits on its speed and acceleration, between two switches. After another motor's
/// address it ignores all but the global one.
class EmulatedBrake final : public SerialDevice {
 public:
  explicit EmulatedBrake(Linkage& linkage) : linkage_(&linkage) {}
  [[nodiscard]] unsigned baud() const override { return baud_; }
  std::string receive(std::string_view bytes, double now_s) override;
  [[nodiscard]] bool is_started() const override;
  /// Moves the motor on to this time.
  void run(double now_s);

 private:
  static constexpr double kTravelTicks = 50000.0;

  std::string carry_out(const hal::smart_motor::Word& word, double now_s);
  [[nodiscard]] std::int32_t status() const;

  Linkage* linkage_;
  std::string buffer_;
  unsigned baud_ = hal::smart_motor::kPowerOnBaud;
  std::optional<double> time_s_;
  /// From the released end.
  double ticks_ = kTravelTicks;
  double target_ticks_ = kTravelTicks;
  double origin_ticks_ = 0.0;
  double ticks_per_s_ = 0.0;
  std::int32_t distance_ticks_ = 0;
  std::int32_t variable_ = 0;
  std::int32_t latched_ = 0;
  int polls_when_full_ = 0;
  bool is_addressed_ = true;
};

/// It stays where it was put when the host falls silent, which is the worse of the two guesses.
class EmulatedThrottle final : public SerialDevice {
 public:
  explicit EmulatedThrottle(Linkage& linkage) : linkage_(&linkage) {}
  [[nodiscard]] unsigned baud() const override { return hal::avr_throttle::kBaud; }
  std::string receive(std::string_view bytes, double now_s) override;
  [[nodiscard]] bool is_started() const override { return knows_idle_; }

 private:
  hal::avr_throttle::Frame answer(const hal::avr_throttle::Frame& request, double now_s);

  Linkage* linkage_;
  std::string buffer_;
  bool knows_idle_ = false;
};

/// It hangs for good if it is spoken to too soon after its relays were set.
class EmulatedBoard final : public SerialDevice {
 public:
  enum class Role : std::uint8_t { kMain, kShifter };

  EmulatedBoard(Linkage& linkage, Role role) : linkage_(&linkage), role_(role) {}
  [[nodiscard]] unsigned baud() const override { return hal::ioadr::kBaud; }
  std::string receive(std::string_view bytes, double now_s) override;
  [[nodiscard]] bool is_started() const override { return was_read_; }

 private:
  [[nodiscard]] int input(std::uint8_t channel) const;
  void set_relays(std::uint8_t relays);

  Linkage* linkage_;
  Role role_;
  std::string buffer_;
  std::uint8_t relays_ = 0;
  double relays_set_s_ = -kInfinity;
  bool has_hung_ = false;
  bool was_read_ = false;
};

}  // namespace fourway::sim
