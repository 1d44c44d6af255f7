#include "sim/openscenario/task.h"

namespace fourway::sim::openscenario {
namespace {

/// Drives one tick, to an offset on its own left. Its speed is along its own way, or else along the
/// lane.
void move_over(Task& task, double left_m, bool is_along_way, Cast& cast) {
  Actor& actor = cast[task.entity];
  if (!actor.spot.on) return;
  const double step_m = actor.speed_mps * kTickS;
  const double aside_m = left_m - actor.sense() * actor.spot.on->offset_m;
  const bool is_driven = std::abs(aside_m) < std::abs(step_m);
  const double ahead_m = is_driven && is_along_way
                             ? std::copysign(std::sqrt(square(step_m) - square(aside_m)), step_m)
                             : step_m;
  actor.spot.on->offset_m = actor.sense() * left_m;
  actor.bearing = (is_driven ? unit({1.0, aside_m / ahead_m}) : Vec2{1.0, 0.0}) * actor.sense();
  task.has_moved = cast.advance(task.entity, ahead_m);
}

double own_left_m(const Actor& actor) {
  return actor.spot.on ? actor.sense() * actor.spot.on->offset_m : 0.0;
}

double wanted_left_m(const action::Offset& action, const Task& task, const Cast& cast) {
  const Actor& actor = cast[task.entity];
  double offset_m = action.offset_m;
  if (action.entity && actor.spot.on) {
    const std::optional<RoadPlace>& theirs = cast[*action.entity].spot.on;
    if (theirs)
      offset_m +=
          cast.roads().t_m(*theirs) - cast.roads().t_m(*actor.spot.on) + actor.spot.on->offset_m;
  }
  return actor.sense() * offset_m;
}

void straighten(Actor& actor, const RoadFrames& roads) {
  actor.bearing = bearing_of(actor.is_forward());
  if (actor.spot.on) actor.spot = spot_at(roads, *actor.spot.on, actor.bearing);
}

/// One whose speed is under 0 goes along it in reverse.
void put_on_path(Task& task, Cast& cast) {
  const Actor& actor = cast[task.entity];
  Pose pose = actor.path->pose_at(actor.on_path_m);
  const Vec2 onward = actor.path->pose_at(actor.on_path_m + Path::kStepM).position -
                      actor.path->pose_at(actor.on_path_m - Path::kStepM).position;
  const bool backs = actor.speed_mps == 0.0 ? task.backs : actor.speed_mps < 0.0;
  if (backs && dot(pose.direction, onward) > 0.0) pose.direction = -pose.direction;
  task.backs = backs;
  cast.put(task.entity, pose);
}

}  // namespace

void let_go(EntityId entity, Cast& cast) {
  Actor& actor = cast[entity];
  actor.spot = cast.spot_of(entity);
  if (!actor.path) straighten(actor, cast.roads());
  actor.is_changing_lane = false;
  actor.path.reset();
}

bool begin(const action::ChangeLane& action, Task& task, Cast& cast) {
  Actor& actor = cast[task.entity];
  if (!actor.spot.on) return true;
  RoadPlace& place = *actor.spot.on;
  int lane = action.lane;
  if (action.entity) {
    const int theirs = cast.spot_of(*action.entity).on.value_or(place).lane;
    lane = lane_beside(theirs, cast[*action.entity].is_forward() ? action.lane : -action.lane);
  }
  const double t_m = cast.roads().t_m(place);
  place = {place.road, lane, place.s_m, 0.0};
  place.offset_m = t_m - cast.roads().t_m(place);
  actor.is_changing_lane = true;
  task.target = actor.sense() * action.offset_m;
  task.transition = {action.dynamics, own_left_m(actor), task.target, std::nullopt};
  return false;
}

bool step(const action::ChangeLane& action, Task& task, Cast& cast) {
  task.transition.step(cast[task.entity].speed_mps);
  move_over(task, task.transition.value(task.target), true, cast);
  const bool is_done = task.transition.is_done() || action.dynamics.curve == Dynamics::Curve::kStep;
  if (is_done) cast[task.entity].is_changing_lane = false;
  return is_done;
}

bool begin(const action::Offset& action, Task& task, Cast& cast) {
  task.target = wanted_left_m(action, task, cast);
  task.transition = {action.dynamics, own_left_m(cast[task.entity]), task.target, std::nullopt};
  return false;
}

bool step(const action::Offset& action, Task& task, Cast& cast) {
  if (action.is_continuous) task.target = wanted_left_m(action, task, cast);
  task.transition.step(cast[task.entity].speed_mps);
  move_over(task, task.transition.value(task.target), false, cast);
  return task.transition.is_done() && !action.is_continuous;
}

bool begin(const action::Follow& action, Task& task, Cast& cast) {
  Actor& actor = cast[task.entity];
  std::vector<Pose> starts;
  for (const Shape::Node& node : action.shape.nodes) {
    if (node.position) starts.push_back(cast.resolve(*node.position).pose);
  }
  Path path(action.shape, starts, actor.spot.pose);
  if (action.is_smooth && action.shape.kind == Shape::Kind::kPolyline)
    path.smooth_speeds(std::abs(actor.speed_mps) * (action.timing ? action.timing->scale : 1.0));
  actor.path = std::make_shared<const Path>(std::move(path));
  actor.on_path_m = std::clamp(action.from_m, 0.0, actor.path->length_m());
  if (const auto& timing = action.timing) {
    task.time_s = ((timing->is_absolute ? task.time_s : 0.0) - timing->offset_s) / timing->scale;
    actor.on_path_m = std::max(actor.on_path_m, actor.path->along_at_m(task.time_s));
  }
  put_on_path(task, cast);
  return false;
}

bool step(const action::Follow& action, Task& task, Cast& cast) {
  Actor& actor = cast[task.entity];
  const Path& path = *actor.path;
  const double before_m = actor.on_path_m;
  bool is_done = false;
  if (action.timing) {
    task.time_s += kTickS / action.timing->scale;
    actor.on_path_m = std::max(before_m, path.along_at_m(task.time_s));
    is_done = holds(task.time_s, Rule::kAtLeast, path.end_s());
    if (!holds(task.time_s, Rule::kGreater, path.end_s()))
      actor.speed_mps = (actor.on_path_m - before_m) / kTickS;
  } else {
    actor.on_path_m += std::abs(actor.speed_mps) * kTickS;
    if (action.shape.is_closed && path.length_m() > 0.0)
      actor.on_path_m = std::fmod(actor.on_path_m, path.length_m());
    is_done = holds(actor.on_path_m, Rule::kAtLeast, path.length_m());
  }
  put_on_path(task, cast);
  task.has_moved = true;
  if (is_done && !action.timing)
    cast.advance(task.entity, std::copysign(actor.on_path_m - path.length_m(), actor.speed_mps));
  return is_done;
}

}  // namespace fourway::sim::openscenario
