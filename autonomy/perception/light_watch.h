#pragma once

#include <vector>

#include "autonomy/briefing/briefing.h"
#include "autonomy/localization/localizer.h"
#include "autonomy/perception/lidar/swept_ground.h"
#include "autonomy/perception/vision/lamps.h"

namespace fourway::autonomy {

/// Keeps what the traffic lights are believed to show.
///
/// In: the radio, or pictures, and the map, which says where to look. Out: an aspect for each
/// light. A change counts once it has shown in two pictures running. A light that goes out of sight
/// is soon unknown, unless it was red.
class LightWatch {
 public:
  /// Where a light was looked for in the latest picture, and what was found.
  struct Sighting {
    Bounds window_px;
    Aspect aspect;
  };

  explicit LightWatch(std::size_t count) : aspects_(count), histories_(count) {}

  void hear(const Aspects& heard, Tick now);
  /// `own` is the car's state at the time of the picture.
  void look(const Briefing& briefing, const ColourImage& picture, const Odometry& own,
            const SweptGround& ground, Tick now);
  void forget(Tick now);

  [[nodiscard]] const Aspects& aspects() const { return aspects_; }
  [[nodiscard]] const std::vector<Sighting>& sightings() const { return sightings_; }

 private:
  struct History {
    Aspect last_read;
    Tick confirmed_at = 0;
  };

  Aspects aspects_;
  IdVector<LightId, History> histories_;
  std::vector<Sighting> sightings_;
};

}  // namespace fourway::autonomy
