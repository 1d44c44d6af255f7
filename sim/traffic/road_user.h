#pragma once

#include <optional>

#include "common/math/car_body.h"
#include "common/road/lane_path.h"
#include "sim/body/body.h"

namespace fourway::sim {

/// How a driver is getting on with the next gate on the path. In this folder a gate is a
/// `HoldLine`: a place where a driver may have to wait, with the conflict zones beyond it.
struct HoldProgress {
  HoldLine gate;
  /// When it came to rest at the hold point.
  std::optional<Tick> arrived;
  /// Its turn has come, but traffic or a full exit keeps it back, so later arrivals need not wait.
  bool is_held_up = false;
  bool is_committed = false;
  /// Its light tells it to stop, and it will.
  bool is_held_by_light = false;
  /// How many had precedence when that number last changed, and when that was.
  int cars_ahead = 0;
  Tick cars_ahead_since = 0;
};

/// All that one driver knows of another vehicle. It does not say who or what is driving.
struct RoadUser {
  RoadUser(BodyId body_id, const RoadMap& map) : id(body_id), path(map) {}

  BodyId id;
  ActorType type = ActorType::kCar;
  CarBody body;
  /// Of the rear axle.
  Pose pose;
  Level level;
  double speed_mps = 0.0;
  double acceleration_mps2 = 0.0;
  Tick last_moved = 0;
  bool has_hazard_lights_on = false;

  LanePath path;
  /// Of the front axle.
  double station_m = 0.0;
  /// Whether it is driving along that path, and whether any of it is outside the path's lanes.
  bool is_on_path = true;
  bool strays = false;
  std::optional<HoldProgress> gate;

  [[nodiscard]] double bumper_m() const { return station_m + body.front_overhang_m(); }
  [[nodiscard]] double tail_m() const { return bumper_m() - body.length_m; }
  [[nodiscard]] Body outline() const {
    return {id,
            BodyKind::kHuman,
            body.footprint(pose),
            0.0,
            body.height_m,
            speed_mps,
            hal::Signal::kNone,
            type,
            false,
            0.0,
            level};
  }
};

}  // namespace fourway::sim
