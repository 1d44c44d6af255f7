#include "autonomy/planner/zone/skeleton_driver.h"

#include "autonomy/planner/bends.h"
#include "autonomy/planner/safety.h"
#include "autonomy/planner/zone/align_with_spot.h"
#include "autonomy/planner/zone/free_space.h"
#include "autonomy/planner/zone/moving_cars.h"

namespace fourway::autonomy {
namespace {

constexpr double kLeastSafetyRadiusM = 2.0;
constexpr double kAimMarginM = 2.0;
/// The zone planner brings the bumper to this far before the entry, where aligning takes over.
constexpr double kApproachM = 7.0;
constexpr double kApproachReachedM = 3.0;
constexpr double kTooFarToAlignM = 16.0;
constexpr double kAlignMps = 0.5;
constexpr double kPullInMps = 0.8;
/// The car is down to this speed when its aim is this far off.
constexpr double kTurningMps = 0.8;
constexpr double kTurningRad = radians(40.0);
/// The wheels are turned by this much curvature for each radian that the aim is off.
constexpr double kAimGainPerM = 0.4;
constexpr double kLeastStrokeM = 1.5;

constexpr double kWayAheadM = 7.0;
constexpr double kWayMarginM = 0.7;
constexpr double kNoWayM = 0.9;
constexpr double kBackOffM = 4.0;
constexpr int kMostBackOffs = 30;
constexpr int kMostBlockedPullIns = 1;
constexpr Tick kLostTicks = to_ticks(5.0);
constexpr Tick kLongestTaskTicks = to_ticks(420.0);
/// Pulling in must leave the car this near to the goal's line, or it backs out and tries again.
constexpr double kSquareM = 0.5;
constexpr double kSquareRad = 0.2;

/// Keeps the car from running far on wheels that point the wrong way.
void wait_for_steering(const Situation& situation, Controls& controls) {
  constexpr double kLateRad = radians(10.0);
  if (steering_lag_rad(situation, controls.curvature_per_m) > kLateRad)
    controls.speed.limit(situation.odometry().is_at_rest() ? 0.0 : kAlignMps, Reason::kSteering);
}

}  // namespace

Vec2 SkeletonDriver::approach_point(const CarBody& body) const {
  return task_.goal.ahead(body.front_bumper_m - task_.lead_in_m - kApproachM);
}

bool SkeletonDriver::has_way(const Situation& situation, Controls& controls) const {
  const double sign = controls.gear == hal::Gear::kReverse ? -1.0 : 1.0;
  const double free_m =
      free_distance_m(situation, controls.curvature_per_m, sign * kWayAheadM, kWayMarginM);
  if (free_m < kWayAheadM)
    controls.speed.stop_within(free_m - kNoWayM / 2.0 - situation.driver().speed.halting_m,
                               Reason::kObstacle);
  const PathFollower ahead(situation.odometry().pose,
                           {{sign * kWayAheadM, controls.curvature_per_m}}, false);
  if (find_meeting(situation, ahead.ahead())) {
    controls.speed.halt(Reason::kTraffic);
    return true;
  }
  return free_m > kNoWayM + situation.driver().speed.halting_m ||
         !situation.odometry().is_at_rest();
}

void SkeletonDriver::back_off(const Situation& situation, double curvature_per_m) {
  ++back_offs_;
  const double lock = kPlannedLockFraction * clamp_to_lock(situation, curvature_per_m);
  for (const double tried : {lock, 0.0, -lock}) {
    const double free_m =
        free_distance_m(situation, tried, -kBackOffM - kNoWayM, kWayMarginM) - kNoWayM;
    if (free_m > kNoWayM) {
      move_.emplace(situation.odometry().pose, Arcs{{-free_m, tried}}, false);
      return;
    }
  }
}

void SkeletonDriver::travel(const Situation& situation, Controls& controls) {
  const Pose& pose = situation.odometry().pose;
  const Vec2 bumper = situation.body().bumper(pose);
  const Vec2 goal = approach_point(situation.body());
  if (situation.perception->has_new_sweep()) {
    const Skeleton skeleton = skeleton_for(task_, situation.grid());
    aim_ = skeleton.aim_point(situation.body().front_axle(pose), goal, kAimMarginM);
  }
  // The approach point may be out of reach, or within the turning circle; near is then good enough.
  const Vec2 to_goal = pose.to_local(goal);
  if (distance(bumper, goal) < kApproachReachedM ||
      (norm(to_goal) < kApproachM && to_goal.x < situation.body().front_bumper_m)) {
    phase_ = Phase::kAlign;
    is_reversing_ = false;
    shifted_at_ = pose.ahead(-kLeastStrokeM);
  }
  lost_ticks_ = aim_ ? 0 : lost_ticks_ + 1;
  if (!aim_) {
    controls.speed.halt(Reason::kPlanning);
    return;
  }
  const double bearing_rad = heading_of(pose.to_local(*aim_));
  controls.curvature_per_m = clamp_to_lock(situation, kAimGainPerM * bearing_rad);
  controls.speed.limit(
      mix(task_.speed_limit_mps, kTurningMps, std::min(std::abs(bearing_rad) / kTurningRad, 1.0)),
      Reason::kManoeuvre);
  controls.speed.slow_to(kTurningMps, distance(bumper, goal) - kApproachReachedM,
                         Reason::kManoeuvre);
  wait_for_steering(situation, controls);
  if (!has_way(situation, controls)) {
    // Reversing with the wheels the other way swings the nose towards the side that has room.
    const double tightest = situation.briefing->vehicle.tightest_curvature_per_m();
    const double left_m = free_distance_m(situation, tightest, kWayAheadM, 2.0 * kWayMarginM);
    const double right_m = free_distance_m(situation, -tightest, kWayAheadM, 2.0 * kWayMarginM);
    constexpr double kClearlyAsideRad = radians(20.0);
    const bool swings_left = std::abs(bearing_rad) > kClearlyAsideRad || left_m == right_m
                                 ? bearing_rad > 0.0
                                 : left_m > right_m;
    back_off(situation, swings_left ? -tightest : tightest);
  }
}

void SkeletonDriver::align(const Situation& situation, Controls& controls) {
  const Pose& pose = situation.odometry().pose;
  const CarBody& body = situation.body();
  const Pose bumper = pose.advanced(body.front_bumper_m);
  const Pose entry = task_.goal.advanced(body.front_bumper_m - task_.lead_in_m);
  const std::optional<AlignMove> move = align_with_spot(bumper, entry);
  if (distance(bumper.position, entry.position) > kTooFarToAlignM) phase_ = Phase::kTravel;
  if (!move || std::abs(angle_between(pose.direction, entry.direction)) < kSquareRad) {
    const double before_m = std::max(-task_.goal.to_local(pose.position).x, 0.0);
    pulling_in_.emplace(task_.goal.advanced(-before_m), Arcs{{before_m, 0.0}}, task_.rolls_on);
    phase_ = Phase::kPullIn;
    controls.speed.limit(kAlignMps, Reason::kManoeuvre);
    return;
  }
  // The rules flip at the edges of their quadrants, and each flip costs a shift.
  if (move->is_reverse != is_reversing_ && distance(pose.position, shifted_at_) >= kLeastStrokeM) {
    is_reversing_ = move->is_reverse;
    shifted_at_ = pose.position;
  }
  controls.gear = is_reversing_ ? hal::Gear::kReverse : hal::Gear::kDrive;
  controls.curvature_per_m =
      clamp_to_lock(situation, move->yaw_rate_radps / (is_reversing_ ? -kAlignMps : kAlignMps));
  controls.speed.limit(kAlignMps, Reason::kManoeuvre);
  wait_for_steering(situation, controls);
  if (has_way(situation, controls)) return;
  if (is_reversing_) {
    is_reversing_ = false;
    shifted_at_ = pose.position;
    ++back_offs_;
  } else {
    back_off(situation, -std::copysign(1.0, angle_between(pose.direction, entry.direction)));
  }
}

bool SkeletonDriver::pull_in(const Situation& situation, Controls& controls) {
  const bool has_arrived =
      pulling_in_ &&
      pulling_in_->drive(situation, std::min(kPullInMps, task_.speed_limit_mps), controls);
  const Pose error = task_.goal.to_local(situation.odometry().pose);
  const bool is_square =
      std::abs(error.position.y) < kSquareM && std::abs(error.heading_rad()) < kSquareRad;
  if (has_arrived && (is_square || task_.kind != FreeTask::Kind::kPark)) return true;
  // In a spot the car is meant to come near things, so only the safety check's margin applies.
  constexpr double kSpotMarginM = 0.5;
  const double ahead_m = std::clamp(-error.position.x, 0.0, kNoWayM * 2.0);
  const bool is_blocked =
      free_distance_m(situation, controls.curvature_per_m, ahead_m, kSpotMarginM) < ahead_m;
  if (is_blocked) controls.speed.halt(Reason::kObstacle);
  if ((has_arrived || is_blocked) && situation.odometry().is_at_rest()) {
    ++back_offs_;
    blocked_pull_ins_ += is_blocked ? 1 : 0;
    const Pose from = task_.goal.advanced(error.position.x);
    const double back_m = std::max(error.position.x + task_.lead_in_m + kApproachM, kBackOffM);
    move_.emplace(from, Arcs{{-back_m, 0.0}}, false);
    phase_ = Phase::kAlign;
    is_reversing_ = false;
  }
  return false;
}

Progress SkeletonDriver::drive(const Situation& situation, Controls& controls) {
  if (phase_ == Phase::kStarting) {
    if (task_.back_out_m > 0.0)
      move_.emplace(situation.odometry().pose, Arcs{{-task_.back_out_m - kBackOffM / 2.0, 0.0}},
                    false);
    phase_ = Phase::kTravel;
  }
  if (back_offs_ > kMostBackOffs || blocked_pull_ins_ > kMostBlockedPullIns ||
      lost_ticks_ > kLostTicks || ++ticks_ > kLongestTaskTicks)
    return Progress::kFailed;
  if (move_) {
    const bool is_done = move_->drive(situation, kPullInMps, controls);
    if (is_done || !has_way(situation, controls)) move_.reset();
  } else if (phase_ == Phase::kTravel) {
    travel(situation, controls);
  } else if (phase_ == Phase::kAlign) {
    align(situation, controls);
  } else if (pull_in(situation, controls)) {
    return Progress::kDone;
  }
  return Progress::kUnderWay;
}

FreePlan SkeletonDriver::plan() const {
  FreePlan plan{&task_, {}, phase_ == Phase::kTravel ? aim_ : std::nullopt};
  if (const auto& follower = move_ ? move_ : pulling_in_) plan.path = follower->ahead();
  return plan;
}

Skeleton skeleton_for(const FreeTask& task, const FusionGrid& grid) {
  return {task.region, obstacles_for(task, grid), kLeastSafetyRadiusM};
}

}  // namespace fourway::autonomy
