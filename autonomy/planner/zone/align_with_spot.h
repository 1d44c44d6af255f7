#pragma once

#include <optional>

#include "common/math/pose.h"

namespace fourway::autonomy {

struct AlignMove {
  bool is_reverse = false;
  /// Of the car, anticlockwise positive, whichever way it is going.
  double yaw_rate_radps = 0.0;
};

/// Algorithm IV.7: the move that brings a bumper round to face a spot's entry and lie along the
/// spot. None once it does both to within 15 degrees.
std::optional<AlignMove> align_with_spot(const Pose& bumper, const Pose& entry);

}  // namespace fourway::autonomy
