#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "autonomy/perception/localizer.h"

namespace fourway::autonomy {

/// What the stack can notice to be wrong with the car, the gravest first.
enum class Ailment : std::uint8_t {
  kActuatorsSilent,
  kRunSwitchSilent,
  kApplanixSilent,
  kVelodyneSilent,
  kVelodyneBlind,
  kSteeringStuck,
  kPositionLost,
  kBrakeWeak,
  kVelodyneThin,
  kDataLate,
  kFrontSickSilent,
  kRearSickSilent,
  kPositionJumped,
  kPositionVague,
};
inline constexpr std::size_t kAilments = static_cast<std::size_t>(Ailment::kPositionVague) + 1;

struct AilmentInfo {
  std::string_view description;
  /// The fastest that the car goes with it. At 0 the navigator pauses.
  double speed_mps;
};

const AilmentInfo& info_of(Ailment ailment);

/// Watches the devices, and whether the actuators do as they are told.
class Health {
 public:
  /// `command` is the one given in the cycle before.
  void update(const hal::SensorFrame& frame, const Localizer& localizer,
              const hal::Command& command, Tick now);

  [[nodiscard]] std::optional<Ailment> gravest() const { return gravest_; }
  [[nodiscard]] double safe_speed_mps() const {
    return gravest_ ? info_of(*gravest_).speed_mps : kInfinity;
  }
  [[nodiscard]] bool is_steering_stuck() const { return is_steering_stuck_; }
  [[nodiscard]] std::optional<Tick> first_noticed(Ailment ailment) const {
    return first_noticed_[static_cast<std::size_t>(ailment)];
  }

  void hash_into(Hasher& hasher) const { hasher.add(gravest_); }

 private:
  void watch_steering(double asked_rad, double measured_rad);
  void watch_brake(double asked, double measured);
  void note(Ailment ailment, bool is_present, Tick now);

  std::array<std::optional<Tick>, kAilments> first_noticed_{};
  std::array<Tick, kAilments> counts_until_{};
  std::optional<Ailment> gravest_;

  double steering_rad_ = 0.0;
  Tick unmoved_ticks_ = 0;
  bool is_steering_stuck_ = false;
  /// A healthy brake is between these two.
  double least_brake_ = 0.0;
  double most_brake_ = 0.0;
  Tick short_ticks_ = 0;
  bool is_brake_weak_ = false;
};

}  // namespace fourway::autonomy
