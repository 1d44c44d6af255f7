// How the traffic carries out a storyboard's actions.

#include <algorithm>

#include "sim/traffic/traffic.h"

namespace fourway::sim {
namespace {

using manoeuvre::Arrive;
using manoeuvre::FollowPath;
using manoeuvre::MoveOver;
using manoeuvre::SetSpeed;

/// The station ahead at which a human's path comes nearest to a point.
double station_nearest_m(const Human& human, Vec2 point) {
  constexpr double kStepM = 2.0;
  double best_m = human.station_m;
  for (int step = 1; human.station_m + step * kStepM < human.path.end_m(); ++step) {
    const double at_m = human.station_m + step * kStepM;
    if (distance(human.path.point_at(at_m), point) < distance(human.path.point_at(best_m), point))
      best_m = at_m;
  }
  return human.path.project(point, best_m).along_m;
}

}  // namespace

void Traffic::give_order(NameId name, Order order) {
  for_each_named(name, [&](Directions& directions) { directions.give(order); });
}

void Traffic::make_careless(NameId name) {
  for_each_named(name, [](Directions& directions) { directions.make_careless(); });
}

void Traffic::start(NameId name, const Manoeuvre& manoeuvre, BodyId other) {
  if (const auto* change = std::get_if<SetSpeed>(&manoeuvre))
    return for_each_named(name, [&](Directions& directions) { directions.set_speed(*change); });
  const auto* const path = std::get_if<FollowPath>(&manoeuvre);
  const auto* const meeting = std::get_if<Arrive>(&manoeuvre);
  for (Human& human : humans_) {
    if (human.plan->name != name) continue;
    if (const auto* move = std::get_if<MoveOver>(&manoeuvre)) human.move_over(*move, *roads_);
    if (meeting != nullptr)
      human.directions.arrive(*meeting, other, station_nearest_m(human, meeting->place));
    if (path != nullptr)
      free_actors_.emplace_back(human.as_body(), human.body, *human.plan, human.directions);
  }
  if (path != nullptr)
    std::erase_if(humans_, [&](const Human& human) { return human.plan->name == name; });
  for (FreeActor& actor : free_actors_) {
    if (actor.plan().name != name) continue;
    if (path != nullptr) actor.follow(*path);
    if (meeting != nullptr) actor.arrive(*meeting, other);
  }
}

bool Traffic::is_busy_with(NameId name, const Manoeuvre& manoeuvre) const {
  const bool is_sideways = std::holds_alternative<MoveOver>(manoeuvre);
  const bool is_path = std::holds_alternative<FollowPath>(manoeuvre);
  const auto is_driver_busy = [&](const Human& human) {
    return human.plan->name == name && !is_path &&
           (is_sideways ? human.is_moving_over()
                        : human.directions.is_changing_speed(human.speed_mps));
  };
  const auto is_actor_busy = [&](const FreeActor& actor) {
    return actor.plan().name == name && !is_sideways && !actor.is_at_end() &&
           (is_path || actor.directions().is_changing_speed(std::abs(actor.as_body().speed_mps)));
  };
  return std::any_of(humans_.begin(), humans_.end(), is_driver_busy) ||
         std::any_of(free_actors_.begin(), free_actors_.end(), is_actor_busy);
}

}  // namespace fourway::sim
