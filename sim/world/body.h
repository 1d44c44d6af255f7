#pragma once

#include <cstdint>
#include <string_view>

#include "common/math/box.h"
#include "common/math/hash.h"
#include "hal/command.h"

namespace fourway::sim {

/// Slower than this, a car stands still for the referee, the humans and the script alike.
inline constexpr double kAtRestMps = 0.05;

/// Unique within a run, and never used again.
enum class BodyId : std::uint32_t {};

enum class BodyKind : std::uint8_t { kRobot, kHuman, kParkedCar, kCone, kBarrier, kWall, kGateArm };

/// No car is taller, so what starts above this is in no car's way.
inline constexpr double kCarHeadroomM = 1.75;

/// The truth about one thing in the world: an upright prism, which may be moving.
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

  [[nodiscard]] bool is_driven() const {
    return kind == BodyKind::kRobot || kind == BodyKind::kHuman;
  }
  /// Whether something of that height goes underneath it.
  [[nodiscard]] bool is_above(double height_m) const { return base_m > height_m; }
  [[nodiscard]] Vec2 centre() const { return footprint.centre.position; }
  [[nodiscard]] Vec2 velocity_mps() const { return footprint.centre.direction * speed_mps; }

  void hash_into(Hasher& hasher) const { hasher.add(id, footprint.centre, speed_mps); }
};

/// What to call it in a message.
constexpr std::string_view name_of(BodyKind kind) {
  switch (kind) {
    case BodyKind::kRobot:
      return "robot";
    case BodyKind::kHuman:
      return "car";
    case BodyKind::kParkedCar:
      return "parked car";
    case BodyKind::kCone:
      return "cone";
    case BodyKind::kBarrier:
      return "barrier";
    case BodyKind::kWall:
      return "wall";
    case BodyKind::kGateArm:
      return "gate arm";
  }
  return "object";
}

}  // namespace fourway::sim
