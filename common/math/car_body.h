#pragma once

#include "common/math/box.h"

namespace fourway {

/// The outline of a car. A car's pose is always that of the centre of its rear axle.
struct CarBody {
  double length_m = 0.0;
  double width_m = 0.0;
  double height_m = 0.0;
  double wheelbase_m = 0.0;
  /// From the rear axle.
  double front_bumper_m = 0.0;

  [[nodiscard]] constexpr double rear_overhang_m() const { return length_m - front_bumper_m; }
  [[nodiscard]] constexpr double front_overhang_m() const { return front_bumper_m - wheelbase_m; }
  [[nodiscard]] constexpr double centre_m() const { return front_bumper_m - length_m / 2.0; }

  [[nodiscard]] constexpr Box footprint(const Pose& pose) const {
    return {pose.advanced(centre_m()), length_m / 2.0, width_m / 2.0};
  }
  [[nodiscard]] constexpr Vec2 front_axle(const Pose& pose) const {
    return pose.ahead(wheelbase_m);
  }
  [[nodiscard]] constexpr Vec2 bumper(const Pose& pose) const { return pose.ahead(front_bumper_m); }

  /// The pose after the front axle has been drawn a short way to `front`, with the rear trailing.
  [[nodiscard]] Pose drawn_to(const Pose& pose, Vec2 front) const {
    return Pose{front, unit(front - pose.position)}.advanced(-wheelbase_m);
  }

  [[nodiscard]] double steering_rad(double curvature_per_m) const {
    return portable::atan(wheelbase_m * curvature_per_m);
  }
  [[nodiscard]] double curvature_per_m(double steering_rad) const {
    return portable::tan(steering_rad) / wheelbase_m;
  }
};

}  // namespace fourway
