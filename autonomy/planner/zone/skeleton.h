#pragma once

#include <optional>
#include <span>

#include "autonomy/planner/zone/raster.h"

namespace fourway::autonomy {

/// A thinning-based approximation of the Voronoi graph of a zone, as the paper's EVG-Thin gave.
class Skeleton {
 public:
  struct Node {
    Vec2 position;
    /// The distance to the nearest obstacle or boundary.
    double safety_radius_m = 0.0;
  };

  /// Nodes whose safety radius is no more than `least_radius_m` are left out.
  Skeleton(std::span<const Polygon> region, std::span<const Vec2> obstacles, double least_radius_m);

  [[nodiscard]] std::vector<Node> nodes() const;

  /// Algorithm IV.6: the furthest point on the way to `goal` that can be driven to in a straight
  /// line. Radii count for `margin_m` less than they are, since the car is not a point. None if the
  /// skeleton does not join the two places.
  [[nodiscard]] std::optional<Vec2> aim_point(Vec2 from, Vec2 goal, double margin_m) const;

 private:
  void measure_radii();
  void thin();
  [[nodiscard]] bool holds(std::size_t node, Vec2 point, double margin_m) const;
  /// The nearest node whose radius holds the point, or failing that the nearest that it can see.
  [[nodiscard]] std::optional<std::size_t> node_for(Vec2 point) const;
  [[nodiscard]] bool is_in_sight(Vec2 from, Vec2 to, double margin_m) const;

  Raster raster_;
  /// At first the free cells, and after thinning the nodes.
  std::vector<std::uint8_t> is_set_;
  std::vector<float> radii_m_;
  std::vector<std::size_t> nodes_;
};

}  // namespace fourway::autonomy
