#pragma once

#include <vector>

#include "common/math/rng.h"
#include "common/math/vec3.h"
#include "sim/paint/road_paint.h"
#include "sim/terrain/block_grid.h"

namespace fourway::sim {

/// A rectangle of road that differs from the asphalt round it.
struct Decal {
  Box area;
  /// The fractions of red, green and blue light that it reflects.
  Vec3 albedo;
  /// The fraction of it that the asphalt shows through.
  double wear = 0.0;

  /// How many times as bright as asphalt it is to a lidar.
  [[nodiscard]] double lidar_gain() const {
    constexpr double kAsphaltAlbedo = 0.12;
    constexpr double kGainPerAlbedo = 1.7;
    return 1.0 + (1.0 - wear) * kGainPerAlbedo * (albedo.x - kAsphaltAlbedo);
  }
};

/// What shows on the roads: seeded patches and cracks, and over them worn paint.
class RoadSurface {
 public:
  /// Bare.
  RoadSurface() = default;
  RoadSurface(const RoadMap& map, const Walkways& walkways, std::uint64_t seed);

  /// Those whose centres may be within `radius_m` of a point, from the undermost up.
  [[nodiscard]] std::vector<const Decal*> near(Vec2 point, double radius_m) const;

 private:
  static constexpr double kBlockM = 16.0;

  void add_blemishes(const Lane& lane, Rng& rng);
  void add_crack(Pose from, Rng& rng);
  void add_paint(const PaintStroke& stroke, Rng& rng);
  void add(const Decal& decal);

  std::vector<Decal> decals_;
  BlockGrid grid_{kBlockM};
};

}  // namespace fourway::sim
