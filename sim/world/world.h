#pragma once

#include <memory>
#include <span>
#include <vector>

#include "sim/faults/fault_injector.h"
#include "sim/scenario/intervention.h"
#include "sim/traffic/traffic.h"
#include "sim/vehicle/simulated_gate.h"
#include "sim/world/edits.h"
#include "sim/world/script.h"
#include "sim/world/stage.h"
#include "sim/world/story_player.h"

namespace fourway::sim {

/// The fraction of its travel from which a robot's brake lights its lamps.
inline constexpr double kLitBrake = 0.03;

/// A car that a stack drives.
struct Robot {
  BodyId id;
  Car car;
  SensorSuite sensors;
  FaultInjector faults;
  /// Absent from the emulator's car, whose gate is at the far end of the wires.
  std::optional<SimulatedGate> gate;
  /// What its stack was last given, and what last reached its actuators.
  hal::SensorFrame frame;
  hal::Command command;
  /// While a person has the wheel, the stack is told to pause and its commands go nowhere.
  std::optional<HandControls> hand;
  /// Another robot is taken off the course once its run is over.
  bool has_left = false;
  Level level{};
};

/// The truth. It is a value: a copy is a snapshot, and carries on exactly as the original would.
class World {
 public:
  /// `sensors` are our car's.
  explicit World(std::shared_ptr<const Stage> stage, SensorChoice sensors = {});
  // These are defaulted in the source file, because they take long to compile.
  World(const World& other);
  World(World&& other) noexcept;
  World& operator=(const World& other);
  World& operator=(World&& other) noexcept;
  ~World();

  /// Robots have the first ids, and ours is 0.
  static constexpr BodyId kOurId{0};

  /// What a robot's devices deliver in this tick. Call it once a tick.
  const hal::SensorFrame& sense(BodyId id = kOurId);
  /// It goes through the robot's safety gate.
  void command(const hal::Command& command, BodyId id = kOurId);
  /// For a car whose commands have been through a gate already.
  void remove_our_gate() { ours().gate.reset(); }
  void retire(BodyId robot);
  /// Advances everything by one tick.
  void step();
  /// The same, with what reaches each robot's actuators given, whatever its gate or a hand would
  /// do.
  void step_with(std::span<const hal::Command> commands);
  /// Returns whether it had any effect.
  bool intervene(const Intervention& intervention);
  /// Carries on with a scenario from `with_additions`, exactly as if the world had started with it.
  /// What was added must be latecomers that are not due yet, and events that could not have started
  /// yet. Call it only once.
  void extend(std::shared_ptr<const Scenario> longer);

  [[nodiscard]] const Stage& stage() const { return *stage_; }
  [[nodiscard]] const Scenario& scenario() const { return *scenario_; }
  [[nodiscard]] Tick tick() const { return tick_; }
  [[nodiscard]] const Robot& robot(BodyId id = kOurId) const { return robots_[index_of(id)]; }
  /// What `sense` last gave.
  [[nodiscard]] const hal::SensorFrame& frame() const { return robot().frame; }
  [[nodiscard]] const Traffic& traffic() const { return traffic_; }
  [[nodiscard]] hal::RunSwitch run_switch() const { return run_switch_; }
  /// Our car first, then the other robots, the other actors, a story's entities, then the
  /// obstacles.
  [[nodiscard]] std::span<const Body> bodies() const { return bodies_; }

  [[nodiscard]] std::span<const Body> obstacles() const { return obstacles_; }
  [[nodiscard]] const std::vector<const ObstaclePlan*>& obstacle_plans() const {
    return obstacle_plans_;
  }
  [[nodiscard]] const Script& script() const { return script_; }
  /// Null unless an OpenSCENARIO file is played.
  [[nodiscard]] const StoryPlayer* story() const { return story_ ? &*story_ : nullptr; }
  /// While a story moves our car, the stack is told to pause and its commands go nowhere.
  [[nodiscard]] bool is_ours_scripted() const {
    return story_ && !story_->performance().is_ego_driven();
  }

  /// Null if there is none.
  [[nodiscard]] const Body* find_body(BodyId id) const;
  [[nodiscard]] std::vector<const Body*> bodies_of(Who who) const;
  [[nodiscard]] const Edits<ObstaclePlan>& obstacle_edits() const { return obstacle_edits_; }
  [[nodiscard]] const Edits<CarPlan>& car_edits() const { return car_edits_; }
  /// Each car that has appeared so far, and the id that it got.
  [[nodiscard]] const std::vector<std::pair<const CarPlan*, BodyId>>& cast() const { return cast_; }

 private:
  Robot& ours() { return robots_.front(); }
  bool carry_out(const intervention::SetSwitch& set);
  bool carry_out(const intervention::SetFault& set);
  bool carry_out(const intervention::Drop& drop);
  bool carry_out(const intervention::Move& move);
  bool carry_out(const intervention::Remove& remove);
  bool carry_out(const intervention::Drive& drive);
  bool carry_out(const intervention::LetGo& let_go);
  [[nodiscard]] bool is_under_a_car(const Body& obstacle) const;
  void erase_obstacle(std::size_t index);
  void move_ours();
  void agree_with(StoryPlayer& story);
  void act(const Action& action);
  void start_manoeuvre(const Action& action);
  void replace_leavers();
  void expect(std::span<const ObstaclePlan> obstacles, std::span<const CarPlan> cars);
  void admit_latecomers();
  void admit_waiting();
  void list_bodies();

  std::shared_ptr<const Stage> stage_;
  /// The stage's, unless it has been extended.
  std::shared_ptr<const Scenario> scenario_;
  Tick tick_ = 0;
  hal::RunSwitch run_switch_ = hal::RunSwitch::kRun;
  std::vector<Robot> robots_;
  Traffic traffic_;
  Script script_;
  std::optional<StoryPlayer> story_;
  std::vector<Body> obstacles_;
  std::vector<const ObstaclePlan*> obstacle_plans_;
  Edits<ObstaclePlan> obstacle_edits_;
  Edits<CarPlan> car_edits_;
  std::vector<std::pair<const CarPlan*, BodyId>> cast_;
  /// Plans that are due to appear, and will as soon as their place is free.
  std::vector<const ObstaclePlan*> waiting_obstacles_;
  std::vector<const CarPlan*> waiting_cars_;
  /// Latecomers that are not due yet.
  std::vector<const ObstaclePlan*> late_obstacles_;
  std::vector<const CarPlan*> late_cars_;
  std::uint32_t next_id_;
  std::vector<Body> bodies_;
};

}  // namespace fourway::sim
