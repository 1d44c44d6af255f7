#pragma once

#include <span>

#include "hal/velodyne_geometry.h"
#include "sim/sensors/ray_kernel.h"
#include "sim/terrain/terrain.h"

namespace fourway::sim {

/// The terrain as measured from one point on it, which keeps its numbers small enough for floats.
struct LocalTerrain {
  /// `window` is used for the kerbs, and has to outlive this.
  LocalTerrain(const Terrain& terrain, Vec3 middle, KerbMap::Window& window);

  struct Wave {
    float turns_per_x;
    float turns_per_y;
    float phase_turns;
    float scale_m;
  };
  std::array<Wave, std::tuple_size_v<Hills::Waves>> waves{};
  /// The rays' heights are counted from this far above the tops of the kerbs, less the hills.
  float datum_m;
  /// Where the middle is in the window, whose corner lies at whole periods of the verge's hollows.
  float window_x_m = 0.0F;
  float window_y_m = 0.0F;
  /// Empty if there are no kerbs.
  std::span<const std::int32_t> kerbs;
};

/// Rays from one point, in the axes of the map, and what they meet.
struct RayBundle {
  using Row = std::array<float, hal::kLasersPerBank>;

  std::array<Row, 3> directions;
  /// 0 for a ray that meets nothing.
  Row ranges_m;
  /// It is less on tarmac than off it, and less at a grazing angle. It is 0 where the ground
  /// stops a ray without returning it.
  Row intensities;
  alignas(64) std::array<float, 3> origin_m;
};

/// How far away the ground still returns a beam, and how far it is looked for at all.
struct GroundReach {
  float returns_m;
  float hides_m;
};

/// One bank of a Velodyne over one sweep, in the axes of the map.
struct FiringBank {
  const hal::BeamFan* fan;
  std::size_t first_laser;
  const Firings* firings;
  /// Where the sensor is at the middle of the sweep, and how far it goes in the whole of it.
  std::array<float, 3> middle_m;
  std::array<float, 3> travel_m;
  /// What a beam rises by in one sweep, for each unit of its direction east and north.
  std::array<float, 2> lift{};
};

/// Uses the widest vector instructions that the CPU has, with the same result on all of them.
///
/// Newton's method finds where a ray comes down to the height of the kerbs' tops. From there to
/// the gutters' height the distance to the kerb is taken to change evenly, which gives the verge,
/// the kerb's face or the road. A ray that meets the ground at under a degree is not returned.
void cast_on_terrain(const LocalTerrain& terrain, GroundReach reach, std::span<RayBundle> bundles);
/// The same for all of a bank's rays, which get their raw ranges. Neighbouring firings meet the
/// ground at much the same place. It is measured for one in six and taken to change evenly between
/// those, but each firing finds for itself which side of the kerb it ends on.
void cast_on_terrain(const LocalTerrain& terrain, GroundReach reach, const FiringBank& bank,
                     std::span<hal::VelodyneBlock> blocks);

/// Rounds a place to the precision of these casts.
inline std::array<float, 3> to_floats(Vec3 vector) {
  return {static_cast<float>(vector.x), static_cast<float>(vector.y), static_cast<float>(vector.z)};
}

}  // namespace fourway::sim
