#include "hal/velodyne_geometry.h"

#include <utility>

namespace fourway::hal {
namespace {

struct BankLayout {
  double lowest_deg;
  double highest_deg;
  double widest_rotation_deg;
};
constexpr std::array<BankLayout, 2> kBanks{{{-8.52, 2.02, 4.5}, {-24.71, -8.95, 7.0}}};
constexpr double kLeastRangeCorrectionM = 0.01;
constexpr double kMostRangeCorrectionM = 0.32;

/// Deals the lasers of a bank over 0 to 1 in a scrambled order. `stride` must be odd.
double dealt(std::size_t laser, std::size_t stride) {
  return static_cast<double>(laser * stride % kLasersPerBank) / (kLasersPerBank - 1);
}

void store(SpinningVectors::Rows& rows, std::size_t laser, Vec3 vector) {
  rows[0][laser] = static_cast<float>(vector.x);
  rows[1][laser] = static_cast<float>(vector.y);
  rows[2][laser] = static_cast<float>(vector.z);
}

}  // namespace

VelodyneCalibration nominal_calibration() {
  VelodyneCalibration lasers;
  for (std::size_t i = 0; i < kLasers; ++i) {
    const BankLayout& bank = kBanks[i / kLasersPerBank];
    lasers[i].elevation_rad = radians(mix(bank.lowest_deg, bank.highest_deg, dealt(i, 5)));
    lasers[i].rotation_rad = radians(bank.widest_rotation_deg * mix(-1.0, 1.0, dealt(i, 27)));
    lasers[i].range_correction_m = mix(kLeastRangeCorrectionM, kMostRangeCorrectionM, dealt(i, 11));
  }
  return lasers;
}

VelodyneGeometry::VelodyneGeometry(const VelodyneCalibration& calibration, double range_scale)
    : calibration_(calibration), range_scale_(range_scale) {
  for (std::size_t i = 0; i < kLasers; ++i) {
    rotations_[i] = direction_of(calibration[i].rotation_rad);
    elevations_[i] = direction_of(calibration[i].elevation_rad);
    widest_rotation_rad_ = std::max(widest_rotation_rad_, std::abs(calibration[i].rotation_rad));
    lowest_elevation_rad_ = std::min(lowest_elevation_rad_, calibration[i].elevation_rad);
    highest_elevation_rad_ = std::max(highest_elevation_rad_, calibration[i].elevation_rad);
  }
  for (std::size_t i = 0; i < degrees_.size(); ++i) {
    degrees_[i] = direction_of(radians(static_cast<double>(i)));
  }
  for (std::size_t i = 0; i < kFractions; ++i) {
    fractions_[i] = direction_of(radians(static_cast<double>(i) / kFractions));
  }
}

BeamFan VelodyneGeometry::fan(const Frame3& sensor) const {
  BeamFan fan{};
  fan.range_unit_m = kVelodyneRangeUnitM * range_scale_;
  for (std::size_t i = 0; i < kLasers; ++i) {
    const LaserCalibration& laser = calibration_[i];
    // The head turns clockwise, so a quarter turn on, what pointed outward points right.
    const Vec3 outward = sensor.rotate({rotations_[i].x, rotations_[i].y, 0.0});
    const Vec3 right = sensor.rotate({rotations_[i].y, -rotations_[i].x, 0.0});
    store(fan.directions.cosine, i, outward * elevations_[i].x);
    store(fan.directions.sine, i, right * elevations_[i].x);
    store(fan.directions.fixed, i, sensor.up * elevations_[i].y);
    store(fan.offsets.cosine, i, right * -laser.horizontal_offset_m);
    store(fan.offsets.sine, i, outward * laser.horizontal_offset_m);
    store(fan.offsets.fixed, i, sensor.up * laser.vertical_offset_m);
    fan.range_corrections_m[i] = static_cast<float>(laser.range_correction_m);
  }
  return fan;
}

double covered_fraction(const VelodyneSweep& sweep) {
  // Steps of one model differ by a factor of two. One lost packet makes a gap of six or more.
  constexpr int kGapRatio = 4;
  // In hundredths of a degree. No step of a whole sweep comes near it.
  constexpr int kWidestStep = 63;
  if (sweep.empty()) return 0.0;
  // The last counts all that are wider.
  std::array<int, kGapRatio * kWidestStep + 2> counts{};
  int before = sweep.back().azimuth;
  for (const VelodyneBlock& block : sweep) {
    const int step = block.azimuth - std::exchange(before, block.azimuth);
    ++counts[std::min(static_cast<std::size_t>(step < 0 ? step + kAzimuthUnitsPerTurn : step),
                      counts.size() - 1)];
  }
  counts[0] = 0;
  const auto usual_step = static_cast<std::size_t>(
      std::max_element(counts.begin(), counts.begin() + kWidestStep + 1) - counts.begin());
  std::size_t covered = 0;
  for (std::size_t step = 1; step < counts.size(); ++step)
    covered += static_cast<std::size_t>(counts[step]) *
               (step > kGapRatio * usual_step ? usual_step : step);
  return static_cast<double>(covered) / kAzimuthUnitsPerTurn;
}

std::array<float, kLasersPerBank> SweepPlacer::along(std::size_t axis, const Head& head,
                                                     const VelodyneBlock& block, Vec2 from) const {
  const std::array origin{head.origin.x - from.x, head.origin.y - from.y, head.origin.z};
  const auto origin_m = static_cast<float>(origin[axis]);
  const auto unit_m = static_cast<float>(fan_.range_unit_m);
  const auto cosine = static_cast<float>(head.spin.x);
  const auto sine = static_cast<float>(head.spin.y);
  const auto turned = [&](const SpinningVectors& vectors, std::size_t laser) {
    return vectors.cosine[axis][laser] * cosine + vectors.sine[axis][laser] * sine +
           vectors.fixed[axis][laser];
  };
  const std::size_t first = block.first_laser();
  std::array<float, kLasersPerBank> places_m{};
  for (std::size_t i = 0; i < kLasersPerBank; ++i) {
    const float range_m =
        static_cast<float>(block.ranges[i]) * unit_m + fan_.range_corrections_m[first + i];
    places_m[i] =
        origin_m + turned(fan_.offsets, first + i) + turned(fan_.directions, first + i) * range_m;
  }
  return places_m;
}

std::vector<Vec3> points_of(const VelodyneGeometry& geometry, const Frame3& sensor,
                            const VelodyneSweep& sweep, const Smear& smear) {
  const SweepPlacer placer(geometry, sensor, smear);
  std::vector<Vec3> points;
  for (const VelodyneBlock& block : sweep) {
    const SweepPlacer::Head head = placer.head_at(block);
    for (std::size_t i = 0; i < kLasersPerBank; ++i) {
      if (block.ranges[i] != 0) points.push_back(placer.point(head, block, i));
    }
  }
  return points;
}

}  // namespace fourway::hal
