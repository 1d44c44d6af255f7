#include "autonomy/art2007/intruders.h"

namespace fourway::autonomy::art2007 {
namespace {

constexpr double kAheadM = 40.0;
constexpr double kSoonM = 5.0;
constexpr double kPredictionS = 3.0;
constexpr double kPredictionStepS = 0.25;
constexpr double kIntruderMarginM = 0.5;
/// Outside a junction, a car is expected to stop if it can do so with this much braking.
constexpr double kExpectedBrakingMps2 = 3.0;
constexpr double kFollowsLaneM = 1.0;

/// Whether our path ahead crosses or joins a stretch of lane.
bool is_crossed(const ObserverContext& context, const LaneSpan& span) {
  const RoutePlan& route = *context.route;
  for (const LanePath::Piece& piece : route.path.pieces()) {
    if (piece.end_m() < route.front_axle_m || piece.start_m > route.front_axle_m + kAheadM)
      continue;
    for (const ConflictZone& crossing : context.map().lanes[piece.span.lane].crossings) {
      if (crossing.theirs.lane == span.lane && crossing.theirs.to_m > span.from_m &&
          crossing.theirs.from_m < span.to_m && crossing.kind != ConflictKind::kDiverge)
        return true;
    }
  }
  return false;
}

/// Whether a car keeps to a lane that our path neither follows nor crosses. Such a car is no
/// threat, however its heading points on a bend.
bool keeps_to_other_lane(const ObserverContext& context, const Track& track) {
  const RoadMap& map = context.map();
  const std::optional<LaneMatch> on = map.lane_under(track.box().centre, kFollowsLaneM);
  if (!on) return false;
  const LaneSpan soon{on->lane, on->at.along_m - track.box().half_length_m,
                      on->at.along_m + kPredictionS * track.speed_mps() + kSoonM};
  if (is_crossed(context, soon)) return false;
  for (const LaneId id : map.lanes[on->lane].branches) {
    const Lane& exit = map.lanes[id];
    const bool goes_straight_on = exit.kind == LaneKind::kExit && exit.turn == Turn::kStraight &&
                                  soon.holds(exit.source->along_m);
    if (goes_straight_on && is_crossed(context, {id, 0.0, soon.to_m - exit.source->along_m}))
      return false;
  }
  // Out of our own lane, we may be in its way all the same.
  return std::abs(context.route->left_m) < kFollowsLaneM;
}

/// How far along the swept path the car would first meet a track that holds its course.
std::optional<double> meeting_m(const ObserverContext& context, const Track& track) {
  const std::vector<SweptPose>& swept = context.intent->swept;
  const bool is_in_junction = context.map().intersection_at(track.box().front()).has_value();
  const double horizon_s =
      is_in_junction ? kPredictionS : track.speed_mps() / (2.0 * kExpectedBrakingMps2);
  for (const SweptPose& ours : swept) {
    if (ours.time_s > kPredictionS + 1.0) break;
    const Box body = context.body().footprint(ours.pose).grown(kIntruderMarginM);
    // Neither car's timing is sure, so the other is tried a little early and a little late too.
    for (const double shift_s : {-2.0 * kPredictionStepS, 0.0, 2.0 * kPredictionStepS}) {
      Box other = track.box();
      other.centre.position +=
          track.velocity_mps() * std::clamp(ours.time_s + shift_s, 0.0, kPredictionS);
      Box braking = track.box();
      braking.centre.position += track.velocity_mps() * horizon_s;
      const bool gets_there = ours.time_s + shift_s <= horizon_s || axis_gap_m(body, braking) < 0.0;
      if (gets_there && axis_gap_m(body, other) < 0.0)
        return ours.station_m - context.route->front_axle_m;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<double> find_intruder_m(const ObserverContext& context) {
  const Pose& pose = context.perception->odometry().pose;
  std::optional<double> nearest_m;
  for (const Track& track : context.perception->tracks()) {
    const Vec2 local = pose.to_local(track.box().centre.position);
    // Braking does not help against what comes from behind.
    if (!track.is_moving() || !track.is_fresh(context.now) ||
        local.x < context.body().front_bumper_m || norm(local) > kAheadM ||
        keeps_to_other_lane(context, track)) {
      continue;
    }
    if (const std::optional<double> at_m = meeting_m(context, track))
      nearest_m = std::min(*at_m, nearest_m.value_or(*at_m));
  }
  return nearest_m;
}

}  // namespace fourway::autonomy::art2007
