#include "autonomy/planner/zone/zone_visit.h"

#include "autonomy/planner/zone/tasks.h"

namespace fourway::autonomy {
namespace {

constexpr Tick kLookEveryTicks = to_ticks(0.5);
/// Parking means standing there for a moment.
constexpr Tick kParkedTicks = to_ticks(1.0);
constexpr Tick kRetryTicks = to_ticks(2.0);
constexpr Tick kPatienceTicks = to_ticks(15.0);
constexpr int kFailuresToGiveUpSpot = 3;
/// The spot is planned for afresh when it has moved this much, unless the car is nearly in it.
constexpr double kSpotMovedM = 0.08;
constexpr double kCommittedM = 5.0;
/// So is an exit, once the map has been corrected this much to its side. Close to it a new plan may
/// mean backing up, which is worth while only for more than the gate forgives.
constexpr double kExitMovedM = 0.15;
constexpr double kCloseToExitM = 12.0;
constexpr double kGateForgivesM = 0.6;
/// Far enough back for whoever is in the spot to reverse out.
constexpr double kWaitBackM = 11.0;
/// After this many failures to reach an exit, the perimeter stops being a bound.
constexpr int kFailuresToLeaveBounds = 3;
/// The road is then joined up to this far beyond the exit, with this much of it free before that.
constexpr int kBeyondGateM = 15;
constexpr double kSwingInM = 4.0;

/// Something may stand in the gate itself, so the goal is the first free place beyond it.
void go_round_gate(const Situation& situation, FreeTask& task) {
  int beyond_m = 0;
  while (beyond_m < kBeyondGateM &&
         !stands_clear(situation, task.goal.advanced(beyond_m - kSwingInM)))
    ++beyond_m;
  task.goal = task.goal.advanced(beyond_m);
  const std::array<Vec2, 4> corners = situation.body().footprint(task.goal).corners();
  task.region.emplace_back(corners.begin(), corners.end());
  task.region = {widened_region(task.region)};
}

}  // namespace

void ZoneVisit::watch_spot(const Situation& situation) {
  if (has_looked_ && situation.now % kLookEveryTicks != 0) return;
  has_looked_ = true;
  const std::optional<Pose> spot = refine_spot(situation, situation.map().nodes[target_]);
  bool has_changed = spot.has_value() != spot_.has_value();
  if (spot && spot_) {
    has_changed = distance(spot->position, spot_->position) > kSpotMovedM &&
                  distance(situation.odometry().pose.position, spot_->position) > kCommittedM;
  }
  if (!has_changed) return;
  spot_ = spot;
  driver_.reset();
  is_waiting_ = false;
}

void ZoneVisit::watch_exit(const Situation& situation) {
  const Pose& exit = situation.map().nodes[target_].pose;
  const bool is_close =
      distance(situation.odometry().pose.position, exit.position) <= kCloseToExitM;
  if (!driver_ || !exit_) {
    exit_ = exit;
  } else if (situation.now % kLookEveryTicks == 0 &&
             std::abs(exit_->to_local(exit.position).y) >
                 (is_close ? kGateForgivesM : kExitMovedM)) {
    exit_ = exit;
    driver_->aim_at(make_task(situation));
  }
}

FreeTask ZoneVisit::make_task(const Situation& situation) const {
  FreeTask task = zone_task(situation, target_);
  if (task.kind != FreeTask::Kind::kPark) {
    if (failures_ >= kFailuresToLeaveBounds) go_round_gate(situation, task);
  } else if (spot_) {
    task.goal = *spot_;
    // A narrow aisle may have no room for the whole of the straight run in.
    task.lead_in_m /= 1 + failures_ * failures_;
  } else {
    task.kind = FreeTask::Kind::kTravel;
    task.goal = task.goal.advanced(-kWaitBackM);
    task.lead_in_m = 0.0;
  }
  return task;
}

Progress ZoneVisit::drive(const Situation& situation, Controls& controls) {
  if (has_arrived_) {
    controls.speed.halt(Reason::kManoeuvre);
    return ++waited_ticks_ > kParkedTicks ? Progress::kDone : Progress::kUnderWay;
  }
  const bool is_spot = situation.map().nodes[target_].kind == NodeKind::kSpot;
  if (is_spot) {
    watch_spot(situation);
  } else {
    watch_exit(situation);
  }
  if (is_waiting_) {
    controls.speed.halt(Reason::kSpotTaken);
    return ++waited_ticks_ > kPatienceTicks ? Progress::kFailed : Progress::kUnderWay;
  }
  if (situation.now < retry_at_) {
    controls.speed.halt(Reason::kNoRoute);
    return Progress::kUnderWay;
  }
  if (!driver_) driver_.emplace(situation.driver(), make_task(situation));
  const Progress progress = driver_->drive(situation, controls);
  if (progress == Progress::kUnderWay) return progress;
  driver_.reset();
  is_waiting_ = is_spot && !spot_;
  if (progress == Progress::kDone && !is_waiting_) {
    has_arrived_ = true;
    waited_ticks_ = 0;
    return is_spot ? Progress::kUnderWay : Progress::kDone;
  }
  controls.speed.halt(Reason::kNoRoute);
  if (is_waiting_) return Progress::kUnderWay;
  retry_at_ = situation.now + kRetryTicks;
  return ++failures_ >= kFailuresToGiveUpSpot && is_spot ? Progress::kFailed : Progress::kUnderWay;
}

}  // namespace fourway::autonomy
