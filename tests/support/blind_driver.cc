#include "tests/support/blind_driver.h"

#include <algorithm>

#include "sim/referee/flashback.h"
#include "sim/scenario/start.h"
#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

constexpr double kCorneringMps2 = 1.2;
constexpr double kSlowingMps2 = 0.9;
constexpr int kLookAheadM = 110;

class BlindDriver {
 public:
  explicit BlindDriver(const sim::Stage& stage) : stage_(&stage), path_(*stage.map) {
    const Route lead_in = sim::route_from_start(*stage.map, stage.mission, stage.scenario.start,
                                                stage.vehicle.profile.body)
                              .value_or(Route{});
    for (const Route& route : {lead_in, mission_route(*stage.map, stage.mission)}) {
      for (const Leg& leg : route) path_.append(leg.span);
    }
  }

  hal::Command command(const sim::Car& car) {
    const hal::VehicleProfile& profile = stage_->vehicle.profile;
    station_m_ = path_.project(profile.body.front_axle(car.pose), station_m_).along_m;
    const Vec2 aim = car.pose.to_local(path_.point_at(station_m_ + 2.0 + 0.5 * car.forward_mps));
    const double lacking_mps = wanted_mps(car) - car.forward_mps;
    return {std::clamp(0.04 + 0.25 * lacking_mps, 0.0, profile.engine.throttle_limit),
            std::clamp(0.06 - 0.2 * lacking_mps, 0.0, lacking_mps < 0.01 ? 1.0 : 0.0),
            profile.body.steering_rad(2.0 * aim.y /
                                      (norm_squared(aim) - square(profile.body.wheelbase_m))),
            hal::Gear::kDrive, hal::signal_for(path_.turn_within(station_m_, station_m_ + 35.0))};
  }

 private:
  double wanted_mps(const sim::Car& car) {
    const auto slowing_to = [&](double then_mps, double ahead_m) {
      return std::sqrt(square(then_mps) +
                       2.0 * kSlowingMps2 * std::max(ahead_m - car.forward_mps, 0.0));
    };
    double speed_mps = stage_->mission.speed_limit_mps(path_.lane_at(station_m_)) - 0.3;
    for (int ahead_m = -3; ahead_m < kLookAheadM; ahead_m += 2) {
      const LanePosition at = path_.position_at(station_m_ + ahead_m);
      const double curvature_per_m =
          std::abs(stage_->map->lanes[at.lane].centre.curvature_at(at.along_m));
      speed_mps = std::min(
          speed_mps, slowing_to(std::sqrt(kCorneringMps2 / (curvature_per_m + 1e-6)), ahead_m));
    }
    const std::optional<HoldLine> gate = path_.next_hold_line(stopped_at_m_);
    if (!gate || !gate->stop || gate->light) return speed_mps;
    const double to_line_m =
        gate->hold_m - station_m_ - stage_->vehicle.profile.body.front_overhang_m();
    if (to_line_m < 1.0 && car.forward_mps < sim::kAtRestMps && ++ticks_at_line_ > to_ticks(0.5))
      stopped_at_m_ = gate->last_start_m();
    return to_line_m < 0.9 ? 0.0 : std::min(speed_mps, slowing_to(0.6, to_line_m - 1.5));
  }

  const sim::Stage* stage_;
  LanePath path_;
  double station_m_ = 0.0;
  double stopped_at_m_ = 0.0;
  Tick ticks_at_line_ = 0;
};

}  // namespace

sim::Verdict drive_blind(const tools::RunRequest& request,
                         const std::function<void(const sim::World&)>& watch) {
  sim::World world(set_up(request).stage);
  world.remove_our_gate();
  const sim::Stage& stage = world.stage();
  BlindDriver driver(stage);
  sim::Referee referee(*stage.map, stage.scenario.duration, stage.scenario.goal_laps);
  sim::Flashback flashback(world);
  while (!referee.outcome() && referee.checkpoints_reached() < stage.mission.checkpoints.size()) {
    world.command(driver.command(world.robot().car));
    world.step();
    flashback.note_step(world);
    referee.judge(observe(world));
    if (watch) watch(world);
  }
  sim::Verdict verdict = referee.verdict(stage.mission);
  if (referee.contact()) verdict.was_preventable = flashback.was_preventable(*referee.contact());
  return verdict;
}

}  // namespace fourway::test
