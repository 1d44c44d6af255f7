#pragma once

#include "autonomy/art2007/road_behaviour.h"
#include "autonomy/art2007/scan_observers.h"
#include "autonomy/navigator/reversing.h"

namespace fourway::autonomy::art2007 {

/// The paper's observers and its behaviours on lanes.
///
/// road_states.cc holds the paper's own states, and abort_states.cc the giving up of a change of
/// lane or a pass.
class RoadStates final : public RoadMachine {
 public:
  /// Once for each sweep.
  void observe(const Briefing& briefing, const Perception& perception, const RoutePlan& route,
               Tick now);

  void start(autonomy::Cycle& outer) override;
  std::optional<Departure> drive(autonomy::Cycle& outer) override;
  void keep_lane(autonomy::Cycle& outer) override;
  [[nodiscard]] State state() const override { return state_; }
  [[nodiscard]] Obstruction obstruction(const autonomy::Cycle& outer) const override;
  [[nodiscard]] bool is_clear_to_turn(const autonomy::Cycle& outer) const override {
    return observations_.adjacent(opposite(outer.situation.map().drive_on)).is_clear;
  }

  [[nodiscard]] const Observations& observations() const { return observations_; }
  [[nodiscard]] const ScanObservers& lane_trackers() const { return observers_; }
  [[nodiscard]] const Intent& intent() const { return road_.intent(); }

  void hash_into(Hasher& hasher) const {
    hasher.add(state_, entered_, timer_start_, road_, observations_);
  }

 private:
  struct Cycle {
    autonomy::Cycle& outer;
    Situation situation;
    Controls& controls;
    std::optional<Departure> departure{};
  };

  [[nodiscard]] Situation situation_of(const autonomy::Cycle& outer) const {
    return {outer.situation, &observations_};
  }
  void run(Cycle& cycle);
  void go(State next);
  [[nodiscard]] bool has_lasted(double seconds) const {
    return running_ticks_ - entered_ >= to_ticks(seconds);
  }

  void follow(Cycle& cycle);
  void wait_stop(Cycle& cycle);
  void wait_cross(Cycle& cycle);
  void wait_pass(Cycle& cycle);
  void back_up(Cycle& cycle);
  void pass(Cycle& cycle);
  void evade(Cycle& cycle);
  void block(Cycle& cycle);
  void abort(Cycle& cycle);
  void retreat(Cycle& cycle);

  void try_edging_round(Cycle& cycle);
  void handle_obstruction(Cycle& cycle);
  bool begin_escape(Cycle& cycle);
  void begin_pass(Corridor corridor);
  bool try_putting_off_change(Cycle& cycle);
  bool try_aborting_change(Cycle& cycle);
  /// Gives the pass up if it has become unsafe, and returns the corridor to drive in.
  Corridor watch_pass(Cycle& cycle);

  ScanObservers observers_;
  Observations observations_;
  RoadBehaviour road_;
  State state_ = State::kFollow;
  Tick running_ticks_ = 0;
  Tick entered_ = 0;
  /// When the condition that the present state is timing began.
  Tick timer_start_ = 0;
  int cars_ahead_ = 0;
  Corridor passing_corridor_ = Corridor::kWholeRoad;
  bool was_blocked_ = false;
  bool has_backed_up_ = false;
  /// Where the thing that is being passed begins, and the way driven since pulling out.
  double passed_at_m_ = 0.0;
  Arcs trail_;
  /// Where the road was found closed.
  double blocked_at_m_ = 0.0;
  std::optional<Reversing> backing_;
};

}  // namespace fourway::autonomy::art2007
