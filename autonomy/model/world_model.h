#pragma once

#include <vector>
#include "autonomy/localization/localizer.h"
#include "autonomy/perception/tracking/object_class.h"
#include "common/math/box.h"
#include "common/math/hash.h"
#include "common/road/traffic_light.h"

namespace fourway::autonomy {

/// A lane that an object is travelling along.
struct LaneAssociation {
  /// Of the object's centre.
  LanePosition at;
  double left_m = 0.0;
  /// Whether it goes against the lane's direction.
  bool is_against = false;
};

struct Object {
  TrackId id{};
  ObjectClass kind = ObjectClass::kVehicle;
  Box box;
  /// Zero unless it is moving.
  Vec2 velocity_mps{};
  double acceleration_mps2 = 0.0;
  /// Of the way that it has lately gone; positive to the left.
  double curvature_per_m = 0.0;
  /// The speed that it has lately kept to, when nothing slowed it.
  double cruise_mps = 0.0;
  bool has_moved = false;
  /// Whether it is too tall to see over, like a bus or a truck.
  bool is_tall = false;
  /// Since it was last seen to move.
  double standing_s = kInfinity;
  /// False for the first few sweeps, in which its speed is not known.
  bool is_settled = true;
  /// False while it is out of sight, and only carried on.
  bool is_fresh = true;
  /// The best match comes first. Empty for what stands, crosses the lanes or is far from any.
  std::vector<LaneAssociation> lanes{};
  /// How fast it is moving to the left of the first of those lanes.
  double drift_mps = 0.0;
  /// As far as the camera has read them.
  hal::Signal signal = hal::Signal::kNone;
  bool shows_brake_lights = false;

  [[nodiscard]] bool is_moving() const { return velocity_mps != Vec2{}; }
  [[nodiscard]] double speed_mps() const { return norm(velocity_mps); }
  /// One who has stood for long is waiting for more than a gap.
  [[nodiscard]] bool may_move_on() const {
    constexpr double kPauseS = 7.0;
    return is_moving() || standing_s < kPauseS;
  }
};

/// An occupied place that is not part of anything that moves.
struct FixedPoint {
  Vec2 point;
  double top_m = 0.0;
  /// Of the standing object that it is part of, if any.
  ObjectClass kind = ObjectClass::kLow;
  bool has_moved = false;
  /// Whether that has lately kept up a speed. Far off, a parked car can seem to move for a moment.
  bool has_driven = false;
};

/// A stretch of lane in which a vehicle could be driving unseen.
struct HiddenStretch {
  LaneSpan span;
  /// The fastest that one could be going without having shown in the last seconds.
  double speed_mps = 0.0;
};

/// All that the driver believes at one sweep, in the map frame. It is a plain value: later stages
/// read it and never go back to the sensors.
struct WorldModel {
  Tick tick = 0;
  Odometry own;
  /// Road users, moving or not.
  std::vector<Object> objects;
  std::vector<FixedPoint> fixed;
  /// Places where the ground steps up.
  std::vector<Vec2> kerbs;
  std::vector<HiddenStretch> hidden;
  /// As read, and red where another light's green means that it must be.
  Aspects lights;
  /// How much of the route beyond the bumper is in sight, or has just been.
  double sight_m = kInfinity;

  [[nodiscard]] const Object* find(TrackId id) const {
    const auto found = std::find_if(objects.begin(), objects.end(),
                                    [&](const Object& object) { return object.id == id; });
    return found == objects.end() ? nullptr : &*found;
  }
  void hash_into(Hasher& hasher) const {
    hasher.add(fixed.size(), hidden.size(), sight_m);
    for (const Object& object : objects) hasher.add(object.lanes.size(), object.drift_mps);
  }
};

}  // namespace fourway::autonomy
