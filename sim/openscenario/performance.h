#pragma once

#include <deque>

#include "sim/openscenario/task.h"

namespace fourway::sim::openscenario {

/// A story as it is played. It is a value, like the world that holds it.
///
/// In each tick the triggers are tested on the state as it stands, the actions that are under way
/// do one step, and whoever they have not moved follows a lane.
class Performance {
 public:
  /// Carries out the initial actions. With `is_scripted`, no driver ever gets the ego.
  Performance(const Story& story, bool is_scripted);

  void step();
  /// Where a driver has taken the ego in the tick just done: its reference point, and its speed.
  void drive_ego(const Pose& pose, double speed_mps);
  /// Tests the storyboard's own trigger, once everyone has moved.
  void finish_tick();

  [[nodiscard]] const Cast& cast() const { return cast_; }
  [[nodiscard]] bool is_ego_driven() const { return is_ego_driven_; }
  /// Whether the story has handed the ego over, even if the run is scripted and has no driver.
  [[nodiscard]] bool is_ego_offered() const { return is_ego_offered_; }
  /// Whether an action has put the ego somewhere in the tick just done.
  [[nodiscard]] bool was_ego_moved() const { return was_ego_moved_; }
  [[nodiscard]] const Overrides& overrides() const { return overrides_; }
  [[nodiscard]] bool has_ended() const { return has_ended_; }

  void hash_into(Hasher& hasher) const;

 private:
  struct PartState {
    Phase phase = Phase::kStandby;
    int runs = 0;
    /// For each kind of transition, how many there have been, and the tick of the last.
    std::array<std::pair<int, Tick>, 4> transitions{};
    std::vector<EntityId> triggered_by{};
  };
  struct Memory {
    std::optional<bool> last;
    int transitions_seen = 0;
    /// The changes of its value that its delay still holds back.
    std::deque<std::pair<Tick, bool>> delayed;
    bool value = false;
  };

  // In triggers.cc.
  bool fires(const Trigger& trigger, std::vector<EntityId>* by);
  bool test(ConditionId id, std::vector<EntityId>& by);
  bool is_true(const Condition& condition, Memory& memory, std::vector<EntityId>& by) const;

  // In life_cycle.cc.
  void direct(PartId id);
  void try_to_start(PartId id);
  void start(PartId id);
  void stop(PartId id);
  void end_if_done(PartId id);
  void pass(PartId id, Phase transition, Phase phase);

  void start_action(PartId id);
  template <typename Kind>
  void start_task(const Kind& action, Task task);
  void put(EntityId entity, const Spot& spot);
  void carry_out(const Action& action, PartId id, EntityId entity);
  void set_value(const action::SetValue& action);
  /// Ends the tasks that pass a test.
  template <typename Test>
  void drop_tasks(Test test);
  void step_tasks(bool steers);
  void note_motion(EntityId id, const Actor& before);

  const Story* story_;
  Cast cast_;
  Tick now_ = 0;
  IdVector<PartId, PartState> parts_;
  IdVector<ConditionId, Memory> memories_;
  std::map<std::string, std::string, std::less<>> values_;
  std::vector<Task> tasks_;
  /// Those that a task has moved in this tick.
  std::vector<EntityId> moved_;
  Overrides overrides_;
  bool is_scripted_;
  bool is_ego_offered_ = false;
  bool is_ego_driven_ = false;
  bool was_ego_moved_ = false;
  bool has_ended_ = false;
};

}  // namespace fourway::sim::openscenario
