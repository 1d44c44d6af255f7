#pragma once

#include <array>

#include "common/math/vec3.h"
#include "hal/sensor_frame.h"

namespace fourway::hal {

/// Marvin's unit sends 2600 packets of 12 blocks a second, three upper blocks for each lower one.
inline constexpr std::size_t kBlocksPerPacket = 12;
inline constexpr std::size_t kBlocksPerSweep = 3120;
/// An S3's 5,787 packets a second at the slowest spin, 300 rpm, with some to spare.
inline constexpr std::size_t kMostBlocksPerSweep = 5 * kBlocksPerSweep;
inline constexpr std::size_t kBlocksPerLowerBlock = 4;
inline constexpr Tick kTicksPerSweep = 2;

struct LaserCalibration {
  /// The beam points this far anticlockwise of its block's azimuth.
  double rotation_rad = 0.0;
  double elevation_rad = 0.0;
  /// Added to the raw range.
  double range_correction_m = 0.0;
  double horizontal_offset_m = 0.0;
  double vertical_offset_m = 0.0;

  /// False for values so large that they must be in degrees or centimetres.
  [[nodiscard]] bool is_plausible() const {
    constexpr double kWidestRad = radians(45.0);
    constexpr double kLongestM = 3.0;
    return std::abs(rotation_rad) < kWidestRad && std::abs(elevation_rad) < kWidestRad &&
           std::abs(range_correction_m) < kLongestM && std::abs(horizontal_offset_m) < kLongestM &&
           std::abs(vertical_offset_m) < kLongestM;
  }
};

using VelodyneCalibration = std::array<LaserCalibration, kLasers>;

/// A made-up unit with the spread of angles and range corrections that Marvin's has.
VelodyneCalibration nominal_calibration();

/// A vector for each laser that turns with the head: `cosine * cos(a) + sine * sin(a) + fixed` at
/// azimuth a. Laid out for vector instructions, as x, y and z rows.
struct SpinningVectors {
  using Rows = std::array<std::array<float, kLasers>, 3>;
  Rows cosine;
  Rows sine;
  Rows fixed;

  /// `spin` is the cosine and the sine of the azimuth.
  [[nodiscard]] Vec3 at(std::size_t laser, Vec2 spin) const {
    const auto along = [&](std::size_t axis) {
      return cosine[axis][laser] * spin.x + sine[axis][laser] * spin.y + fixed[axis][laser];
    };
    return {along(0), along(1), along(2)};
  }
};

/// The 64 beams, in the axes of some frame.
struct BeamFan {
  SpinningVectors directions;
  /// From the sensor's origin to where each beam starts.
  SpinningVectors offsets;
  std::array<float, kLasers> range_corrections_m;
  /// What one unit of raw range stands for.
  double range_unit_m;
};

/// How a sensor moves from the start of a sweep to its end.
struct Smear {
  Vec2 travel_m{};
  double turned_rad = 0.0;
};

/// When a block is fired, as a fraction of the sweep's time from its middle.
constexpr double from_mid_sweep(std::uint16_t azimuth) {
  return azimuth * (1.0 / kAzimuthUnitsPerTurn) - 0.5;
}

/// The geometry of one HDL-64E, worked out once. The simulator and the stack each make their own.
class VelodyneGeometry {
 public:
  explicit VelodyneGeometry(const VelodyneCalibration& calibration, double range_scale = 1.0);

  [[nodiscard]] const VelodyneCalibration& calibration() const { return calibration_; }
  /// The most that any beam points away from its block's azimuth.
  [[nodiscard]] double widest_rotation_rad() const { return widest_rotation_rad_; }
  [[nodiscard]] double lowest_elevation_rad() const { return lowest_elevation_rad_; }
  [[nodiscard]] double highest_elevation_rad() const { return highest_elevation_rad_; }

  /// The beams of a sensor that sits at `sensor`, in the axes of that frame's parent.
  [[nodiscard]] BeamFan fan(const Frame3& sensor) const;

  /// The cosine and sine of a block's azimuth.
  [[nodiscard]] Vec2 spin(std::uint16_t azimuth) const {
    return rotate(degrees_[(azimuth / kFractions) % degrees_.size()],
                  fractions_[azimuth % kFractions]);
  }
  /// The same in the axes that the sensor has at the middle of a sweep, over the whole of which the
  /// car turns left by `turned_rad`.
  [[nodiscard]] Vec2 spin(std::uint16_t azimuth, double turned_rad) const {
    constexpr double kUnitsPerRad = kAzimuthUnitsPerTurn / (2.0 * kPi);
    const double units = azimuth - turned_rad * kUnitsPerRad * from_mid_sweep(azimuth);
    return spin(static_cast<std::uint16_t>(
        static_cast<std::uint32_t>(units + (kAzimuthUnitsPerTurn + 0.5)) % kAzimuthUnitsPerTurn));
  }

 private:
  static constexpr std::size_t kFractions = 100;

  VelodyneCalibration calibration_;
  std::array<Vec2, kLasers> rotations_;
  std::array<Vec2, kLasers> elevations_;
  std::array<Vec2, 360> degrees_;
  std::array<Vec2, kFractions> fractions_;
  double widest_rotation_rad_ = 0.0;
  double lowest_elevation_rad_ = 0.0;
  double highest_elevation_rad_ = -kPi / 2.0;
  double range_scale_;
};

/// Puts the returns of one sweep in the parent of the sensor's frame.
class SweepPlacer {
 public:
  /// The head as one block is fired.
  struct Head {
    Vec3 origin;
    Vec2 spin;
  };

  /// The geometry must outlive it.
  SweepPlacer(const VelodyneGeometry& geometry, const Frame3& sensor, const Smear& smear)
      : geometry_(&geometry), sensor_(sensor), smear_(smear), fan_(geometry.fan(sensor)) {}

  [[nodiscard]] Head head_at(const VelodyneBlock& block) const {
    const Vec2 moved_m = smear_.travel_m * from_mid_sweep(block.azimuth);
    return {sensor_.origin + Vec3{moved_m.x, moved_m.y, 0.0},
            geometry_->spin(block.azimuth, smear_.turned_rad)};
  }
  [[nodiscard]] Vec2 facing(const Head& head) const {
    return sensor_.rotate({head.spin.x, -head.spin.y, 0.0}).flat();
  }
  [[nodiscard]] Vec3 point(const Head& head, const VelodyneBlock& block, std::size_t slot) const {
    const std::size_t laser = slot + block.first_laser();
    const double range_m = block.ranges[slot] * fan_.range_unit_m + fan_.range_corrections_m[laser];
    return head.origin + fan_.offsets.at(laser, head.spin) +
           fan_.directions.at(laser, head.spin) * range_m;
  }
  /// One coordinate of all a block's returns, less that of `from`: faster, and less exact.
  [[nodiscard]] std::array<float, kLasersPerBank> along(std::size_t axis, const Head& head,
                                                        const VelodyneBlock& block,
                                                        Vec2 from) const;

 private:
  const VelodyneGeometry* geometry_;
  Frame3 sensor_;
  Smear smear_;
  BeamFan fan_;
};

/// The fraction of a revolution that a sweep covers. It goes by the gaps in azimuth, because the
/// number of blocks in a whole sweep depends on the model and on how fast the head spins.
double covered_fraction(const VelodyneSweep& sweep);

/// Every return of a sweep, in the order fired, in the parent of the sensor's frame.
std::vector<Vec3> points_of(const VelodyneGeometry& geometry, const Frame3& sensor,
                            const VelodyneSweep& sweep, const Smear& smear = {});

}  // namespace fourway::hal
