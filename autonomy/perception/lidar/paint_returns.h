#pragma once

#include <vector>

#include "autonomy/perception/lidar/swept_ground.h"
#include "hal/velodyne_geometry.h"

namespace fourway::autonomy {

/// Places ahead where the lower bank's returns from the road are as bright as paint.
///
/// In: a sweep, placed with heights above the plane of the wheels. Out: places on the map.
/// Lasers differ in gain by as much as paint differs from asphalt, so each is compared with what it
/// gets from the road straight ahead. Paint is a short run of returns that are somewhat brighter.
std::vector<Vec2> find_paint_returns(const hal::VelodyneSweep& sweep,
                                     const hal::SweepPlacer& placer, Vec2 ahead,
                                     const SweptGround& ground);

}  // namespace fourway::autonomy
