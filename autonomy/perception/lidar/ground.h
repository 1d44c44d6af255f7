#pragma once

#include <array>
#include <cstddef>

#include "common/math/vec2.h"

namespace fourway::autonomy {

/// The lowest and highest returns of a sweep, in each bin of a polar grid round the sensor.
/// Heights are above the plane of the wheels.
struct GroundSamples {
  /// Sectors are even steps of y / (|x| + |y|), and rings of the root of the range: they are 1 m
  /// deep at 4 m, and 4 m deep at 64 m.
  static constexpr std::size_t kSectors = 64;
  static constexpr std::size_t kRings = 40;
  static constexpr float kRingsPerRootM = 4.0F;

  struct Bin {
    float lowest_m = 1e4F;
    /// A reflection in a puddle or a car's door shows as a lone return far below the rest.
    float next_lowest_m = 1e4F;
    float highest_m = -1e4F;
    /// Of the lowest.
    float range_m = 0.0F;
  };

  static std::size_t bin_of(Vec2 from_sensor);
  void add(std::size_t bin, float range_m, float height_m) {
    Bin& to = bins[bin];
    to.range_m = height_m < to.lowest_m ? range_m : to.range_m;
    to.next_lowest_m = std::min(to.next_lowest_m, std::max(to.lowest_m, height_m));
    to.lowest_m = std::min(to.lowest_m, height_m);
    to.highest_m = std::max(to.highest_m, height_m);
  }

  /// Ring by ring. The one after the last takes what is beyond them, and beams without a return.
  std::array<Bin, (kRings + 1) * kSectors> bins{};
};

/// The height of the ground all round the sensor, from one sweep.
///
/// In: samples of the sweep. Out: heights above the plane of the wheels, at places measured from
/// the sensor along the map's axes.
/// A Kalman filter runs outwards along each sector from under the car, where the ground is known.
/// Its state is height and grade, h' = h + g d, and both wander with distance. It takes a bin's
/// lowest return if that is within its gate. Under anything upright, the lowest return is only a
/// ceiling on the ground. Each sector leans on its neighbours, which carries it through shadows,
/// and a pass inwards joins up the gaps between the lidar's rings.
/// It assumes one surface: what is under a bridge, or behind a drop, is not told from it.
class Ground {
 public:
  explicit Ground(const GroundSamples& samples);

  /// Whether it is the plane of the wheels, as far as the sweep can tell.
  [[nodiscard]] bool is_level() const { return is_level_; }
  [[nodiscard]] double height_m(Vec2 from_sensor) const;
  /// The same at even steps eastwards from `first`, and faster.
  static constexpr std::size_t kRowPlaces = 104;
  using Row = std::array<float, kRowPlaces>;
  [[nodiscard]] Row heights_m(Vec2 first, double step_m) const;

  using Ring = std::array<float, GroundSamples::kSectors>;

 private:
  std::array<Ring, GroundSamples::kRings> heights_m_{};
  bool is_level_ = true;
};

}  // namespace fourway::autonomy
