#pragma once

#include "autonomy/perception/lidar/fusion_grid.h"
#include "autonomy/planner/zone/manoeuvre.h"
#include "autonomy/planner/zone/raster.h"
#include "common/math/car_body.h"

namespace fourway::autonomy {

/// The standing obstacles in and round a task's region, and its `keep_off` points.
std::vector<Vec2> obstacles_for(const FreeTask& task, const FusionGrid& grid);

/// Where the car fits, worked out once so that a planner can ask very many times.
class FreeSpace {
 public:
  /// Clearances are exact up to this, and no more than this is ever reported.
  static constexpr double kFarM = 2.0;

  FreeSpace(const CarBody& body, std::span<const Polygon> region, std::span<const Vec2> obstacles);

  [[nodiscard]] bool has_wheels_inside(const Pose& pose) const;
  /// From the outline of the car to the nearest obstacle.
  [[nodiscard]] double clearance_m(const Pose& pose) const;

  [[nodiscard]] bool is_inside(Vec2 point) const;
  [[nodiscard]] double distance_m(Vec2 point) const;
  [[nodiscard]] const Bounds& bounds() const { return bounds_; }

 private:
  void stamp(Vec2 obstacle);

  CarBody body_;
  Bounds bounds_;
  Raster raster_;
  /// Distances are kept out to here, which is enough to clear the car from its spine alone.
  double reach_m_;
  std::vector<std::uint8_t> inside_;
  std::vector<float> distances_m2_;
  /// In the car's frame.
  std::vector<Vec2> outline_;
  std::array<Vec2, 3> spine_;
};

}  // namespace fourway::autonomy
