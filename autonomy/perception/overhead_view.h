#pragma once

#include <memory>
#include <vector>

#include "autonomy/perception/lidar/height_map.h"
#include "autonomy/perception/vision/stereo_rig.h"

namespace fourway::autonomy {

/// The technical report's overhead view of a stereo pair: what stands on the ground, on the map.
///
/// In: disparities. Out: the ground and raised cells, as a sweep would give them.
/// The ground comes from the lower quartile of each bin's heights, since a wrong match can lie
/// anywhere. Each column is then cut into uprights of one disparity, which averages out the noise
/// in depth, as in "The Stixel World" (Badino, Franke and Pfeiffer).
struct OverheadView {
  /// `sensor` is the left camera's frame, with heights above the plane of the wheels.
  OverheadView(const StereoRig& rig, const Disparities& disparities, const Frame3& sensor);

  /// Null if the ground is that plane.
  std::shared_ptr<const Ground> relief;
  /// In order of key.
  std::vector<RaisedCell> raised;
};

}  // namespace fourway::autonomy
