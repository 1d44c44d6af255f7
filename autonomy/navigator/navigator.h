#pragma once

#include <string>
#include <variant>
#include "autonomy/navigator/progress_watchdog.h"
#include "autonomy/navigator/road_machine.h"
#include "autonomy/navigator/running_clock.h"
#include "autonomy/planner/zone/zone_visit.h"

namespace fourway::autonomy {

/// AnnieWAY's hierarchical state machine: it chooses the goal, and what to try when the car is
/// getting nowhere.
///
/// navigator.cc holds the outer machine, free_states.cc the states that leave the lanes, and
/// recovery_states.cc the last resorts. The states on lanes are a `RoadMachine`.
class Navigator {
 public:
  /// What the navigator reads, and the commander, which it may ask for another route.
  struct Inputs {
    const Briefing* briefing = nullptr;
    const Perception* perception = nullptr;
    const WorldModel* model = nullptr;
    const Predictions* predictions = nullptr;
    Commander* commander = nullptr;
    hal::RunSwitch run_switch = hal::RunSwitch::kPause;
    /// The most that the state of the devices allows. At 0 the car pauses.
    double safe_speed_mps = 0.0;
    Tick now = 0;
    const LightAhead* light = nullptr;
  };

  Setpoint step(const Inputs& inputs, RoadMachine& road);

  [[nodiscard]] Mode mode() const { return mode_; }
  [[nodiscard]] State state() const { return name_; }
  [[nodiscard]] bool is_on_lanes() const { return std::holds_alternative<OnLanes>(state_); }
  [[nodiscard]] Reason reason() const { return reason_; }
  /// Why it is in `Mode::kError`.
  [[nodiscard]] const std::string& error() const { return error_; }
  /// Without a task while the car keeps to lanes.
  [[nodiscard]] FreePlan free_plan() const;
  /// The parking spots that were given up.
  [[nodiscard]] const std::vector<NodeId>& skipped() const { return skipped_; }

  void hash_into(Hasher& hasher) const;

 private:
  struct Init {
    Tick since;
  };
  struct OnLanes {};
  struct UTurn {
    std::optional<FreeDriver> driver{};
    /// Set once a try has failed.
    std::optional<Tick> failed_at{};
  };
  struct InZone {
    std::optional<ZoneVisit> visit{};
  };
  /// Escape, BackOnTrack and GlobalRecovery differ only in where they make for.
  struct CrossCountry {
    FreeDriver driver;
  };
  struct Replan {};
  using AnyState = std::variant<Init, OnLanes, UTurn, InZone, CrossCountry, Replan>;
  struct Next {
    State name;
    AnyState state;
  };
  using Step = std::optional<Next>;

  void choose_mode(const Inputs& inputs);
  void go(Next next);
  void run(Cycle& cycle, RoadMachine& road);
  void halt(Cycle& cycle, RoadMachine& road);
  [[nodiscard]] Next start_over() const { return {State::kInit, Init{clock_.now()}}; }
  Next resume_lanes(Cycle& cycle, RoadMachine& road) const;
  [[nodiscard]] Next depart(const Cycle& cycle, Departure departure) const;
  Step watch_progress(Cycle& cycle);

  Step drive(Init& init, Cycle& cycle, RoadMachine& road) const;
  Step drive(OnLanes& on_lanes, Cycle& cycle, RoadMachine& road) const;
  Step drive(UTurn& turn, Cycle& cycle, RoadMachine& road) const;
  Step drive(InZone& zone, Cycle& cycle, RoadMachine& road);
  Step drive(CrossCountry& way, Cycle& cycle, RoadMachine& road) const;
  Step drive(Replan& replan, Cycle& cycle, RoadMachine& road);

  Mode mode_ = Mode::kPause;
  State name_ = State::kInit;
  AnyState state_{Init{0}};
  Reason reason_ = Reason::kPaused;
  bool was_overruled_ = false;
  bool was_blocked_ = false;
  RunningClock clock_;
  /// Where the car came to rest in a pause.
  std::optional<Pose> paused_at_;
  ProgressWatchdog progress_;
  std::optional<Tick> traffic_seen_at_;
  std::string error_;
  std::vector<NodeId> skipped_;
};

}  // namespace fourway::autonomy
