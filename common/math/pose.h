#pragma once

#include "common/math/vec2.h"

namespace fourway {

/// A place and a direction. The direction is a unit vector, so changing frame needs no
/// trigonometry.
struct Pose {
  Vec2 position;
  Vec2 direction{1.0, 0.0};

  [[nodiscard]] double heading_rad() const { return heading_of(direction); }
  [[nodiscard]] constexpr Vec2 to_world(Vec2 local) const {
    return position + rotate(local, direction);
  }
  [[nodiscard]] constexpr Vec2 to_local(Vec2 world) const {
    return unrotate(world - position, direction);
  }
  [[nodiscard]] constexpr Pose to_world(const Pose& local) const {
    return {to_world(local.position), rotate(local.direction, direction)};
  }
  [[nodiscard]] constexpr Pose to_local(const Pose& world) const {
    return {to_local(world.position), unrotate(world.direction, direction)};
  }
  [[nodiscard]] constexpr Vec2 ahead(double distance_m) const {
    return position + direction * distance_m;
  }
  [[nodiscard]] constexpr Pose advanced(double distance_m) const {
    return {ahead(distance_m), direction};
  }

  /// The pose after driving an arc. A negative distance is driven in reverse.
  [[nodiscard]] Pose along_arc(double distance_m, double curvature_per_m) const {
    constexpr double kStraightRad = 1e-9;
    const double half_turn_rad = 0.5 * distance_m * curvature_per_m;
    if (std::abs(half_turn_rad) < kStraightRad) return advanced(distance_m);
    const Vec2 half_turn = direction_of(half_turn_rad);
    const Vec2 chord = rotate(direction, half_turn);
    return {position + chord * (distance_m * half_turn.y / half_turn_rad),
            unit(rotate(chord, half_turn))};
  }
};

}  // namespace fourway
