#include "autonomy/art2007/gap_observer.h"

#include "autonomy/art2007/blind_spots.h"

namespace fourway::autonomy {
namespace {

constexpr double kInLaneM = 1.7;
constexpr double kLeastAlignment = 0.6;
constexpr double kMovingMps = 0.45;
/// A car that is slow now may be only slow for a corner, or just starting.
constexpr double kLeastAssumedMps = 4.0;
/// A merge takes longer, which gives it more time to pick up.
constexpr double kLeastAssumedInMergeMps = 4.35;
/// It may also speed up, and we may be slower than our timetable.
constexpr double kSpeedUpRatio = 1.15;

/// One that is to go by first may slow down for a turn instead.
constexpr double kTurningMps = 4.5;
constexpr double kSlowingMps2 = 2.0;
/// The rules want two lengths from crossing traffic, and one for each 10 mph from a car behind.
constexpr double kCrossingGapLengths = 2.0;
constexpr double kFollowingGapMps = 10.0 * kMpsPerMph;
constexpr double kGapMarginM = 2.3;
/// Between cars that all started from stop lines there is only the need not to meet.
constexpr double kTurnTakingGapM = 3.0;
/// A gate is this far from the other lane's centre, of which a passing car's side takes up some.
constexpr double kBeforeTheirSideM = 0.7;
/// Our body is over their lane's middle until our tail is this near the end of the crossing.
constexpr double kAfterTheirSideM = 2.0;
/// How long after merging the car behind could still be closing on us.
constexpr double kCatchUpM = 20.0;
constexpr double kRoomBeyondM = 2.5;
constexpr double kFlowingMps = 1.5;
constexpr double kLaneMiddleM = 1.3;

/// A car that is changing lanes counts in both, and never in neither.
double reach_of_lane_m(const Lane& lane, const CurvePosition& at) {
  constexpr double kStraddlingFraction = 0.7;
  const std::optional<Neighbour>& beside =
      lane.section_at(at.along_m).edge(at.left_m > 0.0 ? Side::kLeft : Side::kRight).neighbour;
  return beside && !beside->is_oncoming
             ? std::max(kStraddlingFraction * beside->spacing_m, kInLaneM)
             : kInLaneM;
}

/// When the car's front axle will be at a station.
double time_at_s(const std::vector<SweptPose>& swept, double station_m) {
  const auto found = std::find_if(swept.begin(), swept.end(),
                                  [&](const SweptPose& at) { return at.station_m >= station_m; });
  return found == swept.end() ? swept.back().time_s : found->time_s;
}

class CrossingTimes {
 public:
  CrossingTimes(const ObserverContext& context, const PathConflict& at)
      : lookout_(&context),
        at_(at),
        tail_behind_m_(context.body().length_m - context.body().front_overhang_m()),
        enter_s_(time_at_s(context.intent->swept,
                           at.from_m + kBeforeTheirSideM - context.body().front_overhang_m())),
        leave_s_(time_at_s(context.intent->swept,
                           at.to_m + tail_behind_m_ - (is_merge() ? 0.0 : kAfterTheirSideM))) {}

  [[nodiscard]] double leave_s() const { return leave_s_; }

  [[nodiscard]] bool passes_first(const Approaching& car) const {
    const double through_m = at_.crossing->theirs.length_m() - kAfterTheirSideM / 2.0;
    const double slowing_s =
        std::clamp((car.speed_mps - kTurningMps) / kSlowingMps2, 0.0, enter_s_);
    const double lost_m = kSlowingMps2 * slowing_s * (enter_s_ - slowing_s / 2.0);
    return car.distance_m + car.length_m + through_m < car.speed_mps * enter_s_ - lost_m;
  }

  /// `leader_mps` is the speed of the car that we would end up behind.
  [[nodiscard]] bool comes_after(const Approaching& car, double leader_mps) const {
    const double speed_mps =
        kSpeedUpRatio *
        std::max(car.speed_mps, is_merge() ? kLeastAssumedInMergeMps : kLeastAssumedMps);
    const double length_m = lookout_->body().length_m;
    if (car.is_from_stop) return car.distance_m - speed_mps * leave_s_ > kTurnTakingGapM;
    if (!is_merge())
      return car.distance_m - speed_mps * leave_s_ >
             kCrossingGapLengths * length_m + kGapMarginM - kAfterTheirSideM;
    const double wanted_m =
        length_m * std::max(car.speed_mps / kFollowingGapMps, 1.0) + kGapMarginM;
    // Once we are in its lane, the car behind sees us and no longer speeds up.
    const double joined_s = time_at_s(lookout_->intent->swept, at_.to_m);
    for (const SweptPose& ours : lookout_->intent->swept) {
      if (ours.station_m > at_.to_m + kCatchUpM) break;
      // From the start of their stretch to our tail, once we are over their lane at all.
      const double tail_m = std::max(
          at_.crossing->theirs.length_m() - (at_.to_m - ours.station_m + tail_behind_m_), 0.0);
      const double after_s =
          std::max({ours.time_s - joined_s, (ours.station_m - at_.to_m) / leader_mps, 0.0});
      const double closed_m = speed_mps * std::min(ours.time_s, joined_s) + car.speed_mps * after_s;
      if (ours.time_s >= enter_s_ && car.distance_m + tail_m - closed_m < wanted_m) return false;
    }
    return true;
  }

 private:
  [[nodiscard]] bool is_merge() const { return at_.crossing->kind == ConflictKind::kMerge; }

