#pragma once

#include <span>

#include "sim/openscenario/position.h"

namespace fourway::sim::openscenario {

/// A trajectory as a file gives it.
struct Shape {
  enum class Kind : std::uint8_t { kPolyline, kClothoids, kNurbs };
  /// A vertex, a control point, or the start of a clothoid.
  struct Node {
    /// A clothoid without one goes on from the last, or from where the entity is.
    std::optional<Position> position;
    std::optional<double> time_s;
    double weight = 1.0;
    double length_m = 0.0;
    double first_per_m = 0.0;
    double last_per_m = 0.0;
    double kink_rad = 0.0;
  };

  Kind kind = Kind::kPolyline;
  /// Never empty.
  std::vector<Node> nodes;
  bool is_closed = false;
  std::optional<double> end_s;
  std::size_t order = 0;
  std::vector<double> knots;
};

/// A trajectory that has been laid on the ground.
class Path {
 public:
  static constexpr double kStepM = 0.25;
  static constexpr std::size_t kStepsForEachControlPoint = 100;

  /// `starts` has a pose for each node that has a position, and `here` is where the entity is.
  Path(const Shape& shape, std::span<const Pose> starts, const Pose& here);

  /// Makes the speed change evenly between its points, from this one at the first.
  void smooth_speeds(double speed_mps);

  [[nodiscard]] double length_m() const { return points_.back().along_m; }
  [[nodiscard]] double end_s() const { return points_.back().time_s; }
  /// These stop at its ends.
  [[nodiscard]] Pose pose_at(double along_m) const;
  [[nodiscard]] double along_at_m(double time_s) const;
  /// Where it comes nearest to a point.
  [[nodiscard]] double nearest_m(Vec2 point) const;

 private:
  struct Point {
    Vec2 position;
    /// Without one, it is that of the line to the next.
    std::optional<Vec2> direction;
    double time_s = 0.0;
    double along_m = 0.0;
    /// The speed here over the mean speed to the next, from 0 to 2.
    double speed_ratio = 1.0;
  };

  void add(Vec2 position, std::optional<Vec2> direction, double time_s);
  void add_clothoids(const Shape& shape, std::span<const Pose> starts, Pose end);
  void add_nurbs(const Shape& shape, std::span<const Pose> starts);

  /// There are two or more.
  std::vector<Point> points_;
};

}  // namespace fourway::sim::openscenario
