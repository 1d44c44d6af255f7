#pragma once

#include "autonomy/planner/zone/free_driver.h"

namespace fourway::autonomy {

/// Gets the car to one waypoint of a zone. A spot that is taken or cannot be reached is waited for
/// and then given up; an exit is tried for as long as it takes.
class ZoneVisit {
 public:
  explicit ZoneVisit(NodeId target) : target_(target) {}

  /// `kFailed` means that the spot was given up.
  Progress drive(const Situation& situation, Controls& controls);

  [[nodiscard]] FreePlan plan() const { return driver_ ? driver_->plan() : FreePlan{}; }
  void hash_into(Hasher& hasher) const { hasher.add(target_, driver_, waited_ticks_); }

 private:
  void watch_spot(const Situation& situation);
  void watch_exit(const Situation& situation);
  [[nodiscard]] FreeTask make_task(const Situation& situation) const;

  NodeId target_;
  std::optional<FreeDriver> driver_;
  /// Where to park; absent while the spot is taken, and then the car goes to wait in front of it.
  std::optional<Pose> spot_;
  /// Where the map had the exit when the driver was last given it.
  std::optional<Pose> exit_;
  bool has_looked_ = false;
  bool has_arrived_ = false;
  bool is_waiting_ = false;
  Tick waited_ticks_ = 0;
  Tick retry_at_ = 0;
  int failures_ = 0;
};

}  // namespace fourway::autonomy