  const ObserverContext* lookout_;
  PathConflict at_;
  double tail_behind_m_;
  double enter_s_;
  double leave_s_;
};

/// Whether a car stands, or crawls, in the junction or so soon after it that ours would be left
/// inside.
Jam find_jam(const ObserverContext& context, const HoldLine& gate) {
  const LanePath& path = context.route->path;
  const double needed_m = gate.clear_m + context.body().length_m + kRoomBeyondM;
  Jam jam = Jam::kNone;
  for (const Track& track : context.perception->tracks()) {
    const Box box = track.box();
    if (gate.crossings.empty() || !track.is_car() || track.speed_mps() > kFlowingMps ||
        distance(box.centre.position, path.point_at(gate.clear_m)) > needed_m - gate.hold_m) {
      continue;
    }
    const CurvePosition at = path.project(box.centre.position, gate.clear_m);
    if (at.distance_m > kLaneMiddleM || at.along_m < gate.hold_m ||
        at.along_m - box.half_length_m > needed_m)
      continue;
    if (at.along_m < gate.clear_m) return Jam::kInside;
    jam = Jam::kBeyond;
  }
  return jam;
}

}  // namespace

std::vector<Approaching> cars_approaching(const ObserverContext& context, LanePosition place,
                                          double past_m) {
  const RoadMap& map = context.map();
  std::vector<Upstream> stretches = upstream_of(map, place, Visibility::kFarthestM);
  stretches.front().span.to_m += past_m;
  stretches.front().then_m -= past_m;
  std::vector<Approaching> cars;
  for (const Track& track : context.perception->tracks()) {
    // A track that is too new to have a speed is taken to be coming at the limit.
    if (!track.is_car() || (track.is_settled() && track.speed_mps() < kMovingMps)) continue;
    const Box box = track.box();
    for (const Upstream& stretch : stretches) {
      const Lane& lane = map.lanes[stretch.span.lane];
      // A car's nose is on a stretch before its middle is.
      const Vec2 nose = track.is_settled()
                            ? box.centre.position + unit(track.velocity_mps()) * box.half_length_m
                            : box.centre.position;
      const CurvePosition at = lane.centre.project(nose, stretch.span.from_m, stretch.span.to_m);
      if (at.distance_m > reach_of_lane_m(lane, at) || !at.is_abreast() ||
          !stretch.span.holds(at.along_m))
        continue;
      const double alignment =
          dot(lane.centre.pose_at(at.along_m).direction, unit(track.velocity_mps()));
      if (track.is_settled() && alignment < kLeastAlignment) continue;
      const double speed_mps =
          track.is_settled() ? track.speed_mps() : context.briefing->mission.speed_limit_mps(lane);
      cars.push_back({stretch.distance_from_m(at.along_m), speed_mps, 2.0 * box.half_length_m,
                      stretch.starts_at_stop});
    }
  }
  return cars;
}

Observation observe_gap(const ObserverContext& context, const HoldLine& gate) {
  Observation observation;
  observation.is_applicable = true;
  if (context.intent->swept.empty()) {
    observation.is_clear = false;
    return observation;
  }
  for (const PathConflict& at : gate.crossings) {
    const ConflictZone& crossing = *at.crossing;
    if (crossing.right_of_way == RightOfWay::kOurs) continue;
    const LanePosition start{crossing.theirs.lane, crossing.theirs.from_m};
    const CrossingTimes times(context, at);
    const std::vector<Approaching> cars =
        cars_approaching(context, start, crossing.theirs.length_m() + kCatchUpM / 2.0);
    double leader_mps = kInfinity;
    for (const Approaching& car : cars) {
      if (times.passes_first(car)) leader_mps = std::min(leader_mps, car.speed_mps);
    }
    Observation lane;
    for (Approaching car : cars) {
      car.is_from_stop = car.is_from_stop && crossing.right_of_way == RightOfWay::kByArrival;
      if (!times.passes_first(car) && !times.comes_after(car, leader_mps)) {
        lane.add_threat(car.distance_m, std::max(car.distance_m, 0.0) / car.speed_mps);
      }
    }
    if (!has_data_along(context, start, 0.0)) lane.add_threat(0.0, 0.0, true);
    if (observation.is_clear && lane.is_clear && crossing.right_of_way == RightOfWay::kTheirs) {
      const HiddenCar hidden = soonest_hidden_car(context, start, times.leave_s());
      if (hidden.time_s < times.leave_s()) lane.add_threat(hidden.distance_m, hidden.time_s, true);
    }
    observation.add_lane(start, lane);
  }
  observation.jam = find_jam(context, gate);
  if (observation.jam != Jam::kNone) observation.is_clear = false;
  return observation;
}

bool has_car_waiting_to_turn(const ObserverContext& context, const HoldLine& gate) {
  constexpr double kBeforeTurnM = 3.0;
  const std::vector<Track>& tracks = context.perception->tracks();
  return std::any_of(gate.crossings.begin(), gate.crossings.end(), [&](const PathConflict& at) {
    const LaneSpan& theirs = at.crossing->theirs;
    const Lane& lane = context.map().lanes[theirs.lane];
    if (at.crossing->right_of_way != RightOfWay::kTheirs || lane.kind != LaneKind::kExit ||
        lane.turn == Turn::kStraight)
      return false;
    return std::any_of(tracks.begin(), tracks.end(), [&](const Track& track) {
      const Box box = track.box();
      const CurvePosition on = lane.centre.project(box.centre.position, 0.0, theirs.from_m);
      return track.is_car() && track.speed_mps() < kFlowingMps && std::abs(on.left_m) < kInLaneM &&
             on.distance_m < box.half_length_m + kBeforeTurnM;
    });
  });
}

}  // namespace fourway::autonomy
