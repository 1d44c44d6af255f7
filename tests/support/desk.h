#pragma once

#include "autonomy/commander/commander.h"
#include "autonomy/planner/road/road_planner.h"
#include "tests/support/fixtures.h"

namespace fourway::test {

/// The driver's stages on a world model that is written by hand, with no simulator or sensors.
///
/// The car is on the proving ground's straight, two-way road. Places are given ahead of its front
/// axle and to the left of its lane's centre; the oncoming lane is 4 m to the left.
class Desk {
 public:
  explicit Desk(double speed_mps, double limit_mph = 25.0, const std::string& start = "1.1.2",
                const std::string& checkpoint = "1.1.10");

  [[nodiscard]] const autonomy::Briefing& briefing() const { return *setup_.briefing; }
  [[nodiscard]] const RoadMap& map() const { return *briefing().map; }
  [[nodiscard]] const autonomy::RoutePlan& route() const { return commander_.route(); }
  [[nodiscard]] double here_m() const { return route().front_axle_m; }
  [[nodiscard]] Vec2 place(Vec2 local) const { return frame_.to_world(local); }
  [[nodiscard]] Vec2 local(Vec2 point) const { return frame_.to_local(point); }

  /// Places stay as they were.
  void move_aside(double left_m);
  /// Along the route, until the front axle is at that station. Places stay as they were.
  void move_to(double station_m);
  /// A road user of the usual size for its class.
  autonomy::Object& add(autonomy::ObjectClass kind, Vec2 at, Vec2 velocity_mps);
  /// The outline of something that stands, between two corners.
  void add_fixed(Vec2 low, Vec2 high, autonomy::ObjectClass kind = autonomy::ObjectClass::kVehicle);

  [[nodiscard]] autonomy::Predictions predict() const;
  [[nodiscard]] autonomy::RoadPlan plan() const;

  autonomy::WorldModel model;
  autonomy::Goal goal;

 private:
  tools::Setup setup_;
  autonomy::Commander commander_;
  Pose frame_;
};

}  // namespace fourway::test
