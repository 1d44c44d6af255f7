#include "sim/body/contact.h"

#include <box2d/b2_distance.h>

#include <array>

namespace fourway::sim {
namespace {

/// Box2D's iteration ends with a residue of about this size when shapes overlap.
constexpr float kTouchingM = 1e-4F;

/// Box2D works in floats, so corners are taken relative to a nearby origin. They are placed here,
/// rather than by a b2Transform, because its angles go through the C library.
std::array<b2Vec2, 4> corners_from(const Box& box, Vec2 origin) {
  std::array<b2Vec2, 4> corners{};
  std::size_t next = 0;
  for (const Vec2 corner : box.corners()) {
    corners[next++].Set(static_cast<float>(corner.x - origin.x),
                        static_cast<float>(corner.y - origin.y));
  }
  return corners;
}

}  // namespace

double clearance_m(const Box& a, const Box& b) {
  const std::array<b2Vec2, 4> first = corners_from(a, a.centre.position);
  const std::array<b2Vec2, 4> second = corners_from(b, a.centre.position);
  b2DistanceInput input{};
  input.proxyA.Set(first.data(), static_cast<int32>(first.size()), 0.0F);
  input.proxyB.Set(second.data(), static_cast<int32>(second.size()), 0.0F);
  input.transformA.SetIdentity();
  input.transformB.SetIdentity();
  b2SimplexCache cache{};
  b2DistanceOutput output{};
  b2Distance(&output, &cache, &input);
  return output.distance < kTouchingM ? 0.0 : static_cast<double>(output.distance);
}

Box footprint_after(const Body& body, double time_s) {
  Box box = body.footprint;
  box.centre = box.centre.along_arc(body.speed_mps * time_s, body.curvature_per_m);
  return box;
}

double time_to_collision_s(const Body& a, const Body& b, double horizon_s) {
  constexpr double kLeastStepS = 0.05;
  const double fastest_mps = std::abs(a.speed_mps) + std::abs(b.speed_mps) + kAtRestMps;
  // No gap can close faster than that, so each step may be as long as closing it would take.
  for (double time_s = 0.0; time_s <= horizon_s;) {
    const double gap_m = axis_gap_m(footprint_after(a, time_s), footprint_after(b, time_s));
    if (gap_m <= 0.0) return time_s;
    time_s += std::max(gap_m / fastest_mps, kLeastStepS);
  }
  return kInfinity;
}

}  // namespace fourway::sim
