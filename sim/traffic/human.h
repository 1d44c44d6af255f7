#pragma once

#include <optional>

#include "common/road/lane_path.h"
#include "hal/command.h"
#include "sim/scenario/scenario.h"
#include "sim/traffic/road_user.h"
#include "sim/traffic/roads.h"

namespace fourway::sim {

/// A car of this size, with its axles where they usually are.
CarBody ordinary_car(double length_m, double width_m, double height_m);
/// An ordinary car of a seeded size.
CarBody draw_car_body(Rng& rng);

/// What makes one driver differ from the next.
struct Temperament {
  double acceleration_mps2 = 0.0;
  double deceleration_mps2 = 0.0;
  double headway_s = 0.0;
  double standstill_gap_m = 0.0;
  /// How short of a stop line the bumper comes to rest, and for how long.
  double stop_short_m = 0.0;
  double stop_pause_s = 0.0;
  /// The time wanted between clearing a crossing and the next car's reaching it.
  double gap_margin_s = 0.0;
};

/// What a driver expects of another.
inline constexpr Temperament kUsualTemperament{1.65, 2.0, 1.65, 2.75, 0.4, 1.3, 2.75};

/// A human-driven car. Its front axle keeps to its path and its rear axle trails behind.
struct Human : RoadUser {
  Human(BodyId body_id, const CarPlan& car_plan, const Roads& roads, std::uint64_t seed);

  const CarPlan* plan;
  Rng rng;
  Temperament temperament;

  /// Where a roaming car's path ends, until there is no way on.
  std::optional<NodeId> roams_from;
  /// How far the front axle is to the left of the path; more than 0 only when driving head-on.
  double left_m = 0.0;
  /// Where in its range of speeds the driver wants to be, and when that changes.
  double mood = 0.0;
  Tick mood_until = 0;

  std::optional<Order> order;
  /// Gates up to this station are behind it; none lies between there and `gates_searched_to_m`.
  double gates_passed_m = 0.0;
  double gates_searched_to_m = 0.0;
  /// What lies across its way and has made it give up its speed.
  std::optional<BodyId> avoiding;
  /// Whoever is the cause of its braking, if anyone is.
  std::optional<BodyId> braking_for;

  [[nodiscard]] Body as_body() const;
  /// False while it breaks a rule, or crosses traffic to which it must give way.
  [[nodiscard]] bool has_right_of_way() const;
  [[nodiscard]] bool is_wrong_way() const { return left_m > 0.0; }
  [[nodiscard]] bool has_left() const {
    return plan->then != RouteEnd::kStall && station_m >= path.end_m();
  }
  /// On a straight stretch of a lane, in the present mood.
  [[nodiscard]] double cruise_mps(const Roads& roads, LaneId lane) const;
  [[nodiscard]] double wanted_speed_mps(const Roads& roads) const;

  /// Keeps enough path ahead, and the next gate in mind.
  void plan_ahead(const Roads& roads, Tick now);
  /// Makes a roaming car that waits at a stop line choose its way again.
  void choose_another_way(const Roads& roads);
  /// Makes a roaming car take a change of lane at a station of its path, or else keep to its lane
  /// there.
  void reroute(double at_m, std::optional<LaneId> change, const Roads& roads);
  void move(double wanted_mps2, Tick now);

  void hash_into(Hasher& hasher) const { hasher.add(pose, speed_mps, station_m, order, avoiding); }

 private:
  void extend_path(const Roads& roads);
};

}  // namespace fourway::sim
