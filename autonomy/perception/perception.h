#pragma once

#include "autonomy/briefing/briefing.h"
#include "autonomy/localization/localizer.h"
#include "autonomy/perception/lidar/alignment.h"
#include "autonomy/perception/lidar/kerb_memory.h"
#include "autonomy/perception/lidar_scene.h"
#include "autonomy/perception/light_watch.h"
#include "autonomy/perception/road_watch.h"

namespace fourway::autonomy {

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

  /// For a copy of the briefing with a better map.
  void adopt(const Briefing& briefing) { briefing_ = &briefing; }
  void note(const hal::Command& command) { localizer_.note(command); }
  void update(const hal::SensorFrame& frame, Tick now);

  [[nodiscard]] bool has_fix() const { return localizer_.has_fix(); }
  [[nodiscard]] const Odometry& odometry() const { return localizer_.odometry(); }
  [[nodiscard]] const Localizer& localizer() const { return localizer_; }
  [[nodiscard]] const FusionGrid& grid() const { return scene_.grid; }
  [[nodiscard]] const std::vector<Track>& tracks() const { return scene_.objects.tracks(); }
  /// Whether this cycle brought a sweep.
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
  /// In the car's frame, as far as they have been learnt.
  [[nodiscard]] Frame3 velodyne_mount() const {
    return velodyne_alignment_.corrected(briefing_->vehicle.velodyne.mount);
  }
  [[nodiscard]] Frame3 sick_mount(hal::SickId id) const;

  void hash_into(Hasher& hasher) const;

 private:
  void take_sweep(const hal::SensorFrame& frame, Tick now);
  void take_scan(hal::SickId id, const hal::Reading<hal::SickScan>& scan, Tick now);
  void watch_road(const hal::Reading<hal::Picture>& camera, Tick now);
  void watch_lights(const hal::SensorFrame& frame, Tick now);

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
  bool has_new_sweep_ = false;
};

}  // namespace fourway::autonomy
