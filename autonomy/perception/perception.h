#pragma once

#include "autonomy/briefing/briefing.h"
#include "autonomy/localization/localizer.h"
#include "autonomy/perception/lamp_watch.h"
#include "autonomy/perception/lidar/alignment.h"
#include "autonomy/perception/lidar/kerb_memory.h"
#include "autonomy/perception/lidar_scene.h"
#include "autonomy/perception/light_watch.h"
#include "autonomy/perception/road_watch.h"

namespace fourway::autonomy {

class StereoRig;

/// The Velodyne over one sweep, in the frame that the sweep is binned in.
struct SweepPose {
  SweepPose(const Odometry& own, const Frame3& mount, double turn_s);

  Frame3 sensor;
  hal::Smear smear;
};

/// Turns sensor frames into the stack's picture of the world.
class Perception {
 public:
  explicit Perception(const Briefing& briefing)
      : briefing_(&briefing), light_watch_(briefing.map->lights.size()) {}

  /// What has been learnt from the road's lines: a copy of the briefing with a better map, and how
  /// far to the left of their places the camera shows things.
  void adopt(const Briefing& briefing, double camera_yaw_rad) {
    briefing_ = &briefing;
    camera_yaw_rad_ = camera_yaw_rad;
  }
  void note(const hal::Command& command) { localizer_.note(command); }
  void update(const hal::SensorFrame& frame, Tick now);
  /// In place of that: only the car's own motion, and what the lights say by radio.
  void locate(const hal::SensorFrame& frame, Tick now);

  [[nodiscard]] bool has_fix() const { return localizer_.has_fix(); }
  [[nodiscard]] const Odometry& odometry() const { return localizer_.odometry(); }
  [[nodiscard]] const Localizer& localizer() const { return localizer_; }
  [[nodiscard]] const FusionGrid& grid() const { return scene_.grid; }
  [[nodiscard]] const std::vector<Track>& tracks() const { return scene_.objects.tracks(); }
  /// Whether this cycle brought a sweep, or a stereo pair in place of one.
  [[nodiscard]] bool has_new_sweep() const { return has_new_sweep_; }
  /// What the latest sweep could see; nothing once that sweep is stale.
  [[nodiscard]] const Visibility& visibility() const { return scene_.sight.latest(); }
  /// What could be seen at a few times in the last seconds, newest first.
  [[nodiscard]] const std::deque<Glimpse>& glimpses() const { return scene_.sight.glimpses(); }
  [[nodiscard]] const SweptGround& ground() const { return ground_; }
  [[nodiscard]] std::vector<Vec2> kerbs() const { return kerbs_.points(); }
  /// Nothing on a car without a camera.
  [[nodiscard]] const std::optional<RoadSighting>& road() const { return road_watch_.latest(); }
  [[nodiscard]] const LightWatch& lights() const { return light_watch_; }
  [[nodiscard]] const LampWatch& lamps() const { return lamp_watch_; }
  /// In the car's frame, as far as they have been learnt.
  [[nodiscard]] Frame3 velodyne_mount() const {
    return velodyne_alignment_.corrected(briefing_->vehicle.velodyne.mount);
  }
  [[nodiscard]] Frame3 sick_mount(hal::SickId id) const;

  void hash_into(Hasher& hasher) const;

 private:
  void take_sweep(const hal::SensorFrame& frame, Tick now);
  [[nodiscard]] bool has_new_pair(const hal::SensorFrame& frame) const;
  void take_pair(const hal::SensorFrame& frame, Tick now);
  [[nodiscard]] SickView view_of(hal::SickId id, const hal::Reading<hal::SickScan>& scan) const;
  void take_scan(hal::SickId id, const hal::Reading<hal::SickScan>& scan, Tick now);
  [[nodiscard]] bool is_new(const hal::Reading<hal::Picture>& camera) const;
  [[nodiscard]] hal::Camera aimed_camera() const;
  [[nodiscard]] std::vector<Vec2> paint_returns(const hal::SensorFrame& frame) const;
  void watch_road(const hal::SensorFrame& frame, Tick now);
  void watch_lamps(const hal::SensorFrame& frame, Tick now);

  const Briefing* briefing_;
  Localizer localizer_;
  HeightMap height_map_;
  Alignment velodyne_alignment_;
  std::array<Alignment, hal::kSicks> sick_alignments_;
  SweptGround ground_;
  LidarScene scene_;
  KerbMemory kerbs_;
  RoadWatch road_watch_;
  LightWatch light_watch_;
  LampWatch lamp_watch_;
  /// Null until it is needed. Shared with snapshots.
  std::shared_ptr<const StereoRig> rig_;
  double camera_yaw_rad_ = 0.0;
  bool has_new_sweep_ = false;
};

}  // namespace fourway::autonomy
