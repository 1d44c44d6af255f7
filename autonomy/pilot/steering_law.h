#pragma once

#include "autonomy/briefing/briefing.h"
#include "autonomy/pilot/offset_line.h"
#include "common/road/lane_path.h"

namespace fourway::autonomy {

/// The line that the front axle should follow: the path, moved aside by the offsets.
struct Guide {
  const LanePath* path = nullptr;
  const OffsetLine* offsets = nullptr;

  [[nodiscard]] Vec2 point_at(double station_m) const;
};

/// The curvature to steer, by the profile's law, for a car whose front axle is abreast of
/// `station_m`.
double steer_along(const Briefing& briefing, const Guide& guide, const Pose& pose, double station_m,
                   double speed_mps);

}  // namespace fourway::autonomy
