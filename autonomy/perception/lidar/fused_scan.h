#pragma once

#include <array>
#include <optional>

#include "autonomy/perception/lidar/fusion_grid.h"

namespace fourway::autonomy {

/// What a 360-degree laser at the rear axle would see of the fusion grid: for each degree
/// anticlockwise from straight ahead, the nearest obstacle. The paper's observers work from this.
struct FusedScan {
  static constexpr std::size_t kBeams = 360;

  Pose origin;
  std::array<std::optional<Vec2>, kBeams> nearest;
};

FusedScan scan_grid(const FusionGrid& grid, const Pose& origin);

}  // namespace fourway::autonomy
