#pragma once

#include "autonomy/planner/zone/path_follower.h"
#include "autonomy/planner/zone/skeleton.h"

namespace fourway::autonomy {

/// The skeleton that the paper's driver would steer by.
Skeleton skeleton_for(const FreeTask& task, const FusionGrid& grid);

/// Carries out a task as the paper does, with no model of the car: it aims along the skeleton until
/// the goal is near, aligns with it, and pulls straight in. When its way is blocked it backs off.
class SkeletonDriver {
 public:
  explicit SkeletonDriver(FreeTask task) : task_(std::move(task)) {}

  Progress drive(const Situation& situation, Controls& controls);
  void aim_at(const FreeTask& moved) { task_.take_places_of(moved); }
  [[nodiscard]] FreePlan plan() const;

  void hash_into(Hasher& hasher) const { hasher.add(phase_, aim_, back_offs_); }

 private:
  enum class Phase : std::uint8_t { kStarting, kTravel, kAlign, kPullIn };

  [[nodiscard]] Vec2 approach_point(const CarBody& body) const;
  void travel(const Situation& situation, Controls& controls);
  void align(const Situation& situation, Controls& controls);
  bool pull_in(const Situation& situation, Controls& controls);
  /// Slows for what is in the way, and returns false if the car has come to rest against it.
  bool has_way(const Situation& situation, Controls& controls) const;
  void back_off(const Situation& situation, double curvature_per_m);

  FreeTask task_;
  Phase phase_ = Phase::kStarting;
  std::optional<Vec2> aim_;
  /// A short move that is seen through before anything else is thought about.
  std::optional<PathFollower> move_;
  std::optional<PathFollower> pulling_in_;
  /// Where the car last changed between forwards and reverse while aligning.
  Vec2 shifted_at_;
  bool is_reversing_ = false;
  int back_offs_ = 0;
  int blocked_pull_ins_ = 0;
  Tick lost_ticks_ = 0;
  Tick ticks_ = 0;
};

}  // namespace fourway::autonomy
