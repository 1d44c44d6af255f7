#include "sim/scenario/part_readers.h"

#include "sim/scenario/vocabulary.h"

namespace fourway::sim {
namespace {

struct Shape {
  BodyKind kind;
  double length_m;
  double width_m;
  double base_m;
  double top_m;
};

constexpr Shape kParkedCar{BodyKind::kParkedCar, 4.6, 1.8, 0.0, 1.5};
constexpr Shape kCone{BodyKind::kCone, 0.35, 0.35, 0.0, 0.75};
/// A K-rail: three feet of concrete.
constexpr Shape kBarrier{BodyKind::kBarrier, 3.8, 0.6, 0.0, 0.91};
constexpr Shape kWall{BodyKind::kWall, 10.0, 0.3, 0.0, 2.0};
/// A railway-style arm, which passes over the SICKs' plane.
constexpr Shape kGateArm{BodyKind::kGateArm, 8.0, 0.2, 0.8, 1.15};

constexpr Limits kSizeLimitsM{0.05, 500.0};
constexpr Limits kHeightLimitsM{0.0, 50.0};
constexpr Limits kCountLimits{0.0, 1000.0};

Shape usual_shape(BodyKind kind) {
  for (const Shape& shape : {kParkedCar, kBarrier, kWall, kGateArm}) {
    if (shape.kind == kind) return shape;
  }
  return kCone;
}

Shape read_shape(JsonObject& json) {
  Shape shape = usual_shape(json.required("kind").choice_among(kObstacleWords));
  shape.length_m = json.number_or("length_m", kSizeLimitsM, shape.length_m);
  shape.width_m = json.number_or("width_m", kSizeLimitsM, shape.width_m);
  shape.base_m = json.number_or("base_m", kHeightLimitsM, shape.base_m);
  shape.top_m = json.number_or("top_m", kHeightLimitsM, shape.top_m);
  if (shape.top_m <= shape.base_m) json.self().fail("top_m must be above base_m");
  return shape;
}

}  // namespace

Body usual_obstacle(BodyKind kind, const Pose& centre) {
  const Shape shape = usual_shape(kind);
  return {{},
          shape.kind,
          {centre, shape.length_m / 2.0, shape.width_m / 2.0},
          shape.base_m,
          shape.top_m};
}

std::vector<ObstaclePlan> read_obstacles(const JsonValue& entry, PlaceReader& reader) {
  std::vector<ObstaclePlan> plans;
  entry.object([&](JsonObject& json) {
    const Shape shape = read_shape(json);
    const std::optional<NameId> name = reader.declare_name(json);
    const bool is_hidden = json.boolean_or("hidden", false);
    const int count = reader.count_or(json, "count", kCountLimits, 1);
    const double step_along_m = json.number_or("step_along_m", PlaceReader::kOffsetLimitsM,
                                               json.optional("step_left_m") ? 0.0 : shape.length_m);
    const double step_left_m = json.number_or("step_left_m", PlaceReader::kOffsetLimitsM, 0.0);
    // One place is read even for a count of none, so that a mistake shows whatever the seed.
    for (int i = 0; i < std::max(count, 1); ++i) {
      Place place = reader.place(json);
      place.along_m += i * step_along_m;
      place.left_m += i * step_left_m;
      const Box footprint{place.pose(reader.map()), shape.length_m / 2.0, shape.width_m / 2.0};
      if (i < count) {
        plans.push_back({name, is_hidden, {{}, shape.kind, footprint, shape.base_m, shape.top_m}});
      }
    }
  });
  return plans;
}

}  // namespace fourway::sim
