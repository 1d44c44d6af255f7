#pragma once

#include "autonomy/planner/zone/hybrid_a_star.h"
#include "autonomy/planner/zone/path_follower.h"

namespace fourway::autonomy {

/// Carries out a task by planning a path, following it, and checking it against each new sweep.
class PlannedDriver {
 public:
  explicit PlannedDriver(FreeTask task) : task_(std::move(task)) {}

  Progress drive(const Situation& situation, Controls& controls);
  /// Takes another task's goal and region, and plans for them without stopping.
  void aim_at(const FreeTask& moved) {
    task_.take_places_of(moved);
    wants_plan_ = true;
  }
  [[nodiscard]] FreePlan plan() const {
    FreePlan plan{&task_, {}, {}};
    if (follower_) plan.path = follower_->ahead();
    return plan;
  }

  void hash_into(Hasher& hasher) const {
    hasher.add(tier_, search_ ? search_->expansions() : -1,
               follower_ ? follower_->ahead().size() : 0);
  }

 private:
  void plan_again_at_rest();
  void start_planning(const Situation& situation);
  /// Returns false when every clearance has been tried in vain.
  bool keep_planning(const Situation& situation);
  void adopt(const Situation& situation, Arcs arcs);
  /// How far along the path something is now too close, if anything is.
  [[nodiscard]] std::optional<double> obstruction_m(const Situation& situation,
                                                    const PathFollower& follower) const;
  void give_way(const Situation& situation, const PathFollower& follower, Controls& controls);

  FreeTask task_;
  /// Where the car was when it began to back out, until it has.
  std::optional<Pose> backing_from_;
  bool has_started_ = false;
  /// Which of the clearances, from generous to tight, is being planned with or was.
  std::size_t tier_ = 0;
  std::size_t followed_tier_ = 0;
  std::shared_ptr<const FreeSpace> space_;
  std::optional<HybridAStar> search_;
  /// What comes before the part that is searched for.
  Pose plan_start_;
  Arcs first_arcs_;
  std::optional<PathFollower> follower_;
  /// The free space as it was when the path being followed was planned.
  std::shared_ptr<const FreeSpace> planned_space_;
  std::vector<Vec2> oncoming_;
  Tick may_swerve_at_ = 0;
  bool wants_plan_ = true;
  int plans_ = 0;
  Tick halted_ticks_ = 0;
};

}  // namespace fourway::autonomy
