#include "autonomy/prediction/prediction.h"

#include "autonomy/model/lane_association.h"
#include "autonomy/prediction/intent.h"
#include "autonomy/prediction/lane_ways.h"
#include "autonomy/prediction/timing.h"
#include "autonomy/prediction/yielding.h"

namespace fourway::autonomy {
namespace {

/// Long enough for a slow car to cross a road and get up to speed.
constexpr double kLaneHorizonS = 13.0;
constexpr double kLongestPathM = 150.0;
constexpr double kStraightHorizonS = 6.0;
/// One who is this far from lined up with the lanes may hold that course for this long.
constexpr double kAcrossSine = 0.25;
constexpr double kStrayHorizonS = 3.5;
constexpr double kVehicleStepM = 2.0;
constexpr double kPersonStepM = 0.5;
/// A vehicle that is slow now may be only slow for a corner, or just starting.
constexpr double kCruiseMps = 4.4;

/// The speed that one has lately kept is under this fraction of its speed, just after setting off.
constexpr double kJustSetOffFraction = 0.7;

/// A drift counts from this speed on, and is carried on for this long.
constexpr double kLeastDriftMps = 0.2;
constexpr double kLeastStrayingMps = 0.5;
constexpr double kDriftLastsS = 3.0;
/// Far off, few beams meet a vehicle. For each metre of range, its drift and its offset may then be
/// this wrong.
constexpr double kDriftErrorPerS = 0.01;
constexpr double kOffsetErrorPerM = 0.02;
/// What shows this near to a moving vehicle is part of it, or can get nowhere before it does.
constexpr double kByVehicleM = 3.0;
/// Of the middle of someone who walks on the sidewalk, from the edge of the lane.
constexpr double kBehindKerbM = kKerbM + 0.3;
/// A vehicle that crosses its lane this steeply, or this fast, is leaving it, which takes this far
/// and this long.
constexpr double kLeavingSlope = 0.1;
constexpr double kLeavingMps = 0.55;
constexpr double kLaneChangeM = 20.0;
constexpr double kLaneChangeS = 5.0;
/// On a way through a junction, an offset is gone after this distance.
constexpr double kSettlingM = 12.0;
/// Drivers stop up to this far over a line, and one this near to it who speeds up is leaving.
constexpr double kOverLineM = 0.8;
constexpr double kAtLineM = 2.0;
constexpr double kLeavingMps2 = 0.3;
/// A vehicle on the wrong side returns over this distance, once past what it is going round.
constexpr double kReturnM = 10.0;
constexpr double kPassingWithinM = 25.0;
/// Axles are this fraction of the way from a vehicle's middle to its ends.
constexpr double kAxleFraction = 0.62;
/// No vehicle moves across its lane more steeply.
constexpr double kSteepestSlope = 0.2;
/// One who sets off sees, within this distance, whoever has moved into the way meanwhile.
constexpr double kSettingOffM = 15.0;
constexpr double kGoingOnM = 35.0;
constexpr double kSettingOffMps = 1.0;
/// Brake lights show before the slowing can be measured, and mean at least this much of it.
constexpr double kLitBrakingMps2 = 0.6;
constexpr double kHeldUpMps2 = 0.8;
constexpr double kHeldUpFraction = 0.6;
constexpr Box kHiddenCar{{}, 2.2, 0.9};

double step_m(ObjectClass kind) {
  return kind == ObjectClass::kPerson       ? kPersonStepM
         : kind == ObjectClass::kTwoWheeler ? kVehicleStepM / 2.0
                                            : kVehicleStepM;
}

Motion motion_of(const Object& object) { return {object.speed_mps(), object.acceleration_mps2}; }

PredictedPath straight_on(const Object& object, double horizon_s) {
  const Pose start{object.box.centre.position, unit(object.velocity_mps)};
  PredictedPath path;
  for (int i = 0; i * step_m(object.kind) <= object.speed_mps() * horizon_s + step_m(object.kind);
       ++i)
    path.samples.push_back({start.advanced(i * step_m(object.kind)), i * step_m(object.kind)});
  time_samples(motion_of(object), path.samples);
  return path;
}

/// How far to the left of its way a road user will be, in its own sense of left.
struct Offset {
  double now_m = 0.0;
  double final_m = 0.0;
  /// The change takes place between these distances.
  double from_m = 0.0;
  double to_m = 1.0;

