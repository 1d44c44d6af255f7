#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "hal/velodyne_geometry.h"

namespace fourway::autonomy {

/// The height map is a square of this many cells a side, centred on the sensor.
inline constexpr std::int32_t kMapCells = 800;

/// Heights are kept as levels in one byte.
inline constexpr unsigned kLevelBits = 8;
inline constexpr std::int32_t kLevelMask = (1 << kLevelBits) - 1;
inline constexpr double kLevelM = 0.025;
inline constexpr std::int32_t kGroundLevel = 128;
/// Returns this many levels or more from the plane of the wheels may be part of an obstacle.
inline constexpr std::int32_t kOffPlaneLevels = 3;
/// Anything higher than this passes over the car.
inline constexpr std::int32_t kHighestLevel = kGroundLevel + 120;

/// A sweep's returns, each packed as its cell above its level.
struct PackedPoints {
  std::vector<std::int32_t> all;
  std::size_t all_count = 0;
  /// Those that are off the plane, with their places in cells from the map's corner.
  std::vector<std::int32_t> off_plane;
  std::vector<float> columns;
  std::vector<float> rows;
  std::size_t off_plane_count = 0;
};

/// `sensor_m` is measured from the map's corner and the ground. A return is left out if the same
/// laser's last one fell in the same cell at the same level. The result does not depend on which
/// vector instructions the CPU has.
void pack_points(const hal::VelodyneGeometry& geometry, const hal::BeamFan& fan, Vec3 sensor_m,
                 std::span<const hal::VelodyneBlock> blocks, PackedPoints& points);

}  // namespace fourway::autonomy
