#include "sim/openscenario/task.h"

namespace fourway::sim::openscenario {
namespace {

constexpr double kCloseEnoughM = 0.1;
/// Of the critically damped spring that pulls an entity to its distance.
constexpr double kStiffnessPerS2 = 4.0;

/// How far an entity must go, ahead or to its left, to be at its distance.
double excess_m(const action::KeepDistance& action, const Task& task, const Cast& cast) {
  const Actor& other = cast[action.entity];
  const double apart_m = cast.measure_m(action.measure, task.entity, other.spot, action.entity);
  if (std::abs(apart_m) == kInfinity) return 0.0;
  // It is 1 if the other is to be ahead, or on the left.
  const double side = action.side == 0 ? std::copysign(1.0, apart_m) : -action.side;
  return apart_m - side * (action.distance_m + action.time_gap_s * std::abs(other.speed_mps));
}

/// It stops pulling once only the limits would still keep the entity from overshooting.
double spring_mps2(double excess_m, double closing_mps, const Limits& limits) {
  const double most_mps2 = closing_mps > 0.0 ? limits.deceleration_mps2 : limits.acceleration_mps2;
  const double onset_s = most_mps2 < kInfinity ? most_mps2 / limits.jerk_mps3 / 2.0 : 0.0;
  const double stopping_m =
      square(closing_mps) / (2.0 * most_mps2) + std::abs(closing_mps) * onset_s;
  if (excess_m * closing_mps > 0.0 && stopping_m > std::abs(excess_m))
    return -std::copysign(most_mps2, closing_mps);
  return std::clamp(kStiffnessPerS2 * excess_m - 2.0 * std::sqrt(kStiffnessPerS2) * closing_mps,
                    -limits.deceleration_mps2, limits.acceleration_mps2);
}

Limits lesser(const Limits& one, const Limits& other) {
  return {std::min(one.speed_mps, other.speed_mps),
          std::min(one.acceleration_mps2, other.acceleration_mps2),
          std::min(one.deceleration_mps2, other.deceleration_mps2),
          std::min(one.jerk_mps3, other.jerk_mps3)};
}

void shift(EntityId id, double left_m, Cast& cast) {
  Actor& actor = cast[id];
  if (actor.spot.on) actor.spot.on->offset_m += actor.sense() * left_m;
  cast.advance(id, 0.0);
}

/// Puts the entity at its distance at once. `step` repeats it, since one jump can fall short:
/// bodies that overlap have no gap to measure, and a bend turns the frame.
void jump(const action::KeepDistance& action, const Task& task, Cast& cast) {
  if (action.measure.way == Measure::Way::kLateral)
    return shift(task.entity, excess_m(action, task, cast), cast);
  cast[task.entity].speed_mps = cast[action.entity].speed_mps;
  cast.advance(task.entity, excess_m(action, task, cast));
}

}  // namespace

bool begin(const action::KeepDistance& action, Task& task, Cast& cast) {
  if (!action.limits) jump(action, task, cast);
  return false;
}

bool step(const action::KeepDistance& action, Task& task, Cast& cast) {
  const Limits limits =
      lesser(action.limits.value_or(Limits()), cast.story().entities[task.entity].limits);
  const double to_go_m = excess_m(action, task, cast);
  if (!action.limits) {
    jump(action, task, cast);
  } else if (action.measure.way == Measure::Way::kLateral) {
    task.rate = std::clamp(task.rate + spring_mps2(to_go_m, task.rate, limits) * kTickS,
                           -limits.speed_mps, limits.speed_mps);
    shift(task.entity, task.rate * kTickS, cast);
  } else {
    double& speed_mps = cast[task.entity].speed_mps;
    task.rate =
        approach(task.rate, spring_mps2(to_go_m, speed_mps - cast[action.entity].speed_mps, limits),
                 limits.jerk_mps3 * kTickS);
    speed_mps = std::clamp(speed_mps + task.rate * kTickS, -limits.speed_mps, limits.speed_mps);
  }
  return !action.is_continuous && std::abs(to_go_m) < kCloseEnoughM;
}

}  // namespace fourway::sim::openscenario
