#include "sim/scenario/part_readers.h"

#include "sim/scenario/actor_traits.h"
#include "sim/scenario/vocabulary.h"

namespace fourway::sim {
namespace {

struct Shape {
  BodyKind kind;
  double length_m;
  double width_m;
  double base_m;
  double top_m;
  ActorType type = ActorType::kCar;
};

constexpr Shape kParkedCar{BodyKind::kParkedCar, 4.6, 1.8, 0.0, 1.5};
constexpr Shape kCone{BodyKind::kCone, 0.35, 0.35, 0.0, 0.75};
/// A K-rail: three feet of concrete.
constexpr Shape kBarrier{BodyKind::kBarrier, 3.8, 0.6, 0.0, 0.91};
constexpr Shape kWall{BodyKind::kWall, 10.0, 0.3, 0.0, 2.0};
/// A railway-style arm, which passes over the SICKs' plane.
constexpr Shape kGateArm{BodyKind::kGateArm, 8.0, 0.2, 0.8, 1.15};

constexpr Shape kDebris{BodyKind::kDebris, 0.5, 1.0, 0.0, 0.2};
/// A car's, wide open. Its length is along the car.
constexpr Shape kDoor{BodyKind::kDoor, 0.15, 1.0, 0.3, 1.4};

constexpr Limits kSizeLimitsM{0.05, 500.0};
constexpr Limits kObstacleHeightLimitsM{0.0, 50.0};
constexpr Limits kObstacleCountLimits{0.0, 1000.0};

Shape usual_shape(BodyKind kind, ActorType type) {
  if (type != ActorType::kCar) {
    const ActorTraits& traits = traits_of(type);
    return {kind, traits.length_m.high, traits.width_m.high, 0.0, traits.height_m.high, type};
  }
  for (const Shape& shape : {kParkedCar, kBarrier, kWall, kGateArm, kDebris, kDoor}) {
    if (shape.kind == kind) return shape;
  }
  return kCone;
}

Shape read_shape(JsonObject& json) {
  const BodyKind kind = json.required("kind").choice_among(kObstacleWords);
  const std::optional<JsonValue> type =
      kind == BodyKind::kParkedCar ? json.optional("type") : std::nullopt;
  Shape shape = usual_shape(kind, type ? type->choice_among(kTypeWords) : ActorType::kCar);
  if (is_on_foot(shape.type)) type->fail("a person belongs among the actors");
  shape.length_m = json.number_or("length_m", kSizeLimitsM, shape.length_m);
  shape.width_m = json.number_or("width_m", kSizeLimitsM, shape.width_m);
  shape.base_m = json.number_or("base_m", kObstacleHeightLimitsM, shape.base_m);
  shape.top_m = json.number_or("top_m", kObstacleHeightLimitsM, shape.top_m);
  if (shape.top_m <= shape.base_m) json.self().fail("top_m must be above base_m");
  return shape;
}

Body body_at(const Pose& centre, const Shape& shape) {
  Body body{{},
            shape.kind,
            {centre, shape.length_m / 2.0, shape.width_m / 2.0},
            shape.base_m,
            shape.top_m};
  body.type = shape.type;
  return body;
}

}  // namespace

Body usual_obstacle(BodyKind kind, const Pose& centre, ActorType type) {
  return body_at(centre, usual_shape(kind, type));
}

std::vector<ObstaclePlan> read_obstacles(const JsonValue& entry, PlaceReader& reader) {
  std::vector<ObstaclePlan> plans;
  reader.entry(entry, [&](JsonObject& json, Tick appears_at) {
    const Shape shape = read_shape(json);
    const std::optional<NameId> name = reader.declare_name(json);
    const bool is_hidden = json.boolean_or("hidden", false);
    const int count = reader.count_or(json, "count", kObstacleCountLimits, 1);
    const double step_along_m = json.number_or("step_along_m", PlaceReader::kOffsetLimitsM,
                                               json.optional("step_left_m") ? 0.0 : shape.length_m);
    const double step_left_m = json.number_or("step_left_m", PlaceReader::kOffsetLimitsM, 0.0);
    // One place is read even for a count of none, so that a mistake shows whatever the seed.
    for (int i = 0; i < std::max(count, 1); ++i) {
      Place place = reader.place(json);
      place.along_m += i * step_along_m;
      place.left_m += i * step_left_m;
      if (i < count)
        plans.push_back({name, is_hidden, body_at(place.pose(reader.map()), shape), appears_at});
    }
  });
  return plans;
}

}  // namespace fourway::sim
