#pragma once

#include "autonomy/perception/lidar_scene.h"

namespace fourway::autonomy {

/// The stack's lidar stages on sweeps that come as points, with no map and no other sensor.
class CloudPerception {
 public:
  /// `cloud` is in the frame of the sensor, which is at `sensor` above the plane of the wheels.
  void update(std::span<const Vec3> cloud, const Frame3& sensor, Tick now);

  /// One for each point of the latest cloud.
  [[nodiscard]] const std::vector<PointLabel>& labels() const { return labels_; }
  [[nodiscard]] const std::vector<RaisedCell>& raised() const { return raised_; }
  [[nodiscard]] const std::vector<Vec2>& kerbs() const { return kerbs_; }
  [[nodiscard]] const std::vector<Track>& tracks() const { return scene_.objects.tracks(); }

 private:
  RoadMap no_roads_;
  HeightMap height_map_;
  LidarScene scene_;
  std::vector<Vec2> kerbs_;
  std::vector<PointLabel> labels_;
  std::vector<RaisedCell> raised_;
};

}  // namespace fourway::autonomy
