#include "autonomy/prediction/lateral_offset.h"

#include "autonomy/model/lane_association.h"

namespace fourway::autonomy {
namespace {

/// A drift counts from this speed on, and is carried on for this long.
constexpr double kLeastDriftMps = 0.2;
constexpr double kLeastStrayingMps = 0.5;
constexpr double kDriftLastsS = 3.0;
/// Far off, few beams meet a vehicle. For each metre of range, its drift and its offset may then be
/// this wrong.
constexpr double kDriftErrorPerS = 0.01;
constexpr double kOffsetErrorPerM = 0.02;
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
/// A vehicle on the wrong side is taken to be going round whatever stands this near in its own
/// lane.
constexpr double kPassingWithinM = 25.0;

/// An offset is kept, unless it is within the lane and may be only an error of tracking.
LateralOffset keeping(const Lane& lane, const Object& object, double left_m, double range_m) {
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
LateralOffset drifting(const RoadMap& map, const Object& object, const LaneAssociation& on,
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
LateralOffset with_return(const RoadMap& map, const WorldModel& model, const Object& object,
                          const LaneAssociation& on, const LateralOffset& offset) {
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
  return {offset.now_m, leftward_sign(map.drive_on) * proper->spacing_m, from_m,
          from_m + kReturnToLaneM};
}

}  // namespace

LateralOffset predict_offset(const RoadMap& map, const WorldModel& model, const Object& object,
                             const LaneAssociation& on) {
  const double range_m = distance(object.box.centre.position, model.own.pose.position);
  return with_return(map, model, object, on, drifting(map, object, on, range_m));
}

}  // namespace fourway::autonomy
