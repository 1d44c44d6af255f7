#pragma once

#include <span>

#include "autonomy/perception/lidar/sick_view.h"
#include "autonomy/perception/lidar/visibility.h"
#include "autonomy/perception/vision/stereo_rig.h"

namespace fourway::autonomy {

/// What stands in for a sweep while the Velodyne is dead: stereo ahead, and the SICKs all round.
struct StereoSweep {
  /// `ahead` is what stereo found. `hits` are those of both SICKs, or of the front one alone.
  StereoSweep(const StereoRig& rig, const Frame3& sensor, std::vector<RaisedCell> ahead,
              std::span<const SickView::Hit> hits, bool has_rear_sick);

  /// In order of key.
  std::vector<RaisedCell> raised;
  std::shared_ptr<Visibility> seen;
};

}  // namespace fourway::autonomy
