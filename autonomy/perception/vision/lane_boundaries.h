#pragma once

#include "autonomy/perception/vision/paint.h"

namespace fourway::autonomy {

/// A painted line, as y = offset + slope x + bend x^2 with x ahead and y to the left.
struct LaneBoundary {
  double offset_m = 0.0;
  double slope = 0.0;
  double bend_per_m = 0.0;
  /// The stretch of x over which paint was seen, and how much of it there was.
  double from_m = 0.0;
  double to_m = 0.0;
  double paint_m = 0.0;

  [[nodiscard]] double left_m(double ahead_m) const {
    return offset_m + (slope + bend_per_m * ahead_m) * ahead_m;
  }
};

struct OwnLane {
  std::optional<LaneBoundary> left;
  std::optional<LaneBoundary> right;
};

/// The boundaries of the lane that holds the origin, from the paint of one picture.
///
/// The lines of a road are parallel, so one slope and bend are found by which gathers all the marks
/// into the fewest offsets. That lets a solid line guide a broken one. Each line is then fitted by
/// least squares, held loosely to that shape, since pitching makes them seem to fan out. Of those,
/// the best painted pair that is a lane's width apart is chosen, or else one line alone.
OwnLane find_own_lane(std::span<const PaintMark> marks);

}  // namespace fourway::autonomy
