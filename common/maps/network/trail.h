#pragma once

#include <span>

#include "common/maps/network/network.h"
#include "common/math/curve.h"

namespace fourway {

/// Strips joined end to end, and measured by one running distance.
class Trail {
 public:
  struct Point : LanePoint {
    StripId strip{};
    double along_m = 0.0;
  };

  Trail(const Network& network, StripId strip);
  /// Files leave gaps between lanes that they link. Each is closed by easing both sides over.
  explicit Trail(std::span<const Trail> parts);

  /// There is at least one.
  [[nodiscard]] const std::vector<Point>& points() const { return points_; }
  [[nodiscard]] double length_m() const { return points_.back().along_m; }
  [[nodiscard]] Point at(double along_m) const;
  [[nodiscard]] Trail between(double from_m, double to_m) const;
  [[nodiscard]] Curve curve() const;
  /// The median.
  [[nodiscard]] double width_m() const;

 private:
  Trail() = default;
  void append(Trail next);
  /// Leaves out a point that does not get on, as on the inside of a kink.
  void add(Point point);

  std::vector<Point> points_;
};

}  // namespace fourway
