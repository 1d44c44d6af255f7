#pragma once

#include "sim/openscenario/actions.h"
#include "sim/openscenario/rule.h"

namespace fourway::sim::openscenario {

/// An element of the storyboard: a story, an act, and so on down to an action.
enum class PartId : std::uint32_t {};
enum class ConditionId : std::uint32_t {};

enum class Phase : std::uint8_t {
  kStartTransition,
  kEndTransition,
  kStopTransition,
  kSkipTransition,
  kStandby,
  kRunning,
  kComplete
};

struct Condition {
  enum class Kind : std::uint8_t {
    kTime,
    kValue,
    kPhase,
    // These are about entities.
    kSpeed,
    kAcceleration,
    kAccelerationAhead,
    kStandStill,
    kEndOfRoad,
    kOffRoad,
    kTravelled,
    kHeading,
    kDistance,
    kHeadway,
    kTimeToCollision,
    kCollision,
    kClearance,
  };
  enum class Edge : std::uint8_t { kNone, kRising, kFalling, kEither };

  Kind kind = Kind::kTime;
  Edge edge = Edge::kNone;
  Tick delay = 0;
  /// In CARLA's dialect it stays true once it has been.
  bool latches = false;

  Rule rule = Rule::kAtLeast;
  double limit = 0.0;
  /// For kValue, as in `action::SetValue`.
  std::string key;
  std::string text;
  PartId part{};
  Phase phase = Phase::kComplete;

  std::vector<EntityId> subjects;
  bool needs_all = false;
  /// What they are measured against: any of these, or else the position.
  std::vector<EntityId> others;
  Position position;
  Measure measure;

  /// For kClearance, the room that the others are to be out of.
  struct Room {
    double ahead_m = 0.0;
    double behind_m = 0.0;
    /// Ranges of lanes, counted to the left. Without any, it has them all.
    std::vector<std::pair<int, int>> lanes;
    bool has_opposite_lanes = false;
  };
  Room room;
};

/// It fires when all conditions of any one group hold.
using Trigger = std::vector<std::vector<ConditionId>>;

}  // namespace fourway::sim::openscenario
