#pragma once

#include <string>

#include "autonomy/art2007/road_behaviour.h"
#include "autonomy/commander/commander.h"
#include "autonomy/navigator/states.h"
#include "autonomy/planner/zone/zone_visit.h"

namespace fourway::autonomy {

/// The hierarchical state machine that chooses and runs the car's behaviours.
///
/// navigator.cc holds the outer machine, road_states.cc the states on lanes,
/// lane_change_states.cc those between lanes, free_states.cc those off them, and recovery_states.cc
/// the last resorts.
class Navigator {
 public:
  /// What the navigator reads, and the commander, which it may ask for another route.
  struct Inputs {
    const Briefing* briefing = nullptr;
    const Perception* perception = nullptr;
    const Observations* observations = nullptr;
    Commander* commander = nullptr;
    hal::RunSwitch run_switch = hal::RunSwitch::kPause;
    /// The most that the state of the devices allows. At 0 the car pauses.
    double safe_speed_mps = 0.0;
    Tick now = 0;
  };

  Setpoint step(const Inputs& inputs);

  [[nodiscard]] Mode mode() const { return mode_; }
  [[nodiscard]] State state() const { return state_; }
  [[nodiscard]] Reason reason() const { return reason_; }
  /// Why it is in `Mode::kError`.
  [[nodiscard]] const std::string& error() const { return error_; }
  [[nodiscard]] const Intent& intent() const { return road_.intent(); }
  /// Without a task while the car keeps to lanes.
  [[nodiscard]] FreePlan free_plan() const {
    if (visit_) return visit_->plan();
    return free_driver_ ? free_driver_->plan() : FreePlan{};
  }
  /// The parking spots that were given up.
  [[nodiscard]] const std::vector<NodeId>& skipped() const { return skipped_; }

  void hash_into(Hasher& hasher) const;

 private:
  /// One cycle's inputs and outputs.
  struct Cycle {
    const Situation& situation;
    Controls& controls;
    Commander& commander;
    Tick world_tick;
  };

  /// Where and when the car last got anywhere, and how often it has had to replan since.
  struct ProgressWatchdog {
    Vec2 place;
    Tick since = 0;
    std::size_t checkpoints = 0;
    int setbacks = 0;
    Vec2 setback_place;
  };

  void choose_mode(const Inputs& inputs);
  void run(Cycle& cycle);
  void go(State next);
  [[nodiscard]] bool has_lasted(double seconds) const {
    return running_ticks_ - entered_ >= to_ticks(seconds);
  }

  void init(Cycle& cycle);
  void follow(Cycle& cycle);
  void wait_stop(Cycle& cycle);
  void wait_cross(Cycle& cycle);
  void wait_pass(Cycle& cycle);
  void back_up(Cycle& cycle);
  void pass(Cycle& cycle);
  void evade(Cycle& cycle);
  void block(Cycle& cycle);
  void u_turn(Cycle& cycle);
  void zone(Cycle& cycle);
  void escape(Cycle& cycle);
  void overtake(Cycle& cycle);
  void abort(Cycle& cycle);
  void retreat(Cycle& cycle);
  void replan(Cycle& cycle);
  void back_on_track(Cycle& cycle);

  /// Starts the manoeuvre at the end of the path, if the car is there.
  bool begin_manoeuvre(Cycle& cycle);
  void try_edging_round(Cycle& cycle);
  void handle_obstruction(Cycle& cycle);
  bool begin_escape(Cycle& cycle);
  void resume_lanes(Cycle& cycle);
  void begin_pass(Corridor corridor);
  [[nodiscard]] State state_on_route(const Situation& situation) const;
  [[nodiscard]] bool is_preparing_change(const Situation& situation) const;
  bool try_getting_by(Cycle& cycle);
  bool try_putting_off_change(Cycle& cycle);
  bool try_aborting_change(Cycle& cycle);
  /// Gives the pass up if it has become unsafe, and returns the corridor to drive in.
  Corridor watch_pass(Cycle& cycle);
  void watch_progress(Cycle& cycle);
  [[nodiscard]] bool has_seen_traffic_lately() const;
  void find_track(Cycle& cycle);

  Mode mode_ = Mode::kPause;
  State state_ = State::kInit;
  Reason reason_ = Reason::kPaused;
  /// Whether the safety check stopped the car in the last cycle.
  bool is_overruled_ = false;
  Tick running_ticks_ = 0;
  Tick entered_ = 0;
  /// When the condition that the present state is timing began.
  Tick timer_start_ = 0;
  /// Where the car came to rest in a pause.
  std::optional<Pose> paused_at_;
  ProgressWatchdog progress_;
  std::optional<Tick> traffic_seen_at_;
  std::string error_;

  RoadBehaviour road_;
  int cars_ahead_ = 0;
  Corridor passing_corridor_ = Corridor::kWholeRoad;
  bool was_blocked_ = false;
  bool has_backed_up_ = false;
  /// Where the thing that is being passed begins, and the way driven since pulling out.
  double passed_at_m_ = 0.0;
  Arcs trail_;
  /// Where the road was found closed.
  double blocked_at_m_ = 0.0;

  std::optional<PathFollower> backing_;
  std::optional<FreeDriver> free_driver_;
  std::optional<ZoneVisit> visit_;
  std::vector<NodeId> skipped_;
};

}  // namespace fourway::autonomy
