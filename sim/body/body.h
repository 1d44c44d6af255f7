#pragma once

#include <cstdint>
#include <string_view>

#include <array>
#include "common/math/box.h"
#include "common/math/hash.h"
#include "common/road/level.h"
#include "hal/command.h"

namespace fourway::sim {

/// Slower than this, a car stands still for the referee, the humans and the script alike.
inline constexpr double kAtRestMps = 0.05;

/// Unique within a run, and never used again.
enum class BodyId : std::uint32_t {};

/// Logs hold these values: add to the end only.
enum class BodyKind : std::uint8_t {
  kRobot,
  /// A vehicle that a human drives or rides.
  kHuman,
  kParkedCar,
  kCone,
  kBarrier,
  kWall,
  kGateArm,
  kPedestrian,
  kDebris,
  kDoor,
  kBuilding,
  kHedge,
  kPole,
  kTree,
};

/// What sort of vehicle or person.
enum class ActorType : std::uint8_t {
  kCar,
  kVan,
  kBus,
  kTruck,
  kMotorcycle,
  kBicycle,
  kAdult,
  kChild
};

constexpr bool is_on_foot(ActorType type) {
  return type == ActorType::kAdult || type == ActorType::kChild;
}

/// The truth about one thing in the world, by the upright prism that holds it.
struct Body {
  BodyId id{};
  BodyKind kind = BodyKind::kCone;
  Box footprint;
  /// Heights above the ground.
  double base_m = 0.0;
  double top_m = 0.0;
  /// Along its heading; negative in reverse.
  double speed_mps = 0.0;
  hal::Signal signal = hal::Signal::kNone;
  ActorType type = ActorType::kCar;
  bool has_brake_lights_on = false;
  /// Of the way that it is going; positive to the left.
  double curvature_per_m = 0.0;
  Level level{};

  [[nodiscard]] bool is_driven() const {
    return kind == BodyKind::kRobot || kind == BodyKind::kHuman;
  }
  [[nodiscard]] bool is_actor() const { return is_driven() || kind == BodyKind::kPedestrian; }
  /// A person or a cyclist.
  [[nodiscard]] bool is_vulnerable() const {
    return kind == BodyKind::kPedestrian || (is_driven() && type == ActorType::kBicycle);
  }
  /// Whether something of that height goes underneath it.
  [[nodiscard]] bool is_above(double height_m) const { return base_m > height_m; }
  /// Whether one of the two is on a bridge over the other's road.
  [[nodiscard]] bool is_apart_from(const Body& other) const {
    return level.is_known() && level.is_apart_from(other.level, distance(centre(), other.centre()));
  }
  /// The ground that it covers from now until then, if it goes straight on.
  [[nodiscard]] Box swept_for(double time_s) const {
    const double reach_m = speed_mps * time_s;
    return {footprint.centre.advanced(reach_m / 2.0),
            footprint.half_length_m + std::abs(reach_m) / 2.0, footprint.half_width_m};
  }
  [[nodiscard]] Vec2 centre() const { return footprint.centre.position; }
  [[nodiscard]] Vec2 velocity_mps() const { return footprint.centre.direction * speed_mps; }

  void hash_into(Hasher& hasher) const { hasher.add(id, footprint.centre, speed_mps); }
};

/// What to call it in a message.
constexpr std::string_view name_of(const Body& body) {
  constexpr auto kTypes = std::to_array<std::string_view>(
      {"car", "van", "bus", "truck", "motorcycle", "cyclist", "person", "child"});
  constexpr auto kKinds = std::to_array<std::string_view>(
      {"robot", "", "parked car", "cone", "barrier", "wall", "gate arm", "", "piece of debris",
       "door", "building", "hedge", "pole", "tree"});
  const std::string_view kind = kKinds[static_cast<std::size_t>(body.kind)];
  return kind.empty() || body.type != ActorType::kCar ? kTypes[static_cast<std::size_t>(body.type)]
                                                      : kind;
}

}  // namespace fourway::sim
