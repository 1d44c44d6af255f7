#pragma once

#include <vector>

#include "sim/body/body.h"
#include "sim/terrain/terrain.h"

namespace fourway::sim {

/// One of a body's prisms, as it stands on the terrain.
struct Solid {
  Frame3 centre;
  Vec3 half_m;
  Vec3 velocity_mps{};
  std::uint8_t intensity = 0;
};

/// A lidar's place in the map over one sweep.
struct Vantage {
  /// The car's frame at the middle of the sweep.
  Frame3 car;
  Vec3 velocity_mps{};
  double yaw_rate_radps = 0.0;
  /// How long the sweep takes. It ends at the time that the solids are placed for.
  double turn_s = 0.0;
};

inline constexpr std::uint8_t kTarmacIntensity = 28;
inline constexpr std::uint8_t kDarkPaintIntensity = 11;
inline constexpr std::uint8_t kGlassIntensity = 7;

/// On the ground under a body's middle. What rolls on wheels, or is long, lies along the ground.
/// Buildings, trees and small things stand upright.
Frame3 standing_frame(const Body& body, const Terrain& terrain);

/// The lidar intensity of a kind of body, unless it is glass or has dark paint.
std::uint8_t intensity_of(BodyKind kind);

/// Leans the body with the ground under it. A car's cabin is glass, and the seed gives one vehicle
/// in four dark paint.
void append_solids(const Body& body, const Terrain& terrain, std::uint64_t seed,
                   std::vector<Solid>& solids);

}  // namespace fourway::sim
