#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "common/math/image.h"
#include "common/road/projection.h"
#include "common/road/traffic_light.h"
#include "hal/command.h"

namespace fourway::hal {

/// A reading of this age is of no use any more, and its device counts as silent.
inline constexpr double kStaleS = 0.45;

/// The latest that one device has delivered.
template <typename T>
struct Reading {
  T value{};
  /// Since the measurement was taken; infinite before the first one.
  double age_s = kInfinity;
  /// Whether it arrived since the last frame.
  bool is_new = false;
};

inline constexpr std::size_t kLasersPerBank = 32;
inline constexpr std::size_t kLasers = 2 * kLasersPerBank;
inline constexpr double kVelodyneRangeUnitM = 0.002;
inline constexpr int kAzimuthUnitsPerTurn = 36000;

enum class Bank : std::uint16_t { kUpper, kLower };

/// One firing of one bank of the HDL-64E, as it is on the wire.
struct VelodyneBlock {
  Bank bank;
  /// In hundredths of a degree, clockwise from above.
  std::uint16_t azimuth;
  /// In `kVelodyneRangeUnitM`, uncorrected; 0 is no return.
  std::array<std::uint16_t, kLasersPerBank> ranges;
  std::array<std::uint8_t, kLasersPerBank> intensities;

  /// The number of the laser in its first slot.
  [[nodiscard]] std::size_t first_laser() const {
    return bank == Bank::kLower ? kLasersPerBank : 0;
  }
};

/// One revolution. Blocks that were lost are simply absent.
using VelodyneSweep = std::vector<VelodyneBlock>;

/// One scan of a SICK LMS: beams one degree apart, from the scanner's own right to its left.
struct SickScan {
  static constexpr std::size_t kBeams = 181;
  static constexpr double kRangeUnitM = 0.01;
  static constexpr std::uint16_t kNoReturn = 0x1FF7;

  std::array<std::uint16_t, kBeams> ranges{};
};

/// The Applanix solution for the centre of the rear axle, in the device's own conventions.
struct NavigationFix {
  GeoPoint place;
  /// Clockwise from true north.
  double heading_deg = 0.0;
  double north_mps = 0.0;
  double east_mps = 0.0;
  /// Clockwise from above.
  double yaw_rate_dps = 0.0;
  /// The device's own estimate of its position error.
  double position_sigma_m = 0.0;
  /// Of the body: right side down, and nose up.
  double roll_deg = 0.0;
  double pitch_deg = 0.0;

  static constexpr double kWorstSigmaM = 1e6;

  /// Whether a car on Earth could have it. False if any field is NaN.
  [[nodiscard]] bool is_plausible() const;
};

/// Where the actuators really are.
struct ActuatorFeedback {
  double throttle = 0.0;
  double brake = 0.0;
  double steering_rad = 0.0;
  Gear gear = Gear::kPark;
};

/// The remote stop that the officials hold.
enum class RunSwitch : std::uint8_t { kPause, kRun, kDisable };

enum class SickId : std::uint8_t { kFront, kRear };
inline constexpr std::size_t kSicks = 2;

/// Shared, because it is large and never changes.
using Picture = std::shared_ptr<const ColourImage>;

/// The forward camera is the left one of the stereo pair, and both expose at the same moment.
enum class CameraId : std::uint8_t { kForward, kRight };
inline constexpr std::size_t kCameras = 2;

/// All that the stack ever learns of the world.
struct SensorFrame {
  /// Shared, because a sweep is 0.3 MB and never changes.
  Reading<std::shared_ptr<const VelodyneSweep>> velodyne;
  /// How long the head took to go round, from azimuth 0; that reading's age is of the middle. It
  /// is 0 for a sweep that was taken at one instant.
  double velodyne_turn_s = 0.0;
  /// In the order of `SickId`.
  std::array<Reading<SickScan>, kSicks> sicks;
  Reading<NavigationFix> navigation;
  Reading<ActuatorFeedback> actuators;
  Reading<RunSwitch> run_switch;
  /// In the order of `CameraId`. A car may have neither.
  std::array<Reading<Picture>, kCameras> cameras;
  /// What the traffic lights say by radio, where they do.
  Reading<Aspects> lights;

  [[nodiscard]] const Reading<Picture>& camera() const { return cameras.front(); }
  [[nodiscard]] bool has_camera() const { return camera().age_s < kInfinity; }

  /// Sweeps, scans and pictures count only when they are new. The age of `lights` does not count.
  void hash_into(Hasher& hasher) const;
};

}  // namespace fourway::hal
