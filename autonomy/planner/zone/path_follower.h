#pragma once

#include "autonomy/planner/situation.h"
#include "autonomy/planner/zone/manoeuvre.h"

namespace fourway::autonomy {

/// Drives a chain of arcs, forwards and backwards. It stops to shift, turns the wheels before it
/// moves off, and slows wherever the steering would not keep up.
class PathFollower {
 public:
  struct Point {
    Pose pose;
    double curvature_per_m = 0.0;
    double along_m = 0.0;
    bool is_reverse = false;
  };

  PathFollower(const Pose& start, const Arcs& arcs, bool rolls_on);

  /// Returns true once the car has reached the end.
  bool drive(const Situation& situation, double speed_limit_mps, Controls& controls);

  /// From the car onwards.
  [[nodiscard]] std::span<const Point> ahead() const { return std::span(points_).subspan(next_); }

 private:
  [[nodiscard]] std::size_t end_of_stroke() const;
  [[nodiscard]] double curvature_near(std::size_t point, std::size_t last) const;
  [[nodiscard]] double steer(const Situation& situation, std::size_t last) const;
  void pace(const Situation& situation, std::size_t last, SpeedGovernor& governor) const;

  std::vector<Point> points_;
  std::size_t stroke_start_ = 0;
  std::size_t next_ = 0;
  bool rolls_on_;
};

/// What a driver off the lanes has in mind, for people to look at.
struct FreePlan {
  const FreeTask* task = nullptr;
  std::span<const PathFollower::Point> path;
  /// The point on the skeleton that the paper's driver heads for.
  std::optional<Vec2> aim;
};

}  // namespace fourway::autonomy
