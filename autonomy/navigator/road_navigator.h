#pragma once

#include <variant>
#include "autonomy/navigator/hold_lines.h"
#include "autonomy/navigator/precedence.h"
#include "autonomy/navigator/reversing.h"
#include "autonomy/planner/road/road_planner.h"

namespace fourway::autonomy {

/// The default driver's states on lanes.
///
/// In: the route, the world model, and the last plan. Out: the planner's goal. A state only says
/// where to stop and what road may be used; every speed and offset is the planner's. Each state
/// owns its data and timers, which end with it. road_navigator.cc has the states that keep to the
/// lane, and passing_states.cc those that leave it.
class RoadNavigator final : public RoadMachine {
 public:
  void start(Cycle& cycle) override;
  std::optional<Departure> drive(Cycle& cycle) override;
  void keep_lane(Cycle& cycle) override;

  [[nodiscard]] State state() const override;
  [[nodiscard]] Obstruction obstruction(const Cycle& cycle) const override;
  [[nodiscard]] bool is_clear_to_turn(const Cycle& cycle) const override;

  [[nodiscard]] const std::optional<RoadPlan>& plan() const { return plan_; }
  /// How many cars go before ours, while it waits its turn.
  [[nodiscard]] int cars_before() const;

  void hash_into(Hasher& hasher) const { hasher.add(state(), lines_, plan_); }

 private:
  static constexpr double kSamePlaceM = 2.0;

  /// Follow, and the other ways of driving along the route.
  struct OnRoute {
    State name;
    /// Since when something has kept the car at rest.
    std::optional<Tick> held_since{};
  };
  struct WaitStop {
    Tick since;
    /// In the world's ticks, like the arrivals that it is compared with.
    Tick stopped_at;
    int cars_before;
    Tick count_since;
  };
  struct WaitCross {
    double hold_m;
    Tick since;
    std::optional<Tick> jammed_since{};
    bool has_given_up_on_jam = false;
  };
  struct WaitPass {
    Tick since;
    bool has_backed_up = false;
    bool may_pass = false;
    bool may_squeeze = false;
  };
  struct BackUp {
    Reversing way;
    Tick waiting_since;
  };
  struct Pass {
    /// Whether the car has made the stop that is owed before passing a standing vehicle.
    bool has_waited;
    bool may_squeeze;
    Tick moved_at;
    Arcs trail{};
  };
  struct Overtake {
    Arcs trail{};
  };
  struct Abort {
    Tick moved_at;
    Arcs trail;
  };
  struct Retreat {
    Reversing way;
  };
  struct Evade {
    Tick threatened_at;
  };
  struct Block {
    double station_m;
    Tick since;
  };
  using AnyState = std::variant<OnRoute, WaitStop, WaitCross, WaitPass, BackUp, Pass, Overtake,
                                Abort, Retreat, Evade, Block>;
  /// Stay, go to another state, or leave the lanes.
  using Step = std::variant<std::monostate, AnyState, Departure>;
  static AnyState following() { return OnRoute{State::kFollow}; }

  /// Forgets what was measured along the route, if the commander has changed it.
  void keep_up_with_route(Cycle& cycle);
  /// The goal of a car that keeps to its lane.
  [[nodiscard]] Goal lane_goal(const Cycle& cycle) const;
  [[nodiscard]] Goal passing_goal(const Cycle& cycle, bool has_waited) const;
  /// Plans again if there is a new sweep.
  template <typename MakeGoal>
  const RoadPlan& fresh_plan(Cycle& cycle, MakeGoal make_goal) {
    if (!plan_ || plan_->tick != cycle.model.tick) replan(cycle, make_goal());
    return plan_.value();
  }
  /// Does that, and drives the plan.
  template <typename MakeGoal>
  const RoadPlan& pursue(Cycle& cycle, MakeGoal make_goal) {
    fresh_plan(cycle, make_goal);
    return follow_plan(cycle);
  }
  void replan(Cycle& cycle, const Goal& goal);
  const RoadPlan& follow_plan(Cycle& cycle);
  [[nodiscard]] Goal route_goal(const Cycle& cycle);
  /// Whether what stands there has had its time to move on already.
  [[nodiscard]] bool was_waited_for(std::optional<double> blocker_m) const;
  [[nodiscard]] bool is_queueing(const Cycle& cycle) const;
  [[nodiscard]] Step leave_lane(const Cycle& cycle, const RoadPlan& plan) const;
  Step make_room(const Cycle& cycle, const RoadPlan& plan, bool has_waited);
  /// Call once in each cycle in which the car stands behind `blocker_m`.
  bool has_queue_broken_down(const Cycle& cycle, double blocker_m);
  Step arrive_at(const HoldLine& line, Cycle& cycle);
  Step handle_obstruction(OnRoute& state, Cycle& cycle, const Obstruction& ahead);

  Step drive(OnRoute& state, Cycle& cycle);
  Step drive(WaitStop& state, Cycle& cycle);
  Step drive(WaitCross& state, Cycle& cycle);
  Step drive(WaitPass& state, Cycle& cycle);
  Step drive(BackUp& state, Cycle& cycle);
  Step drive(Pass& state, Cycle& cycle);
  Step drive(Overtake& state, Cycle& cycle);
  Step drive(Abort& state, Cycle& cycle);
  Step drive(Retreat& state, Cycle& cycle);
  Step drive(Evade& state, Cycle& cycle);
  Step drive(Block& state, Cycle& cycle);

  AnyState state_ = following();
  std::optional<std::uint32_t> route_version_;
  HoldLines lines_;
  Precedence precedence_;
  std::optional<RoadPlan> plan_;
  /// The lanes that were last found open, which takes a search of the map.
  std::array<LaneUse, 2> lanes_{};
  /// The station of the last thing that the car has waited behind.
  double waited_for_m_ = -kInfinity;
  /// How often the car has had to back out of getting past that, for something fixed beyond it.
  int dead_ends_ = 0;
  /// For how long a queue has stood at one place with nothing to wait for, up to `counted_to`.
  struct Idling {
    double blocker_m = -kInfinity;
    Tick counted_to = 0;
    Tick ticks = 0;
  };
  Idling idling_;
};

}  // namespace fourway::autonomy
