#pragma once

#include <vector>

#include "common/math/pose.h"

namespace fourway::autonomy {

/// A short, straight piece of a painted line or a kerb.
struct RoadMark {
  /// The last is paint that the lidar found, which cannot tell its colour.
  enum class Kind : std::uint8_t { kWhite, kYellow, kKerb, kBright };

  Kind kind = Kind::kWhite;
  /// It may point either way.
  Pose middle;
  double length_m = 0.0;
};

/// Joins points that lie in a line into marks of up to 3 m, beginning with those that come first.
/// Points that line up with too few others are left out.
std::vector<RoadMark> join_into_marks(std::vector<Vec2> points, RoadMark::Kind kind);

}  // namespace fourway::autonomy
