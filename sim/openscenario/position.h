#pragma once

#include "sim/openscenario/spot.h"

namespace fourway::sim::openscenario {

enum class EntityId : std::uint32_t {};

struct Orientation {
  /// From the map's x axis; from the lane's traffic, the entity or the trajectory; from the road.
  enum class Frame : std::uint8_t { kAbsolute, kRelative, kRoad };
  Frame frame = Frame::kAbsolute;
  Vec2 direction{1.0, 0.0};
};

/// A place as a file gives it. One that is relative to nobody is worked out as it is read.
struct Position {
  enum class Kind : std::uint8_t { kFixed, kWorld, kObject, kRoad, kLane, kAlongLane };
  Kind kind = Kind::kFixed;
  Spot fixed{};
  EntityId entity{};
  /// dx and dy, or ds and dt, or ds and the offset from the lane's middle.
  Vec2 step_m{};
  int lanes = 0;
  std::optional<Orientation> orientation{};
};

/// `spot` turned as `orientation` says. It points the usual way to start with.
Spot oriented(const RoadFrames& roads, Spot spot, const std::optional<Orientation>& orientation);

/// The lane so many to the left as s grows. Lane 0 has no width, and does not count.
int lane_beside(int lane, int count);

/// `origin` is where the entity is that it is relative to. A road that ends too soon gives its end.
Spot resolve(const RoadFrames& roads, const Position& position, const Spot& origin,
             const Route* route);

}  // namespace fourway::sim::openscenario
