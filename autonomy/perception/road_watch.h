#pragma once

#include <memory>

#include "autonomy/localization/localizer.h"
#include "autonomy/perception/lidar/swept_ground.h"
#include "autonomy/perception/lidar/visibility.h"
#include "autonomy/perception/road_marks.h"
#include "autonomy/perception/vision/top_view.h"

namespace fourway::autonomy {

/// What showed of the road's lines at one moment, in the map frame.
struct RoadSighting {
  Tick tick = 0;
  /// The camera's frame then, with heights counted from the rear axle's ground.
  Frame3 eye;
  std::vector<RoadMark> marks;
  /// The odometry's, then.
  Vec2 slide_m{};
};

/// Looks for paint and kerbs whenever the car has moved on a little.
///
/// In: a picture, and the ground, view, kerbs and paint as the lidar found them. Out: marks.
/// Paint is found in the top view, which takes the road for the plane of the wheels, and is then
/// moved along its ray to the true ground. What lies behind an obstacle is left out.
class RoadWatch {
 public:
  struct Lidar {
    const SweptGround& ground;
    const Visibility& seen;
    std::vector<Vec2> kerbs;
    std::vector<Vec2> paint{};
  };

  [[nodiscard]] bool is_due(const Odometry& own, Tick now) const;
  /// `own` is the car's state at the time of the picture, which may be null.
  void look(const hal::VehicleProfile::Cameras& cameras, const ColourImage* picture,
            const Odometry& own, Lidar lidar, Tick now);

  [[nodiscard]] const std::optional<RoadSighting>& latest() const { return latest_; }

 private:
  std::shared_ptr<const TopView> top_view_;
  std::optional<RoadSighting> latest_;
  Vec2 looked_from_;
};

}  // namespace fourway::autonomy
