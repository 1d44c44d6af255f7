#include "autonomy/navigator/collision_course.h"

#include "autonomy/model/lane_association.h"
#include "autonomy/planner/braking.h"
#include "autonomy/planner/road/sweep.h"

namespace fourway::autonomy {
namespace {

constexpr double kStepS = 0.1;
/// Present motion says little about where someone will be after this.
constexpr double kHorizonS = 2.2;
constexpr double kCrossingHorizonS = 1.4;
/// Braking is put off only if it would still do after this, which covers the tracker's lag.
constexpr double kSpareS = 0.4;
constexpr double kVehicleMarginM = 0.2;
constexpr double kVulnerableMarginM = 0.4;
constexpr double kStraightCosine = 0.98;
constexpr double kWanderingSlope = 0.1;
/// Above this speed a vehicle is taken to follow the road.
constexpr double kBriskMps = 4.0;

/// One who comes from behind, and would have to brake harder than this, is not going to stop.
constexpr double kNotStoppingMps2 = 4.0;

/// Our own speed from now on, towards what the behaviours have asked for.
struct Pace {
  double speed_mps;
  double wanted_mps;
  double rate_mps2;

  [[nodiscard]] double step_m() {
    const double before_mps = speed_mps;
    speed_mps = approach(speed_mps, wanted_mps, rate_mps2 * kStepS);
    return mix(before_mps, speed_mps, 0.5) * kStepS;
  }
};

double gear_sign(const Controls& controls) {
  return controls.gear == hal::Gear::kReverse ? -1.0 : 1.0;
}

/// Where the body will be after `along_m`: on the plan's sweep, or else on the arc that is steered.
Box body_after(const Situation& situation, const Controls& controls, double along_m) {
  const Pose& pose = situation.odometry().pose;
  if (controls.sweep) return controls.sweep->body_at(situation.route->front_axle_m + along_m);
  return situation.body().footprint(
      pose.along_arc(gear_sign(controls) * along_m, controls.curvature_per_m));
}

bool keeps_to_its_lane(const Object& other) {
  if (other.kind == ObjectClass::kPerson || other.lanes.empty()) return false;
  const LaneAssociation& on = other.lanes.front();
  return !on.is_against && std::abs(on.left_m) < kMidLaneM &&
         std::abs(other.drift_mps) < kWanderingSlope * other.speed_mps();
}

/// For how long someone's present motion is gone by. Traffic that keeps to its lane points at the
/// car in every corner and before every stop line. So it is left to the planner, unless it
/// comes straight across the car's way, and then until the last moment.
double horizon_s(const Situation& situation, const Object& other) {
  const double alignment = dot(unit(other.velocity_mps), situation.odometry().pose.direction);
  if (alignment > kSameWayCosine || !keeps_to_its_lane(other)) return kHorizonS;
  const LanePosition at = other.lanes.front().at;
  const double reach_m = other.box.half_length_m + other.speed_mps() * kCrossingHorizonS;
  const bool goes_straight = dot(situation.map().pose_at({at.lane, at.along_m + reach_m}).direction,
                                 unit(other.velocity_mps)) > kStraightCosine;
  return alignment > -kSameWayCosine && goes_straight ? kCrossingHorizonS : 0.0;
}

/// At speed a road's bends take it further than its own steering, so there it keeps its drift
/// across the lane. Otherwise it keeps its rate of turn.
Box box_after(const RoadMap& map, const Object& other, double time_s) {
  const double speed_mps = other.speed_mps();
  // Only someone on foot gets up to speed in so short a time.
  const double rate_mps2 = other.kind == ObjectClass::kPerson
                               ? other.acceleration_mps2
                               : std::min(other.acceleration_mps2, 0.0);
  const double moving_s = rate_mps2 < 0.0 ? std::min(time_s, speed_mps / -rate_mps2) : time_s;
  const double along_m = (speed_mps + rate_mps2 * moving_s / 2.0) * moving_s;
  const Pose& now = other.box.centre;
  Box box = other.box;
  if (speed_mps > (is_vulnerable(other.kind) ? kFastestCyclistMps : kBriskMps) &&
      !other.lanes.empty() && map.lanes[other.lanes.front().at.lane].kind == LaneKind::kRoad) {
    const LaneAssociation& on = other.lanes.front();
    const Pose lane =
        map.pose_at({on.at.lane, on.at.along_m + (on.is_against ? -along_m : along_m)});
    const double left_m = on.left_m + other.drift_mps * along_m / speed_mps;
    // As in the prediction, a drift ends at the middle of the lane that it is making for.
    const bool has_arrived = on.is_against && left_m * on.left_m < 0.0;
    box.centre = {lane.to_world(Vec2{0.0, has_arrived ? 0.0 : left_m}),
                  rotate(unrotate(now.direction, map.pose_at(on.at).direction), lane.direction)};
  } else {
    // A long side shows a turn well before the filtered velocity does.
    const bool is_led_by_nose =
        other.is_tall && dot(now.direction, unit(other.velocity_mps)) > kSameWayCosine;
    const Vec2 course = is_led_by_nose ? now.direction : unit(other.velocity_mps);
    const Pose then = Pose{now.position, course}.along_arc(along_m, other.curvature_per_m);
    box.centre = {then.position, rotate(unrotate(now.direction, course), then.direction)};
  }
  return box;
}

/// 1 for one who goes the way that the car does, and -1 for one who comes towards it.
double alignment_with(const Situation& situation, const Controls& controls, const Object& other) {
  return gear_sign(controls) * dot(unit(other.velocity_mps), situation.odometry().pose.direction);
}

/// From the car's tail to the nose of one who comes up behind it.
std::optional<double> gap_behind_m(const Situation& situation, const Controls& controls,
                                   const Object& other) {
  const Box ours = situation.body().footprint(situation.odometry().pose);
  const double behind_m =
      -gear_sign(controls) * ours.centre.to_local(other.box.centre.position).x - ours.half_length_m;
  if (behind_m <= 0.0 || alignment_with(situation, controls, other) <= kSameWayCosine)
    return std::nullopt;
  return behind_m - other.box.half_length_m;
}

/// Braking would leave the car in the path of one whom it is evading.
bool is_being_evaded(const Situation& situation, const Controls& controls, const Object& other) {
  return controls.is_evading && other.kind != ObjectClass::kPerson &&
         alignment_with(situation, controls, other) < -kSameWayCosine;
}

/// The least gaps between the two bodies: while the car is moving, and at any time.
struct Gaps {
  double moving_m = kInfinity;
  double least_m = kInfinity;
};

/// Where the other will be after each step, up to its horizon.
std::vector<Box> course_of(const Situation& situation, const Object& other, double age_s) {
  std::vector<Box> course;
  const double last_s = horizon_s(situation, other);
  for (int step = 1; step * kStepS <= last_s; ++step)
    course.push_back(box_after(situation.map(), other, age_s + step * kStepS));
  return course;
}

Gaps gaps_if_braking_at(const Situation& situation, const Controls& controls,
                        std::span<const Box> course, double braking_at_s) {
  // A brake that is on has less far to go, unless it is let off in between.
  const Braking braking(situation.briefing->vehicle, situation.odometry(),
                        braking_at_s == 0.0 ? situation.odometry().actuators.brake : 0.0);
  const double bites_s =
      braking_at_s + braking.delay_s * (1.0 - braking.present_mps2 / braking.hardest_mps2);
  Setpoint asked;
  controls.speed.apply_to(asked);
  const double speed_mps = std::abs(situation.odometry().speed_mps);
  Pace pace{speed_mps, asked.speed_mps, situation.driver().speed.acceleration_mps2};
  if (asked.acceleration_mps2 < 0.0) pace = {speed_mps, 0.0, -asked.acceleration_mps2};
  Gaps gaps;
  double along_m = 0.0;
  for (std::size_t i = 0; i < course.size(); ++i) {
    if (static_cast<double>(i + 1) * kStepS > bites_s)
      pace = {pace.speed_mps, 0.0, braking.hardest_mps2};
    const double step_m = pace.step_m();
    along_m += step_m;
    const double gap_m = axis_gap_m(body_after(situation, controls, along_m), course[i]);
    gaps.least_m = std::min(gaps.least_m, gap_m);
    if (step_m > 0.0) gaps.moving_m = gaps.least_m;
  }
  return gaps;
}

bool calls_for_braking(const Situation& situation, const Controls& controls, const Object& other,
                       double age_s) {
  const std::vector<Box> course = course_of(situation, other, age_s);
  if (course.empty()) return false;
  const auto gaps = [&](double braking_at_s) {
    return gaps_if_braking_at(situation, controls, course, braking_at_s);
  };
  const double margin_m = is_vulnerable(other.kind) ? kVulnerableMarginM : kVehicleMarginM;
  const Gaps going = gaps(kInfinity);
  if (going.moving_m > margin_m || gaps(kSpareS).moving_m > margin_m) return false;
  const Gaps braked = gaps(0.0);
  const bool is_better_hit_at_rest = going.least_m < 0.0 && braked.moving_m > 0.0;
  // Braking takes room from one who is behind. Only if that one is not going to stop anyway does
  // the car stand on its brakes, so as not to be pushed into what is ahead.
  if (const std::optional<double> gap_m = gap_behind_m(situation, controls, other)) {
    const double closing_mps = other.speed_mps() - std::abs(situation.odometry().speed_mps);
    return is_better_hit_at_rest &&
           square(positive_part(closing_mps)) > 2.0 * kNotStoppingMps2 * *gap_m && *gap_m > 0.0;
  }
  // A car that may just get clear is not stopped where it is sure to be hit.
  return is_better_hit_at_rest || braked.least_m > std::min(going.moving_m - margin_m, 0.0);
}

bool is_within_reach(const Situation& situation, const Object& other) {
  const Odometry& own = situation.odometry();
  const double closing_mps = std::abs(own.speed_mps) + other.speed_mps() +
                             situation.driver().speed.acceleration_mps2 * kHorizonS;
  return other.box.distance_m(own.pose.position) <
         situation.body().length_m + closing_mps * kHorizonS;
}

}  // namespace

void check_collision_courses(const Situation& situation, const WorldModel& model, double age_s,
                             Controls& controls) {
  const auto is_threat = [&](const Object& other) {
    return other.is_moving() && other.is_fresh && is_within_reach(situation, other) &&
           !is_being_evaded(situation, controls, other) &&
           calls_for_braking(situation, controls, other, age_s);
  };
  if (std::any_of(model.objects.begin(), model.objects.end(), is_threat))
    controls.speed.brake_hard(Reason::kCollisionCourse);
}

}  // namespace fourway::autonomy
