#pragma once

#include "tools/search/trial.h"
#include "tools/session/progress_clock.h"

namespace fourway::tools {

/// Follows a run from some moment on, and measures how near it comes to failing.
class Watch {
 public:
  /// With `is_invented`, the latecomers must keep to what is physically possible.
  Watch(const Session& session, bool is_invented);

  /// Call after each step.
  void note(const Session& session);
  /// Whether nothing can be learnt from going on.
  [[nodiscard]] bool has_given_up() const { return ending_.has_value(); }
  /// Whether the car has stood for so long that it may never go on.
  [[nodiscard]] bool is_waiting() const;
  /// Fills in what came of it.
  void conclude(const Session& session, Trial& trial) const;

 private:
  void measure(const sim::World& world);

  bool is_invented_;
  Tick first_tick_;
  double first_odometer_m_;
  std::size_t first_violation_;
  ProgressClock clock_;
  Tick longest_wait_ = 0;
  double least_gap_m_;
  double least_time_to_collision_s_;
  /// Set if it ends the run before the referee does.
  std::optional<Finding> ending_;
};

}  // namespace fourway::tools
