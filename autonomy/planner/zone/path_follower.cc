#include "autonomy/planner/zone/path_follower.h"

#include "autonomy/planner/bends.h"

namespace fourway::autonomy {
namespace {

constexpr double kStepM = 0.2;
/// A change of curvature is spread over this many points before it and after it.
constexpr std::size_t kBlendPoints = 4;
constexpr double kBlendM = 2.0 * kBlendPoints * kStepM;
constexpr double kSlowestMps = 0.35;
/// Errors die away over this distance, and this time as well.
constexpr double kSettleM = 1.6;
constexpr double kSettleS = 0.9;
constexpr double kDamping = 1.8;
/// A car at rest waits until its wheels are this near to where they should be; a moving one crawls.
constexpr double kWheelsSetRad = radians(3.0);
constexpr double kWheelsLateRad = radians(9.0);
constexpr double kStrokeDoneM = 0.25;
constexpr double kRollOnM = 0.8;
constexpr double kRollOnMps = 1.5;
constexpr double kLookAheadM = 15.0;

}  // namespace

PathFollower::PathFollower(const Pose& start, const Arcs& arcs, bool rolls_on)
    : rolls_on_(rolls_on) {
  Pose pose = start;
  double along_m = 0.0;
  for (const Arc& arc : arcs) {
    if (points_.empty() || points_.back().is_reverse != arc.is_reverse()) {
      points_.push_back({pose, arc.curvature_per_m, along_m, arc.is_reverse()});
    }
    const int steps = static_cast<int>(std::ceil(std::abs(arc.length_m) / kStepM));
    for (int step = 1; step <= steps; ++step) {
      const double share = static_cast<double>(step) / steps;
      points_.push_back({pose.along_arc(share * arc.length_m, arc.curvature_per_m),
                         arc.curvature_per_m, along_m + share * std::abs(arc.length_m),
                         arc.is_reverse()});
    }
    pose = points_.back().pose;
    along_m = points_.back().along_m;
  }
  if (points_.empty()) points_.push_back({start});
}

std::size_t PathFollower::end_of_stroke() const {
  std::size_t last = next_;
  while (last + 1 < points_.size() && points_[last + 1].is_reverse == points_[next_].is_reverse)
    ++last;
  return last;
}

double PathFollower::curvature_near(std::size_t point, std::size_t last) const {
  // The window shrinks towards the stroke's ends, where the wheels are set with the car standing.
  const std::size_t reach = std::min({kBlendPoints, point - stroke_start_, last - point});
  double sum = 0.0;
  for (std::size_t i = point - reach; i <= point + reach; ++i) sum += points_[i].curvature_per_m;
  return sum / static_cast<double>(2 * reach + 1);
}

double PathFollower::steer(const Situation& situation, std::size_t last) const {
  const Odometry& odometry = situation.odometry();
  const Point& here = points_[next_];
  const Pose pose = pose_without_slip(situation.briefing->vehicle, odometry);
  const Pose error =
      here.pose.along_arc(here.pose.to_local(pose.position).x, here.curvature_per_m).to_local(pose);
  const double settle_m = kSettleM + kSettleS * std::abs(odometry.speed_mps);
  const double heading_term =
      (here.is_reverse ? -1.0 : 1.0) * kDamping * error.heading_rad() / settle_m;
  const double offset_term = std::clamp(error.position.y, -settle_m, settle_m) / square(settle_m);
  return clamp_to_lock(
      situation, curvature_near(std::min(next_ + 1, last), last) - heading_term - offset_term);
}

void PathFollower::pace(const Situation& situation, std::size_t last,
                        SpeedGovernor& governor) const {
  const double rate_per_s =
      situation.odometry().handling.steering_rate_radps(situation.briefing->vehicle) /
      situation.body().wheelbase_m;
  const double lateral_mps2 = situation.driver().speed.lateral_mps2;
  for (std::size_t i = next_;
       i <= last && points_[i].along_m < points_[next_].along_m + kLookAheadM; ++i) {
    const double change =
        std::abs(points_[std::min(i + kBlendPoints, last)].curvature_per_m -
                 points_[i - std::min(kBlendPoints, i - stroke_start_)].curvature_per_m);
    constexpr double kStraight = 1e-6;
    const double ceiling_mps =
        std::min(rate_per_s * kBlendM / (change + kStraight),
                 std::sqrt(lateral_mps2 / (std::abs(points_[i].curvature_per_m) + kStraight)));
    governor.slow_to(std::max(ceiling_mps, kSlowestMps),
                     points_[i].along_m - points_[next_].along_m, Reason::kSteering);
  }
}

bool PathFollower::drive(const Situation& situation, double speed_limit_mps, Controls& controls) {
  const Odometry& odometry = situation.odometry();
  const std::size_t last = end_of_stroke();
  const double sign = points_[next_].is_reverse ? -1.0 : 1.0;
  const auto past_m = [&](std::size_t point) {
    return sign * points_[point].pose.to_local(odometry.pose.position).x;
  };
  while (next_ < last && past_m(next_) > kStepM / 2.0) ++next_;
  const double remaining_m = points_[last].along_m - points_[next_].along_m - past_m(next_);
  const bool is_final = last + 1 == points_.size();
  const bool rolls_on = is_final && rolls_on_ && sign > 0.0;

  controls.gear = sign < 0.0 ? hal::Gear::kReverse : hal::Gear::kDrive;
  controls.curvature_per_m = steer(situation, last);
  controls.speed.limit(sign < 0.0 ? std::min(speed_limit_mps, situation.driver().speed.reverse_mps)
                                  : speed_limit_mps,
                       Reason::kManoeuvre);
  pace(situation, last, controls.speed);
  if (rolls_on) {
    controls.speed.slow_to(kRollOnMps, remaining_m, Reason::kManoeuvre);
  } else {
    controls.speed.stop_within(remaining_m - situation.driver().speed.halting_m,
                               Reason::kManoeuvre);
  }
  const double late_rad = steering_lag_rad(situation, controls.curvature_per_m);
  if (odometry.is_at_rest() && late_rad > kWheelsSetRad) controls.speed.halt(Reason::kSteering);
  if (late_rad > kWheelsLateRad) controls.speed.limit(kSlowestMps, Reason::kSteering);

  if (rolls_on) return remaining_m < kRollOnM;
  if (!odometry.is_at_rest() || remaining_m > kStrokeDoneM + situation.driver().speed.halting_m)
    return false;
  controls.speed.halt(Reason::kManoeuvre);
  if (!is_final) next_ = stroke_start_ = last + 1;
  return is_final;
}

}  // namespace fourway::autonomy
