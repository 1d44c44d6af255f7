#include "sim/openscenario/entity_tests.h"

namespace fourway::sim::openscenario {
namespace {

using enum Condition::Kind;

constexpr double kStandingMps = 1e-6;

bool has_lasted(std::optional<Tick> since, double duration_s, Tick now) {
  return since && holds(to_seconds(now - *since), Rule::kAtLeast, duration_s);
}

/// How fast the distance to a spot, taken that way, gets less.
double closing_mps(const Condition& condition, const Actor& subject, const Actor* other,
                   const Spot& to, double distance_m) {
  const Vec2 theirs_mps = other != nullptr ? other->velocity_mps() : Vec2{};
  const Pose& ours = subject.spot.pose;
  if (condition.measure.way == Measure::Way::kStraight)
    return dot(subject.velocity_mps() - theirs_mps, unit(to.pose.position - ours.position));
  const bool is_lateral = condition.measure.way == Measure::Way::kLateral;
  return std::copysign(1.0, distance_m) *
         dot(subject.velocity_mps() - theirs_mps,
             is_lateral ? left_of(ours.direction) : ours.direction);
}

bool is_true_of_distance(const Condition& condition, EntityId id, const Cast& cast) {
  const auto other = condition.others.empty() ? std::nullopt : std::optional(condition.others[0]);
  if (other && !cast[*other].is_present) return false;
  const Spot to = other ? cast[*other].spot : cast.resolve(condition.position);
  const double distance_m = cast.measure_m(condition.measure, id, to, other);
  if (condition.kind == kDistance)
    return holds(std::abs(distance_m), condition.rule, condition.limit);
  // Neither time is defined unless the one is on its way to the other.
  const double speed_mps =
      condition.kind == kHeadway
          ? std::copysign(1.0, distance_m) * cast[id].speed_mps
          : closing_mps(condition, cast[id], other ? &cast[*other] : nullptr, to, distance_m);
  return speed_mps > kStandingMps &&
         holds(std::abs(distance_m) / speed_mps, condition.rule, condition.limit);
}

bool is_in_room(const Condition& condition, EntityId id, EntityId other, const Cast& cast) {
  const Condition::Room& room = condition.room;
  const std::optional<RoadPlace> ours = cast.spot_of(id).on;
  const std::optional<RoadPlace> theirs = cast.spot_of(other).on;
  if (other == id || !cast[other].is_present || !ours || !theirs) return false;
  const double ahead_m = cast.measure_m(condition.measure, id, cast[other].spot, other);
  const bool is_opposite = (ours->lane > 0) != (theirs->lane > 0);
  if (ahead_m > room.ahead_m || ahead_m < -room.behind_m ||
      (is_opposite && !room.has_opposite_lanes))
    return false;
  // Lane 0 has no width, and does not count.
  const auto rank = [](int lane) { return lane > 0 ? lane - 1 : lane; };
  const int left = (rank(theirs->lane) - rank(ours->lane)) * (cast[id].is_forward() ? 1 : -1);
  return room.lanes.empty() || std::any_of(room.lanes.begin(), room.lanes.end(), [&](auto range) {
           return left >= range.first && left <= range.second;
         });
}

}  // namespace

bool is_true_of(const Condition& condition, EntityId subject, const Cast& cast, Tick now) {
  const Actor& actor = cast[subject];
  const auto is_met_by = [&](double value) {
    return holds(value, condition.rule, condition.limit);
  };
  if (!actor.is_present) return false;
  switch (condition.kind) {
    case kSpeed:
      return is_met_by(actor.speed_mps -
                       (condition.others.empty() ? 0.0 : cast[condition.others[0]].speed_mps));
    case kAcceleration:
      return is_met_by(
          norm({actor.acceleration_mps2, square(actor.speed_mps) * actor.curvature_per_m}));
    case kAccelerationAhead:
      return is_met_by(actor.acceleration_mps2);
    case kStandStill:
      return has_lasted(actor.stands_since, condition.limit, now);
    case kEndOfRoad:
      return has_lasted(actor.at_end_since, condition.limit, now);
    case kOffRoad:
      return has_lasted(actor.off_road_since, condition.limit, now);
    case kTravelled:
      return is_met_by(actor.odometer_m);
    case kHeading:
      return is_met_by(std::abs(
          angle_between(condition.position.fixed.pose.direction, actor.spot.pose.direction)));
    case kCollision:
      return std::any_of(condition.others.begin(), condition.others.end(), [&](EntityId other) {
        return other != subject && cast[other].is_present &&
               axis_gap_m(cast.footprint(subject), cast.footprint(other)) <= 0.0;
      });
    case kClearance:
      return std::none_of(condition.others.begin(), condition.others.end(), [&](EntityId other) {
        return is_in_room(condition, subject, other, cast);
      });
    default:
      return is_true_of_distance(condition, subject, cast);
  }
}

}  // namespace fourway::sim::openscenario
