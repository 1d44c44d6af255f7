#include "autonomy/planner/speed_governor.h"

namespace fourway::autonomy {
namespace {

/// The last of a stop is driven at a steady crawl, since a speed that fell with the distance would
/// never arrive.
constexpr double kCrawlMps = 0.4;
constexpr double kArrivedM = 0.15;
/// A car at rest does not set off again for less than this.
constexpr double kWorthMovingM = 0.2;
constexpr double kAtRestMps = 0.05;
/// Braking is fed forward from this far under the allowed speed, so that the slow brake is in time.
constexpr double kAnticipationS = 0.35;
constexpr double kBrakeDelayS = 0.3;
constexpr double kShortestBrakingM = 0.3;
constexpr double kHardestMps2 = 8.0;
/// How briskly a gap that has got too short is opened again.
constexpr double kGapGainPerS = 0.4;
/// It opens fast enough at this much under the other's speed, or this fraction of it if that is
/// more.
constexpr double kDropBackMps = 3.5;
constexpr double kDropBackFraction = 0.35;

}  // namespace

void SpeedGovernor::limit(double speed_mps, Reason reason) {
  if (speed_mps < allowed_mps_) {
    allowed_mps_ = std::max(speed_mps, 0.0);
    reason_ = reason;
  }
}

double SpeedGovernor::approach_speed_mps(double speed_mps, double distance_m) const {
  const double reacting_mps = profile_->deceleration_mps2 * profile_->reaction_s;
  return std::sqrt(square(speed_mps + reacting_mps) +
                   2.0 * profile_->deceleration_mps2 * std::max(distance_m, 0.0)) -
         reacting_mps;
}

void SpeedGovernor::approach(double allowed_mps, double closing_mps, double shed_m2ps2,
                             double distance_m, Reason reason) {
  limit(allowed_mps, reason);
  const double deceleration_mps2 = profile_->deceleration_mps2;
  const double lead_mps = deceleration_mps2 * kAnticipationS;
  const double engaged = std::clamp((speed_mps_ - allowed_mps + lead_mps) / lead_mps, 0.0, 1.0);
  if (engaged == 0.0 || shed_m2ps2 <= 0.0) return;
  const double planned_mps2 =
      deceleration_mps2 * closing_mps / (allowed_mps + deceleration_mps2 * profile_->reaction_s);
  const double needed_mps2 =
      shed_m2ps2 / (2.0 * std::max(distance_m - closing_mps * kBrakeDelayS, kShortestBrakingM));
  const double braking_mps2 = std::max(std::min(planned_mps2, deceleration_mps2), needed_mps2);
  acceleration_mps2_ =
      std::min(acceleration_mps2_, -engaged * std::min(braking_mps2, kHardestMps2));
}

void SpeedGovernor::slow_to(double speed_mps, double distance_m, Reason reason) {
  if (speed_mps >= allowed_mps_ && speed_mps >= speed_mps_) return;
  const double allowed_mps = approach_speed_mps(speed_mps, distance_m);
  // A bend that is already here, and a little tighter than thought, is no reason to stamp on the
  // brake.
  constexpr double kLeastBendM = 4.0;
  const double share = std::clamp(
      (speed_mps_ - speed_mps) / (profile_->deceleration_mps2 * profile_->reaction_s), 0.0, 1.0);
  approach(allowed_mps, share * speed_mps_, square(speed_mps_) - square(speed_mps),
           std::max(distance_m, kLeastBendM + speed_mps_), reason);
}

void SpeedGovernor::stop_within(double distance_m, Reason reason) {
  const bool has_arrived = distance_m < (speed_mps_ < kAtRestMps ? kWorthMovingM : kArrivedM);
  const double allowed_mps =
      has_arrived ? 0.0 : std::max(approach_speed_mps(0.0, distance_m), kCrawlMps);
  if (allowed_mps == kCrawlMps && speed_mps_ <= kCrawlMps) {
    limit(allowed_mps, reason);
  } else {
    approach(allowed_mps, speed_mps_, square(speed_mps_), distance_m, reason);
  }
}

void SpeedGovernor::follow(double spare_m, double its_mps, Reason reason) {
  const double most_back_mps =
      std::max(kDropBackFraction * its_mps, std::min(kDropBackMps, its_mps));
  const double allowed_mps = std::min(approach_speed_mps(its_mps, spare_m),
                                      its_mps + std::max(kGapGainPerS * spare_m, -most_back_mps));
  const double closing_mps = std::max(speed_mps_ - its_mps, 0.0);
  // Much of the wanted gap is a cushion, which braking may use up.
  constexpr double kCushionM = 4.0;
  approach(allowed_mps < kCrawlMps ? 0.0 : allowed_mps, closing_mps, square(closing_mps),
           spare_m + kCushionM, reason);
}

void SpeedGovernor::halt_within(double distance_m, Reason reason) {
  halt(reason);
  acceleration_mps2_ = std::min(
      acceleration_mps2_, -square(speed_mps_) / (2.0 * std::max(distance_m, kShortestBrakingM)));
}

void SpeedGovernor::brake_hard(Reason reason) {
  allowed_mps_ = 0.0;
  acceleration_mps2_ = -kFullBrakeMps2;
  reason_ = reason;
}

void SpeedGovernor::apply_to(Setpoint& setpoint) const {
  setpoint.speed_mps = allowed_mps_;
  setpoint.acceleration_mps2 = acceleration_mps2_;
}

}  // namespace fourway::autonomy
