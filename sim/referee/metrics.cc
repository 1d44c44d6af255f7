#include "sim/referee/metrics.h"

#include <algorithm>
#include <utility>

#include "sim/body/contact.h"

namespace fourway::sim {
namespace {

constexpr double kHorizonS = 6.0;
constexpr double kDrivingMps = 1.0;
constexpr double kOnCentreM = 0.3;

}  // namespace

void Metrics::absorb(const Metrics& other) {
  for (const MetricInfo& metric : kMetrics) {
    double& value = this->*metric.value;
    const bool is_least = Metrics{}.*metric.value == kInfinity;
    value = is_least ? std::min(value, other.*metric.value) : std::max(value, other.*metric.value);
  }
}

void Meter::measure_centring(const Scene& scene, const LaneLocation& where) {
  if (scene.car.speed_mps < kDrivingMps || !where.is_on_road()) return;
  const Lane& lane = where.path().lane_at(where.front_axle_m());
  if (lane.left_marking == Marking::kUnstated && lane.right_marking == Marking::kUnstated) return;
  ++painted_ticks_;
  if (std::abs(where.left_m()) > kOnCentreM) ++off_centre_ticks_;
  metrics_.off_centre_percent = 100.0 * to_seconds(off_centre_ticks_) / to_seconds(painted_ticks_);
}

void Meter::measure(const Scene& scene, const LaneLocation& where) {
  measure_centring(scene, where);
  constexpr double kWindowS = kWindowTicks * kTickS;
  // A run may start at speed.
  if (!std::exchange(has_begun_, true)) speeds_mps_.fill(std::abs(scene.car.speed_mps));
  std::shift_left(speeds_mps_.begin(), speeds_mps_.end(), 1);
  speeds_mps_.back() = std::abs(scene.car.speed_mps);
  const double before_mps2 = (speeds_mps_[kWindowTicks] - speeds_mps_.front()) / kWindowS;
  const double now_mps2 = (speeds_mps_.back() - speeds_mps_[kWindowTicks]) / kWindowS;
  metrics_.absorb({kInfinity, kInfinity, -now_mps2, std::abs(now_mps2 - before_mps2) / kWindowS});
  for (const Braking& other : scene.braking)
    metrics_.absorb({kInfinity, kInfinity, 0.0, 0.0, other.deceleration_mps2});
  for (const Body& other : scene.others) {
    double& gap_m = metrics_.least_gap_m;
    double& time_s = metrics_.least_time_to_collision_s;
    if (axis_gap_m(scene.car.footprint, other.footprint) < gap_m)
      gap_m = std::min(gap_m, clearance_m(scene.car.footprint, other.footprint));
    time_s = std::min(time_s, time_to_collision_s(scene.car, other, std::min(time_s, kHorizonS)));
  }
}

}  // namespace fourway::sim
