#pragma once

#include "sim/openscenario/cast.h"

namespace fourway::sim::openscenario {

/// A value on its way to a target.
class Transition {
 public:
  Transition() = default;
  /// `mean_mps` turns a distance into a time. Without it, the transition goes by distance.
  Transition(const Dynamics& dynamics, double from, double to, std::optional<double> mean_mps);

  /// Makes it last longer, if it would change faster than this.
  void limit_rate(double to, double most_rate);
  void step(double speed_mps) { done_ += is_by_distance_ ? std::abs(speed_mps) * kTickS : kTickS; }
  [[nodiscard]] bool is_done() const;
  /// The target may move meanwhile.
  [[nodiscard]] double value(double to) const;

 private:
  Dynamics::Curve curve_ = Dynamics::Curve::kStep;
  double from_ = 0.0;
  /// In seconds or metres.
  double span_ = 0.0;
  double done_ = 0.0;
  bool is_by_distance_ = false;
};

/// One action, under way for one of its actors.
struct Task {
  enum class Stage : std::uint8_t { kFree, kWaiting, kRamp, kSteady };

  PartId part{};
  EntityId entity{};
  /// An entity has at most one task for each of these.
  bool sets_speed = false;
  bool steers = false;

  Transition transition{};
  double target = 0.0;
  /// Of a synchronization, and the goals that it was given at its start.
  Stage stage = Stage::kFree;
  Spot goal{};
  Spot masters_goal{};
  /// Its rate of change of speed, or across the road.
  double rate = 0.0;
  /// When it began. A trajectory then keeps its own clock here.
  double time_s = 0.0;
  bool backs = false;
  /// Whether it has moved its entity in this tick.
  bool has_moved = false;
};

// Each `begin` sets a task up, and each `step` does one tick of it. Both return whether it is done.

bool begin(const action::Speed& action, Task& task, Cast& cast);
bool step(const action::Speed& action, Task& task, Cast& cast);
bool begin(const action::KeepDistance& action, Task& task, Cast& cast);
bool step(const action::KeepDistance& action, Task& task, Cast& cast);
bool begin(const action::Synchronize& action, Task& task, Cast& cast);
bool step(const action::Synchronize& action, Task& task, Cast& cast);

bool begin(const action::ChangeLane& action, Task& task, Cast& cast);
bool step(const action::ChangeLane& action, Task& task, Cast& cast);
bool begin(const action::Offset& action, Task& task, Cast& cast);
bool step(const action::Offset& action, Task& task, Cast& cast);
bool begin(const action::Follow& action, Task& task, Cast& cast);
bool step(const action::Follow& action, Task& task, Cast& cast);

/// Leaves an entity to follow the lane that it is in, once nothing steers it.
void let_go(EntityId entity, Cast& cast);

}  // namespace fourway::sim::openscenario
