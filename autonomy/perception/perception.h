#pragma once

#include <deque>

#include "autonomy/briefing/briefing.h"
#include "autonomy/localization/localizer.h"
#include "autonomy/perception/lidar/fusion_grid.h"
#include "autonomy/perception/tracking/object_tracker.h"

namespace fourway::autonomy {

/// Turns sensor frames into the stack's picture of the world.
class Perception {
 public:
  struct Glimpse {
    Tick tick = 0;
    /// Shared with snapshots; it never changes.
    std::shared_ptr<const Visibility> seen;
  };

  explicit Perception(const Briefing& briefing) : briefing_(&briefing) {}

  void update(const hal::SensorFrame& frame, Tick now);

  [[nodiscard]] bool has_fix() const { return localizer_.has_fix(); }
  [[nodiscard]] const Odometry& odometry() const { return localizer_.odometry(); }
  [[nodiscard]] const Localizer& localizer() const { return localizer_; }
  [[nodiscard]] const FusionGrid& grid() const { return grid_; }
  [[nodiscard]] const std::vector<Track>& tracks() const { return objects_.tracks(); }
  /// Whether this cycle brought a sweep.
  [[nodiscard]] bool has_new_sweep() const { return has_new_sweep_; }
  /// What the latest sweep could see; nothing once that sweep is stale.
  [[nodiscard]] const Visibility& visibility() const { return *visibility_; }
  /// What could be seen at a few times in the last seconds, newest first.
  [[nodiscard]] const std::deque<Glimpse>& glimpses() const { return glimpses_; }

  void hash_into(Hasher& hasher) const;

 private:
  void take_sweep(const hal::VelodyneSweep& sweep, double age_s, Tick now);

  const Briefing* briefing_;
  Localizer localizer_;
  HeightMap height_map_;
  FusionGrid grid_;
  ObjectTracker objects_;
  std::shared_ptr<const Visibility> visibility_ = std::make_shared<const Visibility>();
  std::deque<Glimpse> glimpses_;
  bool has_new_sweep_ = false;
};

}  // namespace fourway::autonomy
