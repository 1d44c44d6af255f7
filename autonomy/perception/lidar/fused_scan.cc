#include "autonomy/perception/lidar/fused_scan.h"

#include "common/math/bearing.h"

namespace fourway::autonomy {

FusedScan scan_grid(const FusionGrid& grid, const Pose& origin) {
  FusedScan scan{origin, {}};
  std::array<double, FusedScan::kBeams> ranges_m2{};
  ranges_m2.fill(kInfinity);
  for (const GridCell& cell : grid.cells()) {
    if (!cell.is_occupied()) continue;
    const Vec2 local = origin.to_local(cell.point);
    const std::size_t beam = bearing_bin(local, FusedScan::kBeams);
    if (norm_squared(local) < ranges_m2[beam]) {
      ranges_m2[beam] = norm_squared(local);
      scan.nearest[beam] = cell.point;
    }
  }
  return scan;
}

}  // namespace fourway::autonomy
