#include "autonomy/planner/zone/planned_driver.h"

#include <utility>

#include "autonomy/planner/zone/moving_cars.h"
#include "autonomy/planner/zone/shuffle_turn.h"
#include "autonomy/planner/zone/tasks.h"

namespace fourway::autonomy {
namespace {

struct Tier {
  /// Added to the profile's side clearance.
  double extra_clearance_m;
  int most_expansions;
};
/// With room for errors of tracking; just legal; and merely safe, as the last resort.
constexpr std::array<Tier, 3> kTiers{{{0.2, 2500}, {0.03, 6000}, {-0.6, 6000}}};
/// A path is given up when it has lost this much of the clearance that it was planned with.
constexpr double kToleranceM = 0.15;
constexpr double kLeastClearanceM = 0.4;

constexpr int kEffortPerCycle = 24'000;
constexpr int kMostPlans = 60;
constexpr double kCheckAheadM = 30.0;
constexpr std::size_t kPointsPerCheck = 3;
/// A new plan takes over this far along the old one, so that the car need not stop for it.
constexpr double kHandOverS = 1.0;
constexpr double kStandOffM = 2.0;
constexpr double kOffPathM = 0.8;
constexpr Tick kHaltedTicks = to_ticks(6.0);
/// An oncoming car may change its course, so a way round it is planned again this often.
constexpr Tick kSwerveEveryTicks = to_ticks(2.5);

double clearance_of(const Situation& situation, std::size_t tier) {
  return std::max(situation.driver().spacing.side_clearance_m + kTiers[tier].extra_clearance_m,
                  kLeastClearanceM);
}

}  // namespace

void PlannedDriver::plan_again_at_rest() {
  follower_.reset();
  space_.reset();
  wants_plan_ = true;
}

void PlannedDriver::start_planning(const Situation& situation) {
  const Odometry& odometry = situation.odometry();
  plan_start_ = odometry.pose;
  first_arcs_.clear();
  if (backing_from_) {
    const double remaining_m = task_.back_out_m + backing_from_->to_local(odometry.pose.position).x;
    if (remaining_m > kOffPathM &&
        situation.grid().clearance_m(situation.body().footprint(plan_start_.advanced(-remaining_m)),
                                     1.0) >= 1.0) {
      first_arcs_.push_back({-remaining_m, 0.0});
    } else {
      backing_from_.reset();
    }
  } else if (!odometry.is_at_rest()) {
    first_arcs_.push_back({odometry.speed_mps * kHandOverS,
                           situation.body().curvature_per_m(odometry.actuators.steering_rad)});
    if (!stands_clear(situation, end_of(plan_start_, first_arcs_))) return plan_again_at_rest();
  }
  FreeTask task = task_;
  task.keep_off.insert(task.keep_off.end(), oncoming_.begin(), oncoming_.end());
  // Wherever the car is, it is allowed to be.
  const auto corners = situation.body().footprint(odometry.pose).grown(kCellM).corners();
  task.region.emplace_back(corners.begin(), corners.end());
  space_ = std::make_shared<const FreeSpace>(situation.body(), task.region,
                                             obstacles_for(task, situation.grid()));
  search_.reset();
  tier_ = 0;
  wants_plan_ = false;
  ++plans_;
}

void PlannedDriver::adopt(const Situation& situation, Arcs arcs) {
  arcs.insert(arcs.begin(), first_arcs_.begin(), first_arcs_.end());
  if (task_.lead_in_m > 0.0) arcs.push_back({task_.lead_in_m, 0.0});
  follower_.emplace(plan_start_, arcs, task_.rolls_on);
  followed_tier_ = tier_;
  planned_space_ = std::exchange(space_, nullptr);
  search_.reset();
  if (distance(plan_start_.position, situation.odometry().pose.position) > kCheckAheadM)
    wants_plan_ = true;
}

bool PlannedDriver::keep_planning(const Situation& situation) {
  const double curvature_per_m =
      kPlannedLockFraction * situation.briefing->vehicle.tightest_curvature_per_m();
  const Pose start = end_of(plan_start_, first_arcs_);
  const double clearance_m = clearance_of(situation, tier_);
  Progress progress = Progress::kUnderWay;
  if (situation.driver().strategies.zone_planner == DriverProfile::ZonePlanner::kSkeleton) {
    const std::optional<Arcs> arcs =
        plan_shuffle_turn(*space_, start, task_.goal, curvature_per_m, clearance_m);
    progress = arcs ? Progress::kDone : Progress::kFailed;
    if (arcs) adopt(situation, *arcs);
  } else if (!search_) {
    const Odometry& odometry = situation.odometry();
    const Arc standing{odometry.actuators.gear == hal::Gear::kReverse ? -1.0 : 1.0,
                       situation.body().curvature_per_m(odometry.actuators.steering_rad)};
    search_.emplace(space_,
                    HybridAStar::Problem{start, first_arcs_.empty() ? standing : first_arcs_.back(),
                                         task_.goal.advanced(-task_.lead_in_m), curvature_per_m,
                                         clearance_m, kTiers[tier_].most_expansions});
  } else {
    progress = search_->advance(kEffortPerCycle);
    if (progress == Progress::kDone) adopt(situation, search_->path());
  }
  if (progress != Progress::kFailed) return true;
  search_.reset();
  // A plan that failed on the move, or round a car that will soon be gone, is tried again at rest.
  if ((!first_arcs_.empty() && !backing_from_) || !oncoming_.empty()) {
    oncoming_.clear();
    plan_again_at_rest();
    return true;
  }
  return ++tier_ < kTiers.size();
}

std::optional<double> PlannedDriver::obstruction_m(const Situation& situation,
                                                   const PathFollower& follower) const {
  const std::span<const PathFollower::Point> ahead = follower.ahead();
  const double wanted_m = clearance_of(situation, followed_tier_) - kToleranceM;
  for (std::size_t i = 0;
       i < ahead.size() && ahead[i].along_m < ahead.front().along_m + kCheckAheadM;
       i += kPointsPerCheck) {
    const double clearance_m = situation.grid().clearance_m(
        situation.body().footprint(ahead[i].pose), wanted_m + kToleranceM);
    if (clearance_m < wanted_m &&
        clearance_m < planned_space_->clearance_m(ahead[i].pose) - kToleranceM) {
      return ahead[i].along_m - ahead.front().along_m;
    }
  }
  return std::nullopt;
}

void PlannedDriver::give_way(const Situation& situation, const PathFollower& follower,
                             Controls& controls) {
  const std::optional<Meeting> meeting = find_meeting(situation, follower.ahead());
  if (!meeting) return;
  controls.speed.stop_within(meeting->along_m - kStandOffM, Reason::kTraffic);
  halted_ticks_ = 0;
  if (meeting->is_head_on && situation.now >= may_swerve_at_ && !space_ &&
      task_.kind != FreeTask::Kind::kUTurn) {
    may_swerve_at_ = situation.now + kSwerveEveryTicks;
    oncoming_ = keep_to_side_of(*meeting->track, situation.map().drive_on,
                                situation.odometry().pose.position);
    wants_plan_ = !oncoming_.empty();
  }
}

Progress PlannedDriver::drive(const Situation& situation, Controls& controls) {
  const Odometry& odometry = situation.odometry();
  if (!std::exchange(has_started_, true) && task_.back_out_m > 0.0) backing_from_ = odometry.pose;
  if (plans_ > kMostPlans) return Progress::kFailed;
  // To bound the work, one cycle builds the map of free space or searches it, but never both.
  if (wants_plan_ && (follower_ || odometry.is_at_rest())) {
    start_planning(situation);
  } else if (space_ && !keep_planning(situation)) {
    return Progress::kFailed;
  }
  if (!follower_) {
    controls.speed.halt(Reason::kPlanning);
    controls.gear =
        odometry.actuators.gear == hal::Gear::kReverse ? hal::Gear::kReverse : hal::Gear::kDrive;
    return Progress::kUnderWay;
  }

  const bool has_arrived = follower_->drive(situation, task_.speed_limit_mps, controls);
  if (has_arrived) return Progress::kDone;
  if (backing_from_ && !follower_->ahead().front().is_reverse) backing_from_.reset();
  halted_ticks_ = odometry.is_at_rest() ? halted_ticks_ + 1 : 0;
  give_way(situation, *follower_, controls);
  const std::optional<double> obstructed_m = obstruction_m(situation, *follower_);
  if (obstructed_m) controls.speed.stop_within(*obstructed_m - kStandOffM / 2.0, Reason::kObstacle);
  if (space_) {
    const double travelled_m = distance(plan_start_.position, odometry.pose.position);
    const double may_travel_m = first_arcs_.empty() ? 0.0 : std::abs(first_arcs_.front().length_m);
    if (travelled_m > may_travel_m + kOffPathM) {
      // The car has overrun the place where the new plan was to take over.
      plan_again_at_rest();
    } else if (first_arcs_.empty()) {
      controls.speed.halt(Reason::kPlanning);
    }
  } else if (obstructed_m || halted_ticks_ > kHaltedTicks ||
             distance(follower_->ahead().front().pose.position, odometry.pose.position) >
                 kOffPathM) {
    wants_plan_ = true;
    halted_ticks_ = 0;
  }
  return Progress::kUnderWay;
}

}  // namespace fourway::autonomy
