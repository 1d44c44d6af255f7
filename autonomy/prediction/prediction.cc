#include "autonomy/prediction/prediction.h"

#include "autonomy/model/lane_association.h"
#include "autonomy/prediction/intent.h"
#include "autonomy/prediction/paths.h"
#include "autonomy/prediction/yielding.h"

namespace fourway::autonomy {
namespace {

/// What shows this near to a moving vehicle is part of it, or can get nowhere before it does.
constexpr double kByVehicleM = 3.0;
/// One who sets off sees, within this distance, whoever has moved into the way meanwhile.
constexpr double kSettingOffM = 15.0;
constexpr double kGoingOnM = 35.0;
constexpr double kSettingOffMps = 1.0;
/// Brake lights show before the slowing can be measured, and mean at least this much of it.
constexpr double kLitBrakingMps2 = 0.6;
constexpr double kHeldUpMps2 = 0.8;
constexpr double kHeldUpFraction = 0.6;
constexpr Box kHiddenCar{{}, 2.2, 0.9};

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
