#pragma once

#include "common/math/vec3.h"

namespace fourway {

/// Of WGS84.
inline constexpr double kEquatorRadiusM = 6378137.0;

/// A place on the WGS84 ellipsoid.
struct GeoPoint {
  double lat_deg = 0.0;
  double lon_deg = 0.0;
};

/// The map frame: the plane tangent to WGS84 at an origin, x east and y north, in metres.
class Projection {
 public:
  explicit Projection(GeoPoint origin = {});
  /// For a map that has a grid of its own, which is fitted at `anchor`. That lies at `place` on the
  /// grid, and a metre to the east from there is the step `east`.
  Projection(GeoPoint anchor, Vec2 place, Vec2 east);
  /// The same, for coordinates that are measured from `origin`.
  [[nodiscard]] Projection measured_from(Vec2 origin) const;

  [[nodiscard]] GeoPoint origin() const { return place_ == Vec2{} ? anchor_ : to_geo({}); }
  [[nodiscard]] Vec2 to_plane(GeoPoint point) const;
  [[nodiscard]] GeoPoint to_geo(Vec2 point) const;
  /// True east at `point`, in the map frame. Meridians converge, so it is +x only at the origin.
  [[nodiscard]] Vec2 east_at(GeoPoint point) const;
  /// The straight line through the Earth. Unlike the plane, it tells the far side from the near.
  [[nodiscard]] double distance_from_origin_m(GeoPoint point) const;

 private:
  GeoPoint anchor_;
  Vec2 place_;
  Vec2 east_{1.0, 0.0};
  Frame3 tangent_;
};

}  // namespace fourway
