#include "sim/openscenario/cast.h"

#include "sim/openscenario/routes.h"

namespace fourway::sim::openscenario {
namespace {

double between_m(const Box& one, const Box& other) {
  if (axis_gap_m(one, other) <= 0.0) return 0.0;
  double least_m = kInfinity;
  for (const Vec2 corner : one.corners()) least_m = std::min(least_m, other.distance_m(corner));
  for (const Vec2 corner : other.corners()) least_m = std::min(least_m, one.distance_m(corner));
  return least_m;
}

}  // namespace

Box Cast::footprint(EntityId id) const {
  Box box = story_->entities[id].body.footprint;
  box.centre = actors_[id].spot.pose.to_world(box.centre);
  return box;
}

Spot Cast::spot_of(EntityId id) const {
  Spot spot = actors_[id].spot;
  if (spot.on && actors_[id].is_changing_lane)
    spot.on = roads().place_at(spot.on->road, spot.on->s_m, roads().t_m(*spot.on));
  return spot;
}

Spot Cast::resolve(const Position& position) const {
  return openscenario::resolve(roads(), position, spot_of(position.entity),
                               actors_[position.entity].route.get());
}

double Cast::speed_of_mps(const SpeedTarget& target) const {
  if (!target.entity) return target.value;
  const double theirs_mps = actors_[*target.entity].speed_mps;
  return target.is_factor ? theirs_mps * target.value : theirs_mps + target.value;
}

double Cast::measure_m(const Measure& measure, EntityId from, const Spot& to,
                       std::optional<EntityId> other) const {
  const Actor& actor = actors_[from];
  const Box ours = footprint(from);
  const Box theirs = other ? footprint(*other) : Box{to.pose};
  Vec2 apart_m = actor.spot.pose.to_local(to.pose.position);
  if (measure.way == Measure::Way::kStraight)
    return (holds(apart_m.x, Rule::kGreater, 0.0) ? 1.0 : -1.0) *
           (measure.is_between_bodies ? between_m(ours, theirs) : norm(apart_m));
  Vec2 our_axis = actor.spot.pose.direction;
  Vec2 their_axis = our_axis;
  if (measure.is_by_road && actor.spot.on && to.on) {
    our_axis = roads().pose(*actor.spot.on).direction * actor.sense();
    const Vec2 along = roads().pose(*to.on).direction;
    const double sense = to.on->road == actor.spot.on->road
                             ? actor.sense()
                             : std::copysign(1.0, dot(along, our_axis));
    their_axis = along * sense;
    apart_m = {along_roads_m(roads(), actor.spot, to, actor.route.get()).value_or(kInfinity),
               sense * roads().t_m(*to.on) - actor.sense() * roads().t_m(*actor.spot.on)};
  }
  const bool is_lateral = measure.way == Measure::Way::kLateral;
  const double points_m = is_lateral ? apart_m.y : apart_m.x;
  if (!measure.is_between_bodies) return points_m;
  if (is_lateral) {
    our_axis = left_of(our_axis);
    their_axis = left_of(their_axis);
  }
  const double centres_m = points_m + dot(theirs.centre.position - to.pose.position, their_axis) -
                           dot(ours.centre.position - actor.spot.pose.position, our_axis);
  const double bodies_m = ours.reach_along_m(our_axis) + theirs.reach_along_m(their_axis);
  return std::copysign(std::max(std::abs(centres_m) - bodies_m, 0.0), centres_m);
}

double Cast::to_go_m(EntityId id, const Spot& goal) const {
  const Actor& actor = actors_[id];
  if (actor.path) return actor.path->nearest_m(goal.pose.position) - actor.on_path_m;
  const double sign = actor.speed_mps < 0.0 ? -1.0 : 1.0;
  if (const auto along_m = along_roads_m(roads(), actor.spot, goal, actor.route.get()))
    return sign * *along_m;
  return sign * measure_m({}, id, goal, std::nullopt);
}

void Cast::put(EntityId id, const Spot& spot) {
  Actor& actor = actors_[id];
  actor.spot = spot;
  actor.bearing = spot.bearing(roads());
}

void Cast::put(EntityId id, const Pose& pose) {
  put(id, Spot{pose, roads().locate(pose, actors_[id].spot.on)});
}

void Cast::tow(EntityId id, bool lines_up) {
  const Entity& trailer = story_->entities[id];
  const EntityId tractor_id = trailer.tractor.value();
  const Actor& tractor = actors_[tractor_id];
  const Vec2 hitch = tractor.spot.pose.ahead(story_->entities[tractor_id].hitch_m);
  const Vec2 direction = lines_up || trailer.coupler_m <= 0.0
                             ? tractor.spot.pose.direction
                             : unit(hitch - actors_[id].spot.pose.position);
  put(id, Pose{hitch, direction}.advanced(-trailer.coupler_m));
  actors_[id].speed_mps = tractor.speed_mps;
  actors_[id].signal = tractor.signal;
  actors_[id].is_present = tractor.is_present;
}

bool Cast::advance(EntityId id, double distance_m) {
  constexpr double kProbeM = 0.1;
  /// Beyond the centre of a bend, s would run backwards.
  constexpr double kLeastStretch = 0.1;
  Actor& actor = actors_[id];
  if (!actor.spot.on) {
    actor.spot.pose = actor.spot.pose.advanced(distance_m);
    return true;
  }
  RoadPlace place = *actor.spot.on;
  // A lane on the outside of a bend is longer than its road.
  RoadPlace further = place;
  further.s_m += place.s_m > kProbeM ? -kProbeM : kProbeM;
  const double curvature_per_m =
      cross(roads().pose(place).direction, roads().pose(further).direction) /
      (further.s_m - place.s_m);
  const double stretch = std::max(1.0 - curvature_per_m * roads().t_m(place), kLeastStretch);
  const bool set_out_forward = actor.is_forward() == (distance_m >= 0.0);
  bool is_forward = set_out_forward;
  const bool goes_on =
      roads().advance(place, is_forward, std::abs(distance_m) / stretch, actor.route.get());
  if (is_forward != set_out_forward) actor.bearing = -actor.bearing;
  actor.spot = spot_at(roads(), place, actor.bearing);
  return goes_on;
}

}  // namespace fourway::sim::openscenario
