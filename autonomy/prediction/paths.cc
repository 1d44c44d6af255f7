#include "autonomy/prediction/paths.h"

#include "autonomy/model/lane_association.h"
#include "autonomy/prediction/lane_ways.h"
#include "autonomy/prediction/lateral_offset.h"
#include "autonomy/prediction/timing.h"

namespace fourway::autonomy {
namespace {

/// Long enough for a slow car to cross a road and get up to speed.
constexpr double kLaneHorizonS = 13.0;
constexpr double kLongestPathM = 150.0;
/// One who is this far from lined up with the lanes may hold that course for this long.
constexpr double kAcrossSine = 0.25;
constexpr double kStrayHorizonS = 3.5;
constexpr double kVehicleStepM = 2.0;
constexpr double kPersonStepM = 0.5;
/// A vehicle that is slow now may be only slow for a corner, or just starting.
constexpr double kCruiseMps = 4.4;

/// The speed that one has lately kept is under this fraction of its speed, just after setting off.
constexpr double kJustSetOffFraction = 0.7;

/// Drivers stop up to this far over a line, and one this near to it who speeds up is leaving.
constexpr double kOverLineM = 0.8;
constexpr double kAtLineM = 2.0;
constexpr double kLeavingMps2 = 0.3;
/// Axles are this fraction of the way from a vehicle's middle to its ends.
constexpr double kAxleFraction = 0.62;
/// No vehicle moves across its lane more steeply.
constexpr double kSteepestSlope = 0.2;

double step_m(ObjectClass kind) {
  return kind == ObjectClass::kPerson       ? kPersonStepM
         : kind == ObjectClass::kTwoWheeler ? kVehicleStepM / 2.0
                                            : kVehicleStepM;
}

Motion motion_of(const Object& object) { return {object.speed_mps(), object.acceleration_mps2}; }

/// A vehicle's front axle keeps to the way and the rest is drawn after it, so a long one that is
/// still turning sweeps far more than its lane.
template <typename PoseAt>
PredictedPath sample_along(const Object& object, LateralOffset offset, double length_m,
                           PoseAt pose_at) {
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
                          const LateralOffset& offset) {
  const double sign = on.is_against ? -1.0 : 1.0;
  PredictedPath path = sample_along(object, offset, reach_m(object), [&](double along_m) {
    const Pose lane = map.pose_at({on.at.lane, on.at.along_m + sign * along_m});
    return Pose{lane.position, lane.direction * sign};
  });
  time_samples(motion_of(object), path.samples);
  return path;
}

PredictedPath along_way(const Briefing& briefing, const Object& object, const LaneWay& way,
                        const LateralOffset& offset) {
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

}  // namespace

PredictedPath straight_on(const Object& object, double horizon_s) {
  const Pose start{object.box.centre.position, unit(object.velocity_mps)};
  PredictedPath path;
  for (int i = 0; i * step_m(object.kind) <= object.speed_mps() * horizon_s + step_m(object.kind);
       ++i)
    path.samples.push_back({start.advanced(i * step_m(object.kind)), i * step_m(object.kind)});
  time_samples(motion_of(object), path.samples);
  return path;
}

std::vector<PredictedPath> paths_of(const Briefing& briefing, const WorldModel& model,
                                    const Object& object) {
  const RoadMap& map = *briefing.map;
  std::vector<PredictedPath> paths;
  for (const LaneAssociation& on : object.lanes) {
    const bool is_best = &on == &object.lanes.front();
    const Lane& lane = map.lanes[on.at.lane];
    const LateralOffset offset = predict_offset(map, model, object, on);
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
    paths.push_back(beside_lane(map, object, *on, {on->left_m, 0.0, 0.0, kReturnToLaneM}));
  } else if (may_ignore_lanes(map, object)) {
    paths.push_back(straight_on(object, kStrayHorizonS));
  }
  return paths;
}

}  // namespace fourway::autonomy
