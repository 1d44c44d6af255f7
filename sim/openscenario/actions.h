#pragma once

#include <memory>
#include <variant>

#include "hal/command.h"
#include "sim/openscenario/path.h"

namespace fourway::sim::openscenario {

/// How a value gets to its target.
struct Dynamics {
  enum class Curve : std::uint8_t { kStep, kLinear, kCubic, kSinusoidal };
  /// `value` is in seconds or metres, or else is the greatest rate, or rate of that rate.
  enum class Dimension : std::uint8_t { kTime, kDistance, kRate, kSecondRate };
  Curve curve = Curve::kStep;
  Dimension dimension = Dimension::kTime;
  double value = 0.0;
};

struct Limits {
  double speed_mps = kInfinity;
  double acceleration_mps2 = kInfinity;
  double deceleration_mps2 = kInfinity;
  double jerk_mps3 = kInfinity;
};

struct SpeedTarget {
  /// With an entity, it is added to that one's speed, or multiplies it.
  double value = 0.0;
  std::optional<EntityId> entity{};
  bool is_factor = false;
};

/// How a distance is taken.
struct Measure {
  enum class Way : std::uint8_t { kLongitudinal, kLateral, kStraight };
  Way way = Way::kStraight;
  /// Rather than in the frame of the first entity.
  bool is_by_road = false;
  /// Rather than between reference points.
  bool is_between_bodies = false;
};

/// Where the actuators are held, whatever drives the car.
struct Overrides {
  std::optional<double> throttle;
  std::optional<double> brake;
  std::optional<double> wheel_rad;
};

namespace action {

/// An action that is accepted and has no effect on the simulation.
struct Nothing {};
struct Teleport {
  Position position;
  /// It also brings the entity into the scene.
  bool adds = false;
};
struct Delete {};
struct Speed {
  Dynamics dynamics;
  SpeedTarget target;
  bool is_continuous = false;
  /// In CARLA's dialect a step lasts for its time or distance.
  bool is_held = false;
};
struct KeepDistance {
  EntityId entity{};
  Measure measure;
  double distance_m = 0.0;
  double time_gap_s = 0.0;
  /// 1 for ahead of the entity or to its left, -1 for behind it or to its right, and 0 for
  /// whichever side it is on.
  int side = 0;
  bool is_continuous = false;
  /// Without them, the distance is there at once.
  std::optional<Limits> limits;
};
struct Synchronize {
  EntityId master{};
  Position masters_goal;
  Position goal;
  double masters_tolerance_m = 0.0;
  double tolerance_m = 0.0;
  std::optional<SpeedTarget> final_speed;
  /// It has that speed from so far, or so long, before the goal.
  double steady_m = 0.0;
  double steady_s = 0.0;
};
struct ChangeLane {
  Dynamics dynamics;
  /// A lane's id, or with an entity, the number of lanes to its left.
  int lane = 0;
  std::optional<EntityId> entity;
  double offset_m = 0.0;
};
struct Offset {
  Dynamics dynamics;
  double offset_m = 0.0;
  /// With an entity, it is from where that one is across the road.
  std::optional<EntityId> entity;
  bool is_continuous = false;
};
struct Follow {
  struct Timing {
    bool is_absolute = false;
    double scale = 1.0;
    double offset_s = 0.0;
  };
  Shape shape;
  std::optional<Timing> timing;
  double from_m = 0.0;
  /// The speed then changes evenly between timed vertices, rather than in a step at each.
  bool is_smooth = false;
};
struct TakeRoute {
  std::vector<Position> waypoints;
  /// It starts wherever the entity is.
  bool is_from_here = false;
};
struct Control {
  bool is_active = true;
};
struct Show {
  bool is_sensed = true;
};
struct Indicate {
  hal::Signal signal = hal::Signal::kNone;
};
struct SetValue {
  enum class How : std::uint8_t { kSet, kAdd, kMultiply };
  /// A variable's name starts with a mark that no parameter's has.
  std::string key;
  How how = How::kSet;
  std::string value;
};

}  // namespace action

using Action = std::variant<action::Nothing, action::Teleport, action::Delete, action::Speed,
                            action::KeepDistance, action::Synchronize, action::ChangeLane,
                            action::Offset, action::Follow, action::TakeRoute, action::Control,
                            Overrides, action::Show, action::Indicate, action::SetValue>;

}  // namespace fourway::sim::openscenario
