#include "autonomy/planner/road/sweep.h"

#include "autonomy/pilot/steering_law.h"
#include "autonomy/planner/bends.h"

namespace fourway::autonomy {
namespace {

/// Further on than this, errors have died away and the front axle is simply drawn along the line.
constexpr double kSteeredM = 24.0;
constexpr int kStepsPerRow = 2;
constexpr double kSlowestMps = 1.0;
constexpr double kMeasuredGapM = 2.6;
/// A person can be hidden from the lidar by something this tall.
constexpr double kScreenTopM = 1.8;
/// The car may come this fraction of the least clearance from a thing before it counts as blocked.
constexpr double kLeastGapFraction = 0.55;
constexpr double kSettingOutGapFraction = 0.85;
constexpr double kCloserRatio = 0.85;

/// A car without slip whose steering turns at a limited rate, driven by the pilot's own law.
class ModelCar {
 public:
  ModelCar(const Problem& problem, const OffsetLine& line)
      : pose(problem.model->own.pose),
        problem_(&problem),
        guide_{&problem.route->path, &line},
        curvature_per_m_(problem.body().curvature_per_m(problem.model->own.actuators.steering_rad)),
        speed_mps_(problem.speed_mps()) {}

  /// Drives on until the front axle is abreast of a row, and returns the speed that its steering
  /// allowed.
  double drive_to(const Row& row, double station_m, double ceiling_mps) {
    const Problem& problem = *problem_;
    const hal::VehicleProfile& vehicle = problem.briefing->vehicle;
    const double tightest = vehicle.tightest_curvature_per_m();
    const double rate_per_ms =
        problem.model->own.handling.steering_rate_radps(vehicle) / vehicle.body.wheelbase_m;
    const double slowest_mps = std::sqrt(
        positive_part(square(problem.speed_mps()) - 2.0 * problem.driver().speed.deceleration_mps2 *
                                                        (station_m - problem.here_m())));
    double steering_mps = kInfinity;
    for (int steps = kStepsPerRow; steps > 0; --steps) {
      const double left_m =
          std::clamp(-row.pose.to_local(vehicle.body.front_axle(pose)).x, 0.0, 2.0 * kRowM);
      const double step_m = left_m / steps;
      const double before_mps = std::min(speed_mps_, ceiling_mps);
      speed_mps_ = std::min(
          ceiling_mps,
          std::sqrt(square(speed_mps_) + 2.0 * problem.acceleration_mps2(speed_mps_) * step_m));
      const double wanted =
          std::clamp(steer_along(*problem.briefing, guide_, pose, station_m - left_m, speed_mps_),
                     -tightest, tightest);
      steering_mps = std::min(steering_mps,
                              catching_up_mps(std::abs(wanted - curvature_per_m_) / rate_per_ms));
      speed_mps_ = std::min(speed_mps_, std::max(steering_mps, slowest_mps));
      const double step_s = step_m / std::max(mix(before_mps, speed_mps_, 0.5), kSlowestMps);
      curvature_per_m_ = approach(curvature_per_m_, wanted, rate_per_ms * step_s);
      pose = pose.along_arc(step_m, curvature_per_m_);
    }
    return steering_mps;
  }

  Pose pose;

 private:
  const Problem* problem_;
  Guide guide_;
  double curvature_per_m_;
  double speed_mps_;
};

void roll_out(const Problem& problem, const Reference& reference, const OffsetLine& line,
              std::span<const double> speeds_mps, Sweep& sweep) {
  const CarBody& body = problem.body();
  ModelCar car(problem, line);
  sweep.bodies.push_back(body.footprint(car.pose));
  sweep.stations_m.push_back(problem.here_m());
  sweep.steering_mps.assign(reference.size() - reference.here(), kInfinity);
  for (std::size_t row = reference.here() + 1; row < reference.size(); ++row) {
    const double station_m = reference.station_m(row);
    if (station_m > problem.here_m() + kSteeredM) {
      car.pose =
          body.drawn_to(car.pose, reference[row].pose.to_world(Vec2{0.0, line.at(station_m)}));
    } else {
      sweep.steering_mps[row - reference.here()] =
          car.drive_to(reference[row], station_m, speeds_mps[row]);
    }
    sweep.bodies.push_back(body.footprint(car.pose));
    sweep.stations_m.push_back(station_m);
  }
}

void measure_gaps(const Problem& problem, const Reference& reference, const OffsetLine& line,
                  RoadUse use, bool is_setting_out, Sweep& sweep) {
  sweep.gaps_m.assign(sweep.bodies.size(), kMeasuredGapM);
  sweep.screen_gaps_m = sweep.parked_gaps_m = sweep.gaps_m;
  const auto body_at = [&](double station_m) {
    return std::max(reference.row_at(station_m), reference.here()) - reference.here();
  };
  for (const Fixture& fixture : reference.fixtures()) {
    if (std::abs(fixture.left_m - line.at(fixture.station_m)) >
        problem.body().width_m / 2.0 + kMeasuredGapM)
      continue;
    // The car can always drive away from what it is already near.
    const double blocked_m =
        std::min((is_setting_out ? kSettingOutGapFraction : kLeastGapFraction) *
                     least_clearance_m(problem, use, fixture),
                 kCloserRatio * sweep.bodies.front().distance_m(fixture.source->point));
    for (std::size_t i = body_at(fixture.station_m - problem.body().front_overhang_m());
         i <= body_at(fixture.station_m + problem.tail_m()); ++i) {
      const double gap_m = sweep.bodies[i].distance_m(fixture.source->point);
      if (gap_m < blocked_m) {
        sweep.blocker = blocker_at(reference, fixture);
        return;
      }
      sweep.gaps_m[i] = std::min(sweep.gaps_m[i], gap_m);
      if (fixture.source->top_m > kScreenTopM && fixture.source->kind != ObjectClass::kPerson)
        sweep.screen_gaps_m[i] = std::min(sweep.screen_gaps_m[i], gap_m);
      if (fixture.source->kind == ObjectClass::kVehicle && !fixture.source->has_driven)
        sweep.parked_gaps_m[i] = std::min(sweep.parked_gaps_m[i], gap_m);
    }
  }
}

}  // namespace

Box Sweep::body_at(double station_m) const {
  const auto after = static_cast<std::size_t>(
      std::upper_bound(stations_m.begin(), stations_m.end(), station_m) - stations_m.begin());
  if (after == 0 || after == bodies.size()) return after == 0 ? bodies.front() : bodies.back();
  const double fraction =
      (station_m - stations_m[after - 1]) / (stations_m[after] - stations_m[after - 1]);
  Box body = bodies[after - 1];
  body.centre = {mix(body.centre.position, bodies[after].centre.position, fraction),
                 unit(mix(body.centre.direction, bodies[after].centre.direction, fraction))};
  return body;
}

Sweep sweep_along(const Problem& problem, const Reference& reference, const OffsetLine& line,
                  std::span<const double> speeds_mps, RoadUse use, bool is_setting_out) {
  Sweep sweep;
  sweep.bodies.reserve(reference.size());
  roll_out(problem, reference, line, speeds_mps, sweep);
  measure_gaps(problem, reference, line, use, is_setting_out, sweep);
  return sweep;
}

}  // namespace fourway::autonomy
