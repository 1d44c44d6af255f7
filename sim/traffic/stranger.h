#pragma once

#include <optional>

#include "sim/traffic/apparent_path.h"
#include "sim/traffic/arrivals.h"
#include "sim/traffic/lights.h"
#include "sim/traffic/road_user.h"

namespace fourway::sim {

/// A vehicle whose route the traffic does not know: a robot, or one driven by hand or along a line.
/// What it means to do is read from its motion and its indicator, so that it is treated like any
/// other.
class Stranger : public RoadUser {
 public:
  Stranger(BodyId body_id, const RoadMap& map) : RoadUser(body_id, map), way_(map) {}

  /// Call it once a tick.
  void watch(const Body& seen, const Lights& lights, Tick now);

 private:
  void read_place();
  void read_gate(const Lights& lights);

  ApparentPath way_;
  std::optional<Arrival> arrival_;
  bool was_seen_ = false;
};

}  // namespace fourway::sim
