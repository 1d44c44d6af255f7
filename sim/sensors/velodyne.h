#pragma once

#include <span>
#include "common/math/rng.h"
#include "hal/vehicle_profile.h"
#include "sim/sensors/ray_kernel.h"
#include "sim/sensors/solid.h"
#include "sim/sensors/terrain_kernel.h"

namespace fourway::sim {

/// A simulated HDL-64E. It holds only constants, so runs can share one.
///
/// The ground comes first. Each body is then tried only against the lasers, and the firings, that
/// can meet it. Beams start at the sensor's origin, as in Marvin's calibration.
class Velodyne {
 public:
  explicit Velodyne(const hal::VehicleProfile::Velodyne& profile);

  /// One revolution, taken at one instant from a level car on level ground, which always looks the
  /// same and is cast only once. The car's own body must not be among `bodies`.
  [[nodiscard]] hal::VelodyneSweep sweep(const Pose& pose, std::span<const Body> bodies,
                                         Rng& rng) const;
  /// One revolution from a car that leans and moves. It keeps its pitch and roll meanwhile.
  /// `ground` is measured from the car.
  [[nodiscard]] hal::VelodyneSweep sweep(const Vantage& vantage, const LocalTerrain& ground,
                                         std::span<const Solid> solids, Rng& rng) const;

  [[nodiscard]] const hal::VelodyneGeometry& geometry() const { return geometry_; }

 private:
  struct Laser {
    std::size_t number = 0;
    double elevation_sine = 0.0;
    /// Its beam is this far anticlockwise of the head's azimuth, give or take the margin.
    double rotation_turns = 0.0;
    double margin_turns = 0.0;
  };
  using Banks = std::array<Firings, 2>;

  /// A box, measured from the sensor along the car's axes.
  struct Target {
    /// An upright prism that holds it throughout the sweep.
    Box footprint;
    double base_m = 0.0;
    double top_m = 0.0;
    struct Slab {
      Vec3 axis;
      double low_m = 0.0;
      double high_m = 0.0;
      double drift_m = 0.0;
    };
    std::array<Slab, 3> slabs;
    std::uint8_t intensity = 0;
  };

  void cast_level_ground();
  void cast_terrain(const Vantage& vantage, const LocalTerrain& ground, const Banks& banks,
                    hal::VelodyneSweep& blocks) const;
  [[nodiscard]] hal::VelodyneSweep level_ground(std::size_t phase) const;
  [[nodiscard]] Banks turning_banks(const Vantage& vantage, std::size_t phase) const;
  [[nodiscard]] Target target_of(const Solid& solid, const Vantage& vantage) const;
  void cast(const Target& target, const Banks& banks, std::vector<Stroke>& strokes,
            hal::VelodyneSweep& blocks) const;

  hal::VehicleProfile::Velodyne profile_;
  hal::VelodyneGeometry geometry_;
  double tilt_rad_;
  /// Along the car's axes.
  hal::BeamFan fan_{};
  /// From the lowest up.
  std::vector<Laser> lasers_;
  /// For each bank, what every block would hold if it were that bank's.
  std::array<hal::VelodyneSweep, 2> ground_;
  /// For each place in the firing pattern at which a revolution can start.
  std::array<Banks, hal::kBlocksPerLowerBlock> firings_;
  RangeNoise noise_{};
};

}  // namespace fourway::sim