  [[nodiscard]] double at(double along_m) const {
    return mix(now_m, final_m, std::clamp((along_m - from_m) / (to_m - from_m), 0.0, 1.0));
  }
};

/// An offset is kept, unless it is within the lane and may be only an error of tracking.
Offset keeping(const Lane& lane, const Object& object, double left_m, double range_m) {
  const bool is_doubtful =
      object.kind == ObjectClass::kVehicle &&
      std::abs(left_m) <
          std::min(kOffsetErrorPerM * range_m, lane.width_m / 2.0 - object.box.half_width_m);
  return {left_m, is_doubtful ? 0.0 : left_m, 0.0, kSettlingM};
}

double least_drift_mps(const Object& object, double range_m) {
  return object.kind == ObjectClass::kPerson ? kLeastStrayingMps
                                             : std::max(kLeastDriftMps, kDriftErrorPerS * range_m);
}

/// In a junction a drift is mostly the start of a turn, but not if no turn fits it.
bool changes_lane_in_junction(const RoadMap& map, const Object& object) {
  return std::abs(object.drift_mps) > kLeastStrayingMps &&
         std::all_of(object.lanes.begin(), object.lanes.end(), [&](const LaneAssociation& on) {
           return map.lanes[on.at.lane].turn == Turn::kStraight;
         });
}

/// A drift ends at the first lane's centre that it comes to.
Offset drifting(const RoadMap& map, const Object& object, const LaneAssociation& on,
                double range_m) {
  const double sign = on.is_against ? -1.0 : 1.0;
  const Lane& lane = map.lanes[on.at.lane];
  if (lane.kind == LaneKind::kExit && !changes_lane_in_junction(map, object))
    return {on.left_m, 0.0, 0.0, kSettlingM};
  const double drift_mps = on.at.lane == object.lanes.front().at.lane ? object.drift_mps : 0.0;
  if (std::abs(drift_mps) < least_drift_mps(object, range_m))
    return keeping(lane, object, sign * on.left_m, range_m);
  const bool is_inward = drift_mps * on.left_m < 0.0 && std::abs(on.left_m) > kMidLaneM / 2.0;
  // Someone who walks beside the road is stepping round others, and stays behind the kerb.
  const bool is_on_sidewalk = object.kind == ObjectClass::kPerson &&
                              object.speed_mps() < kWalkingMps &&
                              std::abs(on.left_m) > lane.width_m / 2.0 + kOnKerbM;
  const double nearest_m = is_on_sidewalk ? lane.width_m / 2.0 + kBehindKerbM : 0.0;
  const double room_m = std::max(
      is_inward ? std::abs(on.left_m) - nearest_m : lane.width_m - std::abs(on.left_m), 0.0);
  // A vehicle near the middle of its lane is as likely to be wandering as leaving, unless it points
  // out.
  const bool points_out =
      object.kind == ObjectClass::kVehicle && std::abs(on.left_m) > kMidLaneM / 3.0 &&
      std::abs(drift_mps) > std::min(kLeavingSlope * object.speed_mps(), kLeavingMps);
  const double lasts_s = points_out ? std::max(kLaneChangeS, kLaneChangeM / object.speed_mps())
                         : std::abs(on.left_m) < kMidLaneM ? kDriftLastsS / 3.0
                                                           : kDriftLastsS;
  const double shift_m = std::min(std::abs(drift_mps) * lasts_s, room_m);
  return {sign * on.left_m, sign * (on.left_m + std::copysign(shift_m, drift_mps)), 0.0,
          std::max(object.speed_mps() * shift_m / std::abs(drift_mps), 1.0)};
}

/// A vehicle that is on the wrong side to get round something will go back once it is past.
Offset with_return(const RoadMap& map, const WorldModel& model, const Object& object,
                   const LaneAssociation& on, const Offset& offset) {
  const auto& proper =
      map.lanes[on.at.lane].section_at(on.at.along_m).edge(opposite(map.drive_on)).neighbour;
  if (object.kind != ObjectClass::kVehicle || !on.is_against || !proper) return offset;
  const Pose lane = map.pose_at(proper->abreast);
  double past_m = -kInfinity;
  for (const Object& other : model.objects) {
    const Vec2 local = lane.to_local(other.box.centre.position);
    if (!other.is_moving() && std::abs(local.y) < proper->spacing_m / 2.0 &&
        std::abs(local.x) < kPassingWithinM)
      past_m = std::max(past_m, local.x + other.box.half_length_m + object.box.half_length_m);
  }
  if (past_m == -kInfinity) return offset;
  const double from_m = std::max(past_m, 0.0);
  return {offset.now_m, leftward_sign(map.drive_on) * proper->spacing_m, from_m, from_m + kReturnM};
}

/// A vehicle's front axle keeps to the way and the rest is drawn after it, so a long one that is
/// still turning sweeps far more than its lane.
template <typename PoseAt>
PredictedPath sample_along(const Object& object, Offset offset, double length_m, PoseAt pose_at) {
  const bool is_drawn = object.kind == ObjectClass::kVehicle && object.is_fresh;
  const double axle_m = is_drawn ? kAxleFraction * object.box.half_length_m : 0.0;
  Pose pose = object.box.centre;
  if (is_drawn) {
    offset.now_m = pose_at(axle_m).to_local(pose.advanced(axle_m).position).y;
    offset.to_m = std::max(offset.to_m, std::abs(offset.final_m - offset.now_m) / kSteepestSlope);
  }
  PredictedPath path;
  const double step = step_m(object.kind);
  const int steps = static_cast<int>(std::ceil(std::max(length_m, 0.0) / step));
  path.samples.reserve(static_cast<std::size_t>(steps) + 1);
  path.samples.push_back({pose});
  for (int i = 1; i <= steps; ++i) {
    const double along_m = std::min(i * step, length_m);
    const Pose lane = pose_at(along_m + axle_m);
    const Vec2 front = lane.to_world(Vec2{0.0, offset.at(along_m)});
    const Vec2 direction =
        is_drawn ? unit(front - pose.advanced(step / 2.0 - axle_m).position) : lane.direction;
    pose = Pose{front, direction}.advanced(-axle_m);
    path.samples.push_back({pose, along_m});
  }
  return path;
}

double cruise_mps(const Object& object) {
  return object.kind == ObjectClass::kVehicle ? std::max(object.cruise_mps, kCruiseMps) : 0.0;
}

double reach_m(const Object& object) {
  return std::min(std::max(object.speed_mps(), cruise_mps(object)) * kLaneHorizonS, kLongestPathM);
}

/// Along the one lane, for what does not use the road as a vehicle does.
PredictedPath beside_lane(const RoadMap& map, const Object& object, const LaneAssociation& on,
                          const Offset& offset) {
  const double sign = on.is_against ? -1.0 : 1.0;
  PredictedPath path = sample_along(object, offset, reach_m(object), [&](double along_m) {
    const Pose lane = map.pose_at({on.at.lane, on.at.along_m + sign * along_m});
    return Pose{lane.position, lane.direction * sign};
  });
  time_samples(motion_of(object), path.samples);
  return path;
}

PredictedPath along_way(const Briefing& briefing, const Object& object, const LaneWay& way,
                        const Offset& offset) {
  const double nose_m = object.box.half_length_m;
  const double to_line_m = way.stop_line_m - nose_m;
  const bool is_leaving = to_line_m < kAtLineM && object.acceleration_mps2 > kLeavingMps2;
  const bool stops = way.stop_line_m < kInfinity && !is_leaving &&
                     can_stop_within(object.speed_mps(), to_line_m + kOverLineM);
  PredictedPath path = sample_along(object, offset, stops ? to_line_m : way.path.end_m(),
                                    [&](double along_m) { return way.path.pose_at(along_m); });
  path.ends_at_rest = stops;
  path.turn_m = way.turn_m;
  path.turn = way.turn;
  path.way.reserve(way.path.pieces().size());
  for (const LanePath::Piece& piece : way.path.pieces()) path.way.push_back(piece.span);
  // Whoever runs a stop line, already has its nose in the traffic, or is in its turn or on a minor
  // road and too fast to stop short of that, is not giving way.
  const double room_m = way.give_way_m - nose_m + kOverLineM;
  const bool is_in_turn = object.lanes.size() == 1 && way.path.lane_at(0.0).kind == LaneKind::kExit;
  if (way.stop_line_m > way.give_way_m &&
      can_stop_within(is_in_turn || way.is_minor ? object.speed_mps() : 0.0, room_m))
    path.gives_way_from_m = std::max(way.give_way_m - nose_m - kAtLineM, 0.0);
  const double limit_mps = briefing.mission.speed_limit_mps(way.path.lane_at(way.path.end_m()));
  time_samples({object.speed_mps(), object.acceleration_mps2, cruise_mps(object), limit_mps,
                way.turn_m, way.turn_end_m},
               path.samples);
  return path;
}

/// A vehicle or rider that is off the road, or points across every lane that it is near, gives no
/// reason to think that it will follow one.
bool may_ignore_lanes(const RoadMap& map, const Object& object) {
  const auto is_lined_up = [&](const LaneAssociation& on) {
    return std::abs(cross(map.pose_at(on.at).direction, unit(object.velocity_mps))) < kAcrossSine ||
           map.lanes[on.at.lane].kind == LaneKind::kExit;
  };
  return object.kind != ObjectClass::kPerson && object.is_fresh &&
         (!is_on_road(map, object.box) ||
          std::none_of(object.lanes.begin(), object.lanes.end(), is_lined_up));
}

/// One who has just set off from beside the lanes, or from the wrong side, is most likely pulling
/// into the nearest lane that runs its way.
std::optional<LaneAssociation> lane_to_join(const RoadMap& map, const Object& object) {
  const LaneAssociation& best = object.lanes.front();
  const Lane& lane = map.lanes[best.at.lane];
  if (object.kind == ObjectClass::kPerson || !object.has_moved || lane.kind != LaneKind::kRoad ||
      object.cruise_mps > kJustSetOffFraction * object.speed_mps() ||
      object.speed_mps() > kCruiseMps)
    return std::nullopt;
  if (!best.is_against)
    return std::abs(best.left_m) > lane.width_m / 2.0 ? std::optional(best) : std::nullopt;
  const auto& proper = lane.section_at(best.at.along_m).edge(opposite(map.drive_on)).neighbour;
  if (!proper || !proper->is_oncoming) return std::nullopt;
  return LaneAssociation{proper->abreast,
                         map.pose_at(proper->abreast).to_local(object.box.centre.position).y};
}

std::vector<PredictedPath> paths_of(const Briefing& briefing, const WorldModel& model,
                                    const Object& object) {
  const RoadMap& map = *briefing.map;
  const double range_m = distance(object.box.centre.position, model.own.pose.position);
  std::vector<PredictedPath> paths;
  for (const LaneAssociation& on : object.lanes) {
    const bool is_best = &on == &object.lanes.front();
    const Lane& lane = map.lanes[on.at.lane];
    const Offset offset = with_return(map, model, object, on, drifting(map, object, on, range_m));
    const bool is_beside = std::abs(offset.final_m) > lane.width_m / 2.0;
    if (on.is_against || is_beside || object.kind == ObjectClass::kPerson) {
      if (is_best && lane.kind == LaneKind::kRoad)
        paths.push_back(beside_lane(map, object, on, offset));
      continue;
    }
    for (const LaneWay& way : ways_from(map, model.lights, on.at, reach_m(object))) {
      if (!can_make_turn(object.speed_mps(), way.turn_m)) continue;
      PredictedPath& path = paths.emplace_back(along_way(briefing, object, way, offset));
      // Until it has clearly turned off, it is taken to be keeping to the lane with the priority.
      if (!is_best && lane.kind == LaneKind::kExit && lane.stops.empty() &&
          lane.turn != Turn::kStraight)
        path.gives_way_from_m = 0.0;
    }
  }
  if (paths.empty()) {
    paths.push_back(straight_on(object, kStraightHorizonS));
  } else if (const std::optional<LaneAssociation> on = lane_to_join(map, object)) {
    paths.push_back(beside_lane(map, object, *on, {on->left_m, 0.0, 0.0, kReturnM}));
  } else if (may_ignore_lanes(map, object)) {
    paths.push_back(straight_on(object, kStrayHorizonS));
  }
  return paths;
}

/// A vehicle driving along a lane, which is supposed rather than known to be there.
Prediction supposed(const Briefing& briefing, const Aspects& lights, Object object,
                    const LaneAssociation& on, double speed_mps, Evidence evidence) {
  WorldModel empty_road;
  empty_road.lights = lights;
  object.box.centre.direction = briefing.map->pose_at(on.at).direction;
  object.velocity_mps = object.box.centre.direction * speed_mps;
  object.lanes = {on};
  return {object.id,
          object.kind,
          evidence,
          object.box,
          speed_mps,
          0.0,
          paths_of(briefing, empty_road, object)};
}

void add_glimpsed(const Briefing& briefing, const WorldModel& model, const Object& object,
                  Predictions& predictions) {
  const RoadMap& map = *briefing.map;
  for (const LaneMatch& match : map.lanes_near(object.box.centre.position, 2.0 * kMidLaneM)) {
    const Lane& lane = map.lanes[match.lane];
    if (lane.kind != LaneKind::kRoad || !match.at.is_abreast()) continue;
    return predictions.push_back(
        supposed(briefing, model.lights, object, {match.position(), match.at.left_m},
                 briefing.mission.speed_limit_mps(lane), Evidence::kGlimpsed));
  }
}

/// One who has paused across the road, or on the way into it, may well go on.
Prediction going_on(Object paused) {
  paused.velocity_mps = paused.box.centre.direction * kSettingOffMps;
  return {paused.id,
          paused.kind,
          Evidence::kTracked,
          paused.box,
          kSettingOffMps,
          0.0,
          {straight_on(paused, kStraightHorizonS)}};
}

void add_waiting(const Briefing& briefing, const WorldModel& model, const Object& object,
                 Predictions& predictions) {
  const std::optional<Yield> yield = find_yield(model, object);
  if (object.kind == ObjectClass::kPerson || (!yield && !object.may_move_on())) return;
  const std::vector<LaneAssociation> lanes = associate_with_lanes(*briefing.map, object.box.centre);
  if (lanes.empty() && object.may_move_on()) predictions.push_back(going_on(object));
  if (lanes.empty() || lanes.front().is_against) return;
  Prediction& waiting = predictions.emplace_back(
      supposed(briefing, model.lights, object, lanes.front(), kSettingOffMps, Evidence::kWaiting));
  // One who waits for people is sure to go on, and when.
  const double reach_m = yield ? kGoingOnM : kSettingOffM;
  for (PredictedPath& path : waiting.paths) {
    const auto is_far = [&](const PathSample& sample) { return sample.along_m > reach_m; };
    if (std::erase_if(path.samples, is_far) > 0) path.ends_at_rest = false;
    if (yield) delay(*yield, path.samples);
  }
}

bool is_by_moving_vehicle(const WorldModel& model, const Object& object) {
  return std::any_of(model.objects.begin(), model.objects.end(), [&](const Object& other) {
    return other.kind == ObjectClass::kVehicle && other.is_moving() && other.is_fresh &&
           other.box.distance_squared_m2(object.box.centre.position) < square(kByVehicleM);
  });
}

double acceleration_mps2(const Object& object) {
  return std::min(object.acceleration_mps2,
                  object.shows_brake_lights ? -kLitBrakingMps2 : kInfinity);
}

Prediction tracked(const Briefing& briefing, const WorldModel& model, const Object& object) {
  // Someone who walks behind a parked car is all the more reason for care.
  const bool is_sure = object.is_fresh || object.kind == ObjectClass::kPerson;
  Prediction prediction{object.id,
                        object.kind,
                        is_sure ? Evidence::kTracked : Evidence::kCarriedOn,
                        object.box,
                        object.speed_mps(),
                        acceleration_mps2(object),
                        paths_of(briefing, model, object)};
  prediction.is_turning = !object.lanes.empty() &&
                          briefing.map->lanes[object.lanes.front().at.lane].turn != Turn::kStraight;
  prediction.is_held_up = object.acceleration_mps2 < -kHeldUpMps2 ||
                          object.speed_mps() < kHeldUpFraction * object.cruise_mps;
  mark_unlikely_paths(model, object, prediction.paths);
  if (object.kind != ObjectClass::kPerson) {
    for (PredictedPath& path : prediction.paths)
      path.queues_at_m = queue_ahead_m(model, object, path);
  }
  if (const std::optional<Yield> yield = find_yield(model, object)) {
    for (PredictedPath& path : prediction.paths) delay(*yield, path.samples);
  }
  return prediction;
}

}  // namespace

Predictions predict(const Briefing& briefing, const WorldModel& model) {
  Predictions predictions;
  for (const Object& object : model.objects) {
    if (object.is_moving()) {
      predictions.push_back(tracked(briefing, model, object));
    } else if (!object.is_settled) {
      if (!is_by_moving_vehicle(model, object)) add_glimpsed(briefing, model, object, predictions);
    } else {
      add_waiting(briefing, model, object, predictions);
    }
  }
  for (const HiddenStretch& hidden : model.hidden) {
    const LanePosition at{hidden.span.lane,
                          std::max(hidden.span.to_m - kHiddenCar.half_length_m, 0.0)};
    Object car{{}, ObjectClass::kVehicle, kHiddenCar};
    car.box.centre = briefing.map->pose_at(at);
    predictions.push_back(
        supposed(briefing, model.lights, car, {at}, hidden.speed_mps, Evidence::kHidden));
  }
  return predictions;
}

}  // namespace fourway::autonomy
