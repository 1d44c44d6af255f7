#pragma once

#include "autonomy/commander/commander.h"
#include "autonomy/navigator/states.h"
#include "autonomy/planner/situation.h"
#include "autonomy/planner/zone/path_follower.h"
#include "autonomy/prediction/prediction.h"

namespace fourway::autonomy {

/// One cycle's inputs and outputs.
struct Cycle {
  const Situation& situation;
  const WorldModel& model;
  const Predictions& predictions;
  Controls& controls;
  Commander& commander;
  /// Unlike `situation.now`, it runs on in a pause.
  Tick world_tick;
  /// Whether the safety check stopped the car in the last cycle.
  bool was_overruled;
  bool has_seen_traffic_lately;
  /// In all, since the car last got anywhere.
  double queued_s;

  [[nodiscard]] const RoutePlan& route() const { return *situation.route; }
  [[nodiscard]] bool is_at_rest() const { return situation.odometry().is_at_rest(); }
  [[nodiscard]] bool has_lasted(Tick since, double seconds) const {
    return situation.now - since >= to_ticks(seconds);
  }
};

/// What keeps the car from going on along its lane.
struct Obstruction {
  /// The next one that the car has not been let through.
  std::optional<HoldLine> hold_line;
  /// The station of what stands in the way, whether the car has come to rest behind it, and whether
  /// it is a vehicle that is waiting for a junction.
  std::optional<double> blocker_m;
  bool is_blocked = false;
  bool is_queueing = false;
};

/// A request to go to one of the states that leave the lanes.
struct Departure {
  State to = State::kInit;
  /// For `State::kEscape`.
  std::optional<FreeTask> task{};
};

/// The states that keep to lanes. The default driver and `art2007` each have their own, and share
/// the rest of the navigator.
class RoadMachine {
 public:
  RoadMachine() = default;
  RoadMachine(const RoadMachine&) = default;
  RoadMachine(RoadMachine&&) = default;
  RoadMachine& operator=(const RoadMachine&) = default;
  RoadMachine& operator=(RoadMachine&&) = default;
  virtual ~RoadMachine() = default;

  /// Starts afresh in Follow, from where the car is.
  virtual void start(Cycle& cycle) = 0;
  virtual std::optional<Departure> drive(Cycle& cycle) = 0;
  /// Only steers, for a car that is being brought to a halt.
  virtual void keep_lane(Cycle& cycle) = 0;

  [[nodiscard]] virtual State state() const = 0;
  [[nodiscard]] virtual Obstruction obstruction(const Cycle& cycle) const = 0;
  /// Whether the oncoming lane is free for turning round.
  [[nodiscard]] virtual bool is_clear_to_turn(const Cycle& cycle) const = 0;
};

}  // namespace fourway::autonomy
