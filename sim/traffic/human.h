#pragma once

#include <optional>
#include <vector>

#include "sim/traffic/directions.h"
#include "sim/traffic/road_user.h"
#include "sim/traffic/roads.h"
#include "sim/traffic/temperament.h"

namespace fourway::sim {

/// Junctions are laid out for vehicles up to this long.
inline constexpr double kLongestCarM = 5.5;
/// A longer vehicle is out of its lane once its rear axle runs this far inside its front axle's
/// track.
inline constexpr double kOffTrackM = 0.25;

/// A smooth move sideways, between two stations.
struct Swerve {
  double from_m = 0.0;
  double to_m = 0.0;
  double from_left_m = 0.0;
  double to_left_m = 0.0;
  bool is_signalled = false;

  [[nodiscard]] double left_at_m(double station_m) const {
    if (station_m >= to_m) return to_left_m;
    return mix(from_left_m, to_left_m, smooth_step((station_m - from_m) / (to_m - from_m)));
  }
};

/// A stretch over which a vehicle needs more than its own lane: to get round something, or because
/// it is long and the way is tight. It reserves the other lanes before it starts.
struct Detour {
  struct Needed {
    LaneSpan span;
    /// The station after which the vehicle has left it.
    double until_m = 0.0;
  };

  /// Where the bumper waits, and where the front axle is at the end.
  double hold_m = 0.0;
  double end_m = 0.0;
  std::vector<Needed> needed;
  /// The moves out of the lane and back. Both are added to the vehicle's usual offset.
  Swerve out;
  Swerve back;
  std::vector<BodyId> passed;
  double top_mps = kInfinity;
  /// Nobody may be due on the other lanes within this time.
  double duration_s = 0.0;
  /// It starts together with the next gate.
  bool is_at_gate = false;
  bool is_committed = false;
  /// It has given up getting past.
  bool is_dropping_back = false;

  /// Whether it overtakes something that moves. That starts at once or not at all, so it has no
  /// place to wait.
  [[nodiscard]] bool is_past_mover() const { return hold_m == -kInfinity; }
  [[nodiscard]] double left_at_m(double station_m) const {
    return out.left_at_m(station_m) + back.left_at_m(station_m);
  }
};

/// A vehicle that a human drives or rides on the lanes. Its front axle keeps to its path, or beside
/// it, and its rear axle trails behind, so a long one cuts corners.
struct Human : RoadUser {
  Human(BodyId body_id, const CarPlan& car_plan, const Roads& roads, std::uint64_t seed);

  const CarPlan* plan;
  Rng rng;
  Temperament temperament;
  Directions directions;
  RouteEnd then;
  bool is_on_planned_route = true;
  /// The turn that is near enough to signal for.
  Turn next_turn = Turn::kStraight;
  /// Where a roaming car's path ends, until there is no way on.
  std::optional<NodeId> roams_from;
  double curvature_per_m = 0.0;

  /// How far the front axle is to the left of the path, and where the driver means to keep it.
  double left_m = 0.0;
  double kept_left_m = 0.0;
  Swerve swerve;
  std::optional<Detour> detour;

  /// Where in its range of speeds the driver wants to be, and when that changes.
  double mood = 0.0;
  Tick mood_until = 0;
  /// Gates up to this station are behind it; none lies between there and `gates_searched_to_m`.
  double gates_passed_m = 0.0;
  double gates_searched_to_m = 0.0;

  /// What lies across its way and has made it give up its speed.
  std::optional<BodyId> avoiding;
  /// Whoever is the cause of its braking, if anyone is.
  std::optional<BodyId> braking_for;
  /// When it will answer a surprise.
  std::optional<Tick> reacts_at;

  [[nodiscard]] Body as_body() const;
  [[nodiscard]] std::optional<Order> order() const { return directions.order(); }
  /// False while it breaks a rule, or crosses traffic to which it must give way.
  [[nodiscard]] bool has_right_of_way() const;
  [[nodiscard]] bool has_left() const {
    return then != RouteEnd::kStall && station_m >= path.end_m();
  }
  [[nodiscard]] bool is_on_detour() const { return detour && detour->is_committed; }
  [[nodiscard]] bool is_moving_over() const { return station_m < swerve.to_m; }
  /// A driver reconsiders detours and lane changes once a second. The id spreads the drivers over
  /// the ticks.
  [[nodiscard]] bool thinks_at(Tick now) const {
    constexpr Tick kThinkEveryTicks = to_ticks(1.0);
    return (now + static_cast<Tick>(index_of(id))) % kThinkEveryTicks == 0;
  }
  /// The pose that follows `before` when the front axle gets to a station, with or without a
  /// detour.
  [[nodiscard]] Pose trail(const Pose& before, double at_m, const Detour* by) const;

  /// On a straight stretch of a lane, in the present mood.
  [[nodiscard]] double cruise_mps(const Roads& roads, LaneId lane) const;
  [[nodiscard]] double wanted_speed_mps(const Roads& roads) const;

  /// Keeps enough path ahead, and the next gate in mind.
  void plan_ahead(const Roads& roads, Tick now);
  /// Makes a roaming car that waits before a junction choose its way again.
  void choose_another_way(const Roads& roads);
  /// Makes a roaming car take a change of lane at a station of its path, or else keep to its lane
  /// there.
  void reroute(double at_m, std::optional<LaneId> change, const Roads& roads);
  /// Gives up its route, moves over to a road lane that is abreast of it, and roams on from there.
  void join(LanePosition at, double over_s, bool is_signalled, const Roads& roads);
  void move_over(const manoeuvre::MoveOver& move, const Roads& roads);
  void move(double wanted_mps2, Tick now);

  void hash_into(Hasher& hasher) const {
    hasher.add(pose, speed_mps, station_m, order(), avoiding);
  }

 private:
  void extend_path(const Roads& roads);
  void roam_from(LanePosition from, const Roads& roads);
  void start_swerve(double to_left_m, double over_s, bool is_signalled);
  void note_place_in_lane();
  [[nodiscard]] double wanted_left_m() const;
  [[nodiscard]] hal::Signal signal() const;
};

}  // namespace fourway::sim
