#pragma once

#include <variant>

#include "autonomy/planner/zone/planned_driver.h"
#include "autonomy/planner/zone/skeleton_driver.h"

namespace fourway::autonomy {

/// Carries out a task with the planner that the driver profile chooses.
class FreeDriver {
 public:
  FreeDriver(const DriverProfile& profile, FreeTask task)
      : driver_(choose(profile, std::move(task))) {}

  Progress drive(const Situation& situation, Controls& controls) {
    return std::visit([&](auto& driver) { return driver.drive(situation, controls); }, driver_);
  }
  void aim_at(const FreeTask& moved) {
    std::visit([&](auto& driver) { driver.aim_at(moved); }, driver_);
  }
  [[nodiscard]] FreePlan plan() const {
    return std::visit([](const auto& driver) { return driver.plan(); }, driver_);
  }
  void hash_into(Hasher& hasher) const {
    std::visit([&](const auto& driver) { driver.hash_into(hasher); }, driver_);
  }

 private:
  using Driver = std::variant<PlannedDriver, SkeletonDriver>;

  static Driver choose(const DriverProfile& profile, FreeTask task) {
    // A road is too narrow to have a skeleton, so a U-turn always follows a path.
    if (profile.strategies.zone_planner == DriverProfile::ZonePlanner::kSkeleton &&
        task.kind != FreeTask::Kind::kUTurn) {
      return SkeletonDriver(std::move(task));
    }
    return PlannedDriver(std::move(task));
  }

  Driver driver_;
};

}  // namespace fourway::autonomy
