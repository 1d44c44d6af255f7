#pragma once

#include "common/math/vec3.h"

namespace fourway {

/// A place on the WGS84 ellipsoid.
struct GeoPoint {
  double lat_deg = 0.0;
  double lon_deg = 0.0;
};

/// The map frame: the plane tangent to WGS84 at an origin, x east and y north, in metres.
class Projection {
 public:
  explicit Projection(GeoPoint origin = {});

  [[nodiscard]] GeoPoint origin() const { return origin_; }
  [[nodiscard]] Vec2 to_plane(GeoPoint point) const;
  [[nodiscard]] GeoPoint to_geo(Vec2 point) const;
  /// True east at `point`, in the map frame. Meridians converge, so it is +x only at the origin.
  [[nodiscard]] Vec2 east_at(GeoPoint point) const;
  /// The straight line through the Earth. Unlike the plane, it tells the far side from the near.
  [[nodiscard]] double distance_from_origin_m(GeoPoint point) const;

 private:
  GeoPoint origin_;
  Frame3 tangent_;
};

}  // namespace fourway
