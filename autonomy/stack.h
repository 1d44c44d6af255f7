#pragma once

#include <string>
#include <variant>

#include "autonomy/art2007/road_states.h"
#include "autonomy/mapping/believed_map.h"
#include "autonomy/navigator/navigator.h"
#include "autonomy/navigator/road_navigator.h"
#include "autonomy/perception/health.h"
#include "autonomy/pilot/pilot.h"

namespace fourway::autonomy {

/// The whole self-driving stack: a pure function of its briefing, its state and each sensor frame.
/// It is a value, so a copy is a snapshot.
class Stack {
 public:
  explicit Stack(std::shared_ptr<const Briefing> briefing);
  // These are the usual ones, but long to compile, so they are compiled once.
  Stack(const Stack& other);
  Stack(Stack&& other) noexcept;
  Stack& operator=(const Stack& other);
  Stack& operator=(Stack&& other) noexcept;
  ~Stack();

  /// One cycle.
  hal::Command step(const hal::SensorFrame& frame) {
    decide(frame);
    return go_ahead();
  }

  /// The first half of a cycle, for another driver to cut in: as far as its own place and route, as
  /// far as the tracks and then perhaps the predictions, or all the way to `setpoint`.
  void locate(const hal::SensorFrame& frame);
  void perceive(const hal::SensorFrame& frame);
  void understand();
  void decide(const hal::SensorFrame& frame);
  /// The second half: what it has decided, or what another has.
  hal::Command go_ahead();
  hal::Command obey(const Setpoint& setpoint);
  hal::Command obey(const hal::Command& command);

  // The read-only view.
  [[nodiscard]] const Briefing& briefing() const { return *briefing_; }
  /// Perception's places, the route and the plans are all on this one.
  [[nodiscard]] const BelievedMap& believed() const { return believed_; }
  [[nodiscard]] const Perception& perception() const { return perception_; }
  [[nodiscard]] const Health& health() const { return health_; }
  /// These two are empty unless the default driver is driving, or `understand` is called.
  [[nodiscard]] const WorldModel& model() const { return model_; }
  [[nodiscard]] const Predictions& predictions() const { return predictions_; }
  /// The states on lanes. The profile chooses which of these two is not null.
  [[nodiscard]] const RoadNavigator* road() const { return std::get_if<RoadNavigator>(&road_); }
  [[nodiscard]] const art2007::RoadStates* paper_road() const {
    return std::get_if<art2007::RoadStates>(&road_);
  }
  [[nodiscard]] const Commander& commander() const { return commander_; }
  [[nodiscard]] const LightAhead& light_ahead() const { return light_ahead_; }
  [[nodiscard]] const Navigator& navigator() const { return navigator_; }
  [[nodiscard]] const Setpoint& setpoint() const { return setpoint_; }
  [[nodiscard]] const Pilot& pilot() const { return pilot_; }
  [[nodiscard]] const hal::Command& command() const { return command_; }
  [[nodiscard]] bool obeys_another() const { return obeys_another_; }

 private:
  void take_in(const hal::SensorFrame& frame);
  void correct_map();
  void keep_up_with_another();
  void understand_sweep();

  std::shared_ptr<const Briefing> briefing_;
  BelievedMap believed_;
  Tick now_ = 0;
  Perception perception_;
  Health health_;
  WorldModel model_;
  Predictions predictions_;
  std::variant<RoadNavigator, art2007::RoadStates> road_;
  Commander commander_;
  LightAhead light_ahead_;
  Navigator navigator_;
  Setpoint setpoint_;
  Pilot pilot_;
  hal::Command command_;
  bool obeys_another_ = false;
};

/// One plain sentence on what holds the car's speed where it is.
std::string explain(const Stack& stack);

}  // namespace fourway::autonomy
