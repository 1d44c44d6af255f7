#pragma once

#include <optional>

#include "common/math/vec3.h"

namespace fourway::hal {

/// A pinhole camera. In its picture x runs right and y down.
struct Camera {
  Vec2 focal_px;
  Vec2 centre_px;
  /// It looks along `forward`. The parent frame has the road at z = 0.
  Frame3 mount;

  /// Nothing for a point that is not in front of it. The pixel may be outside the picture.
  [[nodiscard]] std::optional<Vec2> pixel_of(Vec3 point) const {
    constexpr double kNearestM = 0.01;
    const Vec3 local = mount.unrotate(point - mount.origin);
    if (local.x < kNearestM) return std::nullopt;
    return centre_px - Vec2{focal_px.x * local.y, focal_px.y * local.z} / local.x;
  }
};

}  // namespace fourway::hal
