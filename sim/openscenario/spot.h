#pragma once

#include "sim/openscenario/road_frames.h"

namespace fourway::sim::openscenario {

/// A pose in the map file's frame, and where that is on the roads if there are any.
struct Spot {
  Pose pose;
  std::optional<RoadPlace> on{};

  /// Its direction, in the frame of its road.
  [[nodiscard]] Vec2 bearing(const RoadFrames& roads) const {
    return on ? unrotate(pose.direction, roads.pose(*on).direction) : Vec2{1.0, 0.0};
  }
  [[nodiscard]] bool is_forward(const RoadFrames& roads) const { return bearing(roads).x >= 0.0; }
};

inline Spot spot_at(const RoadFrames& roads, const RoadPlace& place, Vec2 bearing) {
  return {roads.pose(place).to_world(Pose{{}, bearing}), place};
}

inline Vec2 bearing_of(bool is_forward) { return {is_forward ? 1.0 : -1.0, 0.0}; }

}  // namespace fourway::sim::openscenario
