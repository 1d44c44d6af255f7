#include "common/road/projection.h"

namespace fourway {
namespace {

constexpr double kFlattening = 1.0 / 298.257223563;
/// The square of the polar radius over the equatorial one.
constexpr double kAxisRatioSquared = square(1.0 - kFlattening);

/// The Earth-centred frame whose axes point east, north and up at `point`.
Frame3 frame_at(GeoPoint point) {
  const auto [sin_lat, cos_lat] = portable::sincos(radians(point.lat_deg));
  const auto [sin_lon, cos_lon] = portable::sincos(radians(point.lon_deg));
  const double normal_m =
      kEquatorRadiusM / std::sqrt(1.0 - (1.0 - kAxisRatioSquared) * square(sin_lat));
  const Vec3 up{cos_lat * cos_lon, cos_lat * sin_lon, sin_lat};
  return {Vec3{up.x, up.y, up.z * kAxisRatioSquared} * normal_m,
          {-sin_lon, cos_lon, 0.0},
          {-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat},
          up};
}

/// The inner product under which the ellipsoid is a sphere.
double spherical_dot(Vec3 a, Vec3 b) {
  return a.x * b.x + a.y * b.y + a.z * b.z / kAxisRatioSquared;
}

}  // namespace

Projection::Projection(GeoPoint origin) : anchor_(origin), tangent_(frame_at(origin)) {}

Projection::Projection(GeoPoint anchor, Vec2 place, Vec2 east)
    : anchor_(anchor), place_(place), east_(east), tangent_(frame_at(anchor)) {}

Projection Projection::measured_from(Vec2 origin) const {
  return {anchor_, place_ - origin, east_};
}

Vec2 Projection::to_plane(GeoPoint point) const {
  const Vec3 offset = frame_at(point).origin + tangent_.origin * -1.0;
  return place_ + rotate({dot(offset, tangent_.forward), dot(offset, tangent_.left)}, east_);
}

GeoPoint Projection::to_geo(Vec2 point) const {
  point = unrotate(point - place_, east_) / norm_squared(east_);
  // Drop from the plane along the origin's vertical until the ellipsoid is met.
  const Vec3 above = tangent_.to_parent(Vec3{point.x, point.y, 0.0});
  const double a = spherical_dot(tangent_.up, tangent_.up);
  const double b = spherical_dot(above, tangent_.up);
  const double c = spherical_dot(above, above) - square(kEquatorRadiusM);
  const Vec3 ground = above + tangent_.up * (-c / (b + std::sqrt(b * b - a * c)));
  return {degrees(portable::atan2(ground.z, kAxisRatioSquared * norm(ground.flat()))),
          degrees(portable::atan2(ground.y, ground.x))};
}

Vec2 Projection::east_at(GeoPoint point) const {
  const Vec3 east = frame_at(point).forward;
  return unit(rotate({dot(east, tangent_.forward), dot(east, tangent_.left)}, east_));
}

double Projection::distance_from_origin_m(GeoPoint point) const {
  const Vec3 offset = frame_at(point).origin + tangent_.origin * -1.0;
  return std::sqrt(dot(offset, offset));
}

}  // namespace fourway
