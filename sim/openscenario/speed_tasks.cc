#include "sim/openscenario/task.h"

namespace fourway::sim::openscenario {
namespace {

/// No factor, however often it is applied, takes an entity over this.
constexpr double kFastestMps = 1000.0;
/// One who has time to lose stops this hard.
constexpr double kStoppingMps2 = 8.0;

void set_speed(Cast& cast, EntityId id, double speed_mps) {
  const double most_mps = std::min(cast.story().entities[id].limits.speed_mps, kFastestMps);
  cast[id].speed_mps = std::clamp(speed_mps, -most_mps, most_mps);
}

/// The steady acceleration, up and then down or the reverse, that covers a distance in a time and
/// ends at a speed. It also gives the speed at the turn.
std::pair<double, double> two_ramps(double speed_mps, double final_mps, double distance_m,
                                    double time_s) {
  const double extra_m = distance_m - mix(speed_mps, final_mps, 0.5) * time_s;
  const double root_m = std::sqrt(square(2.0 * extra_m) + square((final_mps - speed_mps) * time_s));
  const double rate_mps2 = (2.0 * extra_m + std::copysign(root_m, extra_m)) / square(time_s);
  return {rate_mps2, (speed_mps + final_mps + rate_mps2 * time_s) / 2.0};
}

/// The speed for the next tick, on the way to a goal that is to be reached at `final_mps`.
double arriving_mps(Task& task, double speed_mps, double final_mps, double distance_m,
                    double time_s) {
  using enum Task::Stage;
  if (task.stage == kWaiting) {
    if (speed_mps == 0.0 && final_mps * time_s <= 2.0 * distance_m) task.stage = kRamp;
    return positive_part(speed_mps - kStoppingMps2 * kTickS);
  }
  if (time_s <= kTickS) return final_mps;
  if (task.stage == kRamp) return positive_part(2.0 * distance_m / time_s - final_mps);
  const auto [rate_mps2, turn_mps] = two_ramps(speed_mps, final_mps, distance_m, time_s);
  if (turn_mps < 0.0 && final_mps > 0.0) {
    task.stage = kWaiting;
    return positive_part(speed_mps - kStoppingMps2 * kTickS);
  }
  const double first_s = std::min((turn_mps - speed_mps) / rate_mps2, kTickS);
  return rate_mps2 == 0.0 ? speed_mps
                          : positive_part(speed_mps + rate_mps2 * (2.0 * first_s - kTickS));
}

}  // namespace

bool begin(const action::Speed& action, Task& task, Cast& cast) {
  const double speed_mps = cast[task.entity].speed_mps;
  task.target = cast.speed_of_mps(action.target);
  const double mean_mps = (std::abs(speed_mps) + std::abs(task.target)) / 2.0;
  task.transition = {action.dynamics, speed_mps, task.target,
                     action.is_held ? std::nullopt : std::optional(mean_mps)};
  if (action.dynamics.curve == Dynamics::Curve::kStep || task.transition.is_done()) {
    set_speed(cast, task.entity, task.target);
    if (!action.is_held) task.transition = {};
    return !action.is_continuous && !action.is_held;
  }
  const Limits& limits = cast.story().entities[task.entity].limits;
  task.transition.limit_rate(task.target, std::abs(task.target) > std::abs(speed_mps)
                                              ? limits.acceleration_mps2
                                              : limits.deceleration_mps2);
  return false;
}

bool step(const action::Speed& action, Task& task, Cast& cast) {
  if (action.is_continuous) task.target = cast.speed_of_mps(action.target);
  task.transition.step(cast[task.entity].speed_mps);
  set_speed(cast, task.entity, task.transition.value(task.target));
  return !action.is_continuous && task.transition.is_done();
}

bool begin(const action::Synchronize& action, Task& task, Cast& cast) {
  task.goal = cast.resolve(action.goal);
  task.masters_goal = cast.resolve(action.masters_goal);
  // One that is there from the outset takes the place of the initial speed, as it does in esmini.
  if (task.time_s == 0.0 && action.final_speed && cast.speed_of_mps(*action.final_speed) > 0.0) {
    task.stage = Task::Stage::kWaiting;
    set_speed(cast, task.entity, 0.0);
  }
  return false;
}

bool step(const action::Synchronize& action, Task& task, Cast& cast) {
  const double speed_mps = cast[task.entity].speed_mps;
  const double final_mps = action.final_speed ? cast.speed_of_mps(*action.final_speed) : speed_mps;
  const double distance_m = cast.to_go_m(task.entity, task.goal);
  const double masters_m = cast.to_go_m(action.master, task.masters_goal);
  if (distance_m < action.tolerance_m || masters_m < action.masters_tolerance_m) {
    set_speed(cast, task.entity, final_mps);
    return true;
  }
  constexpr double kLongestWaitS = 1e6;
  const double masters_mps = std::abs(cast[action.master].speed_mps);
  const double time_s = masters_m / std::max(masters_mps, masters_m / kLongestWaitS + 1e-9);
  if (!action.final_speed) {
    const double rate_mps2 = 2.0 * (distance_m / time_s - speed_mps) / std::max(time_s, kTickS);
    set_speed(cast, task.entity, positive_part(speed_mps + rate_mps2 * kTickS));
    return false;
  }
  const double steady_m = action.steady_m + action.steady_s * final_mps;
  const double steady_s = final_mps > 0.0 ? steady_m / final_mps : 0.0;
  if (steady_m > 0.0 && (distance_m <= steady_m || time_s <= steady_s))
    task.stage = Task::Stage::kSteady;
  set_speed(
      cast, task.entity,
      task.stage == Task::Stage::kSteady
          ? final_mps
          : arriving_mps(task, speed_mps, final_mps, distance_m - steady_m, time_s - steady_s));
  return false;
}

}  // namespace fourway::sim::openscenario
