#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "autonomy/localization/localizer.h"

namespace fourway::autonomy {

/// What the stack can notice to be wrong with the car, the gravest first.
enum class Diagnostic : std::uint8_t {
  kActuatorsSilent,
  kRunSwitchSilent,
  kApplanixSilent,
  kVelodyneSilent,
  kVelodyneBlind,
  kSteeringStuck,
  kPositionLost,
  kBrakeWeak,
  kGoingByStereo,
  kVelodyneThin,
  kDataLate,
  kFrontSickSilent,
  kRearSickSilent,
  kPositionJumped,
  kPositionVague,
  kCameraSilent,
  kCameraBlind,
};
inline constexpr std::size_t kDiagnostics = static_cast<std::size_t>(Diagnostic::kCameraBlind) + 1;

struct DiagnosticInfo {
  std::string_view description;
  /// The fastest that the car goes with it. At 0 the navigator pauses.
  double speed_mps;
};

const DiagnosticInfo& info_of(Diagnostic diagnostic);

/// Whether the Velodyne is silent, and what can stand in for it works: both cameras and the front
/// SICK.
bool goes_by_stereo(const hal::SensorFrame& frame);

/// Watches the devices, and whether the actuators do as they are told.
class Health {
 public:
  /// `command` is the one given in the cycle before.
  void update(const hal::SensorFrame& frame, const Localizer& localizer,
              const hal::Command& command, Tick now);

  [[nodiscard]] std::optional<Diagnostic> gravest() const { return gravest_; }
  [[nodiscard]] double safe_speed_mps() const {
    return gravest_ ? info_of(*gravest_).speed_mps : kInfinity;
  }
  [[nodiscard]] bool is_steering_stuck() const { return is_steering_stuck_; }
  [[nodiscard]] std::optional<Tick> first_noticed(Diagnostic diagnostic) const {
    return first_noticed_[static_cast<std::size_t>(diagnostic)];
  }

  void hash_into(Hasher& hasher) const { hasher.add(gravest_); }

 private:
  void watch_steering(double asked_rad, double measured_rad);
  void watch_brake(double asked, double measured);
  void note(Diagnostic diagnostic, bool is_present, Tick now);

  std::array<std::optional<Tick>, kDiagnostics> first_noticed_{};
  std::array<Tick, kDiagnostics> counts_until_{};
  std::optional<Diagnostic> gravest_;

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
