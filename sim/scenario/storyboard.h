#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "sim/scenario/actor_plan.h"
#include "sim/scenario/fault.h"

namespace fourway::sim {

/// Whom a condition or an action is about: all that have a name, or without one our car.
using Who = std::optional<NameId>;

/// Something that is true or false in each tick.
struct Condition {
  enum class Kind : std::uint8_t {
    kTime,
    kNear,
    kStoppedAt,
    kDistance,
    kTimeGap,
    kTimeToCollision,
    kSpeed,
    kStarted,
    kEnded,
    kAll,
    kAny,
    kNot,
  };

  Kind kind = Kind::kTime;
  Tick tick = 0;
  Who who{};
  Who to{};
  Pose place{};
  /// The radius round the place, or what the distance, the time or the speed must fall below.
  double limit = 0.0;
  /// The first coming to the place that counts, from 1.
  int visit = 1;
  std::string event{};
  std::vector<Condition> parts{};
  /// It is true or false this much later than what it watches.
  Tick delay = 0;
};

namespace manoeuvre {

struct SetSpeed {
  double speed_mps = 0.0;
  /// Without it, the actor's own.
  std::optional<double> rate_mps2;
};

/// A move sideways: to the next lane, or else to an offset from the middle of its own.
struct MoveOver {
  std::optional<Side> lane;
  double left_m = 0.0;
  /// At the speed that it has at the start.
  double over_s = 0.0;
  bool is_signalled = true;
};

struct FollowPath {
  /// If there are none, it goes straight for `distance_m`.
  std::vector<Vec2> through;
  double distance_m = 0.0;
  bool is_reversing = false;
  std::optional<double> speed_mps;
  RouteEnd then = RouteEnd::kStall;
};

/// Gets to a place when another actor gets to its own.
struct Arrive {
  Vec2 place;
  Who with;
  Vec2 their_place;
  /// With it, the actor waits and then goes at this speed. Without, it suits its speed to the time.
  std::optional<double> speed_mps;
  /// It stops adjusting this long before, so that the other can still get out of the way.
  double hold_s = 0.0;
};

}  // namespace manoeuvre

using Manoeuvre = std::variant<manoeuvre::SetSpeed, manoeuvre::MoveOver, manoeuvre::FollowPath,
                               manoeuvre::Arrive>;

struct Action {
  enum class Kind : std::uint8_t {
    kPause,
    kResume,
    kDisable,
    kBreak,
    kMend,
    kAppear,
    kLeave,
    kOrder,
    kNextPhase,
    kSwitchOff,
    kCareless,
    kSpeed,
    kChangeLane,
    kLaneOffset,
    kFollowPath,
    kReverse,
    kArrive,
  };

  Kind kind = Kind::kAppear;
  NameId target{};
  Order order = Order::kGo;
  FaultId fault{};
  Manoeuvre manoeuvre{};

  [[nodiscard]] bool has_target() const { return kind >= Kind::kAppear; }
  [[nodiscard]] bool is_manoeuvre() const { return kind >= Kind::kSpeed; }
  [[nodiscard]] bool is_of_lights() const {
    return kind == Kind::kNextPhase || kind == Kind::kSwitchOff;
  }
  [[nodiscard]] bool is_of_fault() const { return kind == Kind::kBreak || kind == Kind::kMend; }
};

/// It starts `delay` after its condition comes true, and has ended once its manoeuvres are done.
struct Event {
  Condition when;
  Tick delay = 0;
  std::vector<Action> actions;
  /// For conditions to refer to; it may be empty.
  std::string name{};
  /// How often it can start. Its condition must be false in between.
  int times = 1;
};

}  // namespace fourway::sim
