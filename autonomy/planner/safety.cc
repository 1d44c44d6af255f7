#include "autonomy/planner/safety.h"

#include "autonomy/planner/braking.h"

namespace fourway::autonomy {
namespace {

constexpr double kMarginM = 0.3;
constexpr double kStepM = 0.4;
/// A brake takes this long to bite, and then gives at least this much, unless its profile is worse.
constexpr double kFullBiteS = 0.65;
constexpr double kBrakingMps2 = 5.0;
constexpr double kLeastSweepM = 0.4;
constexpr double kLeastAssumedMps = 1.5;
constexpr double kCloserRatio = 0.9;

/// The velocity of the moving car that a cell is part of.
Vec2 velocity_of(const Situation& situation, const GridCell& cell) {
  Vec2 velocity_mps;
  double nearest_m2 = kInfinity;
  for (const Track& track : situation.perception->tracks()) {
    const double away_m2 = track.box().distance_squared_m2(cell.point);
    if (track.is_moving() && away_m2 < nearest_m2) {
      nearest_m2 = away_m2;
      velocity_mps = track.velocity_mps();
    }
  }
  return velocity_mps;
}

/// `steer` gives the curvature for each next step.
template <typename Steer>
double sweep_m(const Situation& situation, double distance_m, double margin_m, Steer steer) {
  const CarBody& body = situation.body();
  const Box start = body.footprint(situation.odometry().pose);
  std::vector<Box> bodies;
  Bounds reached;
  Pose pose = situation.odometry().pose;
  for (int step = 0; step * kStepM < std::abs(distance_m); ++step) {
    pose = pose.along_arc(std::copysign(kStepM, distance_m), steer());
    for (const Vec2 corner : bodies.emplace_back(body.footprint(pose)).corners())
      reached.add(start.centre.to_local(corner));
  }
  if (bodies.empty()) return std::abs(distance_m);
  const Box all{{start.centre.to_world(reached.centre()), start.centre.direction},
                reached.size().x / 2.0 + margin_m,
                reached.size().y / 2.0 + margin_m};
  std::vector<const GridCell*> near;
  situation.grid().for_each_in(bounds_around(all, 0.0), [&](const GridCell& cell) {
    if (all.contains(cell.point)) near.push_back(&cell);
  });
  const double step_s =
      kStepM / std::max(std::abs(situation.odometry().speed_mps), kLeastAssumedMps);
  for (int step = 0; step < std::ssize(bodies); ++step) {
    const Box& swept = bodies[static_cast<std::size_t>(step)];
    for (const GridCell* cell : near) {
      // A predicted position can rule a car out as a hazard but never in, because a straight-line
      // prediction is wrong on a bend.
      if (swept.distance_squared_m2(cell->point) >= square(margin_m)) continue;
      const Vec2 velocity_mps = cell->is_moving ? velocity_of(situation, *cell) : Vec2{};
      const Vec2 then = cell->point + velocity_mps * ((step + 1) * step_s);
      const double away_m2 = swept.distance_squared_m2(then);
      // Only what our own motion brings closer counts, so the car can always drive away from a
      // thing.
      if (away_m2 < square(margin_m) && away_m2 < kCloserRatio * start.distance_squared_m2(then))
        return step * kStepM;
    }
  }
  return std::abs(distance_m);
}

}  // namespace

double free_distance_m(const Situation& situation, double curvature_per_m, double distance_m,
                       double margin_m) {
  return sweep_m(situation, distance_m, margin_m, [&] { return curvature_per_m; });
}

void check_safety(const Situation& situation, Controls& controls) {
  const Odometry& odometry = situation.odometry();
  const hal::VehicleProfile& vehicle = situation.briefing->vehicle;
  if (odometry.is_at_rest() && controls.speed.allowed_mps() == 0.0) return;
  const bool is_reversing =
      odometry.is_at_rest() ? controls.gear == hal::Gear::kReverse : odometry.speed_mps < 0.0;
  const double speed_mps = std::abs(odometry.speed_mps);
  const double braking_mps2 = std::min(kBrakingMps2, Braking(vehicle).hardest_mps2);
  const double stopping_m =
      kLeastSweepM + speed_mps * std::max(kFullBiteS, vehicle.brake.lag_s) +
      square(speed_mps) / (2.0 * braking_mps2 * std::min(odometry.handling.brake_ratio, 1.0));
  const double turn_per_step = odometry.handling.steering_rate_radps(vehicle) /
                               vehicle.body.wheelbase_m * kStepM / std::max(speed_mps, kStepM);
  double curvature = vehicle.body.curvature_per_m(odometry.actuators.steering_rad);
  const double free_m = sweep_m(situation, is_reversing ? -stopping_m : stopping_m, kMarginM, [&] {
    return curvature = approach(curvature, controls.curvature_per_m, turn_per_step);
  });
  if (free_m < stopping_m) controls.speed.brake_hard(Reason::kSafety);
}

}  // namespace fourway::autonomy
