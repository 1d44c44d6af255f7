#include "autonomy/model/model_builder.h"

#include "autonomy/model/hidden_space.h"
#include "autonomy/model/lane_association.h"
#include "common/road/light_layout.h"

namespace fourway::autonomy {
namespace {

/// Each sweep's measurement counts for this much of the drift, and of the curvature.
constexpr double kDriftFraction = 0.22;
/// A larger step is a correction of the track, or another lane.
constexpr double kLargestDriftMps = 2.5;
/// A parked car can seem to move, as more of it shows, but does not keep up this speed.
constexpr double kDrivenMps = 1.5;
constexpr double kPartOfObjectM = 0.4;
/// Lanes that have the right of way are watched from this far before they are crossed.
constexpr double kWatchedAheadM = 50.0;
constexpr double kWatchedBehindM = 3.0;
/// A cruising speed is learnt over the first time, and forgotten over the second.
constexpr double kCruiseRisesS = 1.5;
constexpr double kCruiseFallsS = 30.0;

double cruise_mps(const Track& track, const Object& earlier, double step_s) {
  const double speed_mps = track.is_moving() ? track.speed_mps() : 0.0;
  const double lag_s = speed_mps > earlier.cruise_mps ? kCruiseRisesS : kCruiseFallsS;
  return mix(earlier.cruise_mps, speed_mps, std::min(step_s / lag_s, 1.0));
}

/// People turn on the spot, and so do the tracks of what is new or slow.
double curvature_per_m(const Object& object, const Object* before, double step_s) {
  constexpr double kTightestPerM = 0.25;
  if (object.kind == ObjectClass::kPerson || before == nullptr || step_s <= 0.0 ||
      std::min(object.speed_mps(), before->speed_mps()) < kSteadyMps)
    return 0.0;
  const double measured_per_m =
      cross(unit(before->velocity_mps), unit(object.velocity_mps)) / (object.speed_mps() * step_s);
  return mix(before->curvature_per_m, std::clamp(measured_per_m, -kTightestPerM, kTightestPerM),
             kDriftFraction);
}

double drift_mps(const RoadMap& map, const Object& object, const Object* before, double step_s) {
  if (object.lanes.empty()) return 0.0;
  const LaneAssociation& now = object.lanes.front();
  const Pose lane = map.pose_at(now.at);
  if (before == nullptr || before->lanes.empty() || step_s <= 0.0)
    return std::clamp(cross(lane.direction, object.velocity_mps), -kLargestDriftMps,
                      kLargestDriftMps) /
           2.0;
  const LaneAssociation& then = before->lanes.front();
  const double carried_mps =
      now.is_against == then.is_against ? before->drift_mps : -before->drift_mps;
  if (then.at.lane != now.at.lane || !object.is_fresh) return carried_mps;
  const double measured_mps = (now.left_m - then.left_m) / step_s;
  return mix(carried_mps, std::clamp(measured_mps, -kLargestDriftMps, kLargestDriftMps),
             kDriftFraction);
}

/// A bus or a truck has its nose in the next lane before its middle has moved much, but its long
/// side shows where it points.
double drift_of_nose_mps(const RoadMap& map, const Object& object) {
  constexpr double kClearSine = 0.08;
  const double sine =
      cross(map.pose_at(object.lanes.front().at).direction, object.box.centre.direction);
  const double pointed_mps = sine * object.speed_mps();
  const bool is_clear = std::abs(sine) > kClearSine && pointed_mps * object.drift_mps > 0.0;
  return is_clear && std::abs(pointed_mps) > std::abs(object.drift_mps) ? pointed_mps
                                                                        : object.drift_mps;
}

/// The tracker carries on in a straight line what it cannot see, and so takes it off the road at
/// the first bend. Returns false if it was on no lane, or its lane has ended.
bool carry_along_lane(const RoadMap& map, const Object& earlier, double step_s, Object& object) {
  if (earlier.lanes.empty() || object.kind == ObjectClass::kPerson) return false;
  const auto direction_on = [&](const LaneAssociation& on) {
    return map.pose_at(on.at).direction * (on.is_against ? -1.0 : 1.0);
  };
  const Pose pose = Pose{earlier.box.centre.position, direction_on(earlier.lanes.front())}.advanced(
      object.speed_mps() * step_s);
  object.lanes = associate_with_lanes(map, pose);
  if (object.lanes.empty()) return false;
  object.box.centre = {pose.position, direction_on(object.lanes.front())};
  object.velocity_mps = object.box.centre.direction * object.speed_mps();
  return true;
}

/// Someone who first shows this near has come out from behind something, and someone who has paused
/// is going on. There is no time to wait for proof that they move.
bool has_stepped_out(const Track& track, Vec2 own) {
  constexpr double kNoTimeWithinM = 15.0;
  return is_vulnerable(track.object_class()) && (!track.is_settled() || track.has_moved()) &&
         !track.is_scenery() && track.seems_to_move() &&
         distance(track.box().centre.position, own) < kNoTimeWithinM;
}

/// Off the road, the proof that something moves can lapse behind a fence. One that has kept its
/// speed for seconds is no scenery for all that.
bool keeps_going(const Track& track, const Object* earlier) {
  constexpr double kKeptFraction = 0.6;
  return earlier != nullptr && earlier->is_moving() && track.speed_mps() > kRunningMps &&
         earlier->cruise_mps > kKeptFraction * track.speed_mps();
}

Object to_object(const RoadMap& map, const Track& track, const WorldModel& before, Tick now) {
  Object object{track.id(), track.object_class(), track.box()};
  object.has_moved = track.has_moved();
  object.is_tall = track.top_m() > kLongVehicleTopM;
  object.is_settled = track.is_settled();
  object.is_fresh = track.is_fresh(now);
  const Object* earlier = before.find(object.id);
  const double step_s = to_seconds(now - before.tick);
  if (earlier != nullptr) object.cruise_mps = cruise_mps(track, *earlier, step_s);
  if (!track.is_moving() && !has_stepped_out(track, before.own.pose.position) &&
      !keeps_going(track, earlier)) {
    if (earlier != nullptr) object.standing_s = earlier->standing_s + step_s;
    return object;
  }
  object.standing_s = 0.0;
  object.velocity_mps = track.velocity_mps();
  if (!object.is_fresh && earlier != nullptr && carry_along_lane(map, *earlier, step_s, object))
    return object;
  object.acceleration_mps2 = track.acceleration_mps2();
  object.curvature_per_m = curvature_per_m(object, earlier, step_s);
  const bool trusts_box = object.kind == ObjectClass::kVehicle && track.speed_mps() > kSteadyMps;
  const Vec2 course = unit(object.velocity_mps);
  object.lanes =
      associate_with_lanes(map, {object.box.centre.position,
                                 trusts_box ? unit(course + object.box.centre.direction) : course});
  object.drift_mps = drift_mps(map, object, earlier, step_s);
  if (trusts_box && object.is_tall && object.is_fresh && !object.lanes.empty())
    object.drift_mps = drift_of_nose_mps(map, object);
  return object;
}

std::vector<FixedPoint> fixed_points(const FusionGrid& grid, std::span<const Object> objects) {
  std::vector<std::pair<const Object*, Bounds>> standing;
  for (const Object& object : objects) {
    if (!object.is_moving() && object.is_settled)
      standing.emplace_back(&object, bounds_around(object.box, kPartOfObjectM));
  }
  std::vector<FixedPoint> fixed;
  fixed.reserve(grid.cells().size());
  for (const GridCell& cell : grid.cells()) {
    if (cell.is_moving || !cell.is_occupied()) continue;
    FixedPoint& point = fixed.emplace_back(FixedPoint{cell.point, cell.top_m});
    for (const auto& [object, bounds] : standing) {
      if (!bounds.contains(cell.point) ||
          object->box.distance_squared_m2(cell.point) > square(kPartOfObjectM))
        continue;
      point.kind = object->kind;
      point.has_moved = object->has_moved;
      point.has_driven = object->cruise_mps > kDrivenMps;
    }
  }
  return fixed;
}

/// Where the route meets lanes whose traffic it would have to give way to.
std::vector<LanePosition> places_to_watch(const RoutePlan& route, const Aspects& lights) {
  std::vector<LanePosition> places;
  const std::optional<HoldLine> line =
      lights.empty() ? std::nullopt : route.path.next_hold_line(route.bumper_m - kWatchedBehindM);
  if (line && line->light && lights[*line->light].ball == LampColour::kUnknown) {
    for (const PathConflict& at : line->crossings)
      places.push_back({at.crossing.theirs.lane, at.crossing.theirs.from_m});
  }
  for (const Side side : {Side::kLeft, Side::kRight}) {
    const auto& beside = route.path.section_at(route.front_axle_m).edge(side).neighbour;
    if (beside && beside->is_oncoming) places.push_back(beside->abreast);
  }
  for (const LanePath::Piece& piece : route.path.pieces()) {
    if (piece.start_m > route.bumper_m + kWatchedAheadM) break;
    for (const ConflictZone& zone : route.path.map().lanes[piece.span.lane].crossings) {
      const double ahead_m = piece.station_m(zone.ours.from_m) - route.bumper_m;
      if (zone.right_of_way == RightOfWay::kTheirs && piece.span.holds(zone.ours.from_m) &&
          ahead_m < kWatchedAheadM && ahead_m > -kWatchedBehindM)
        places.push_back({zone.theirs.lane, zone.theirs.from_m});
    }
  }
  return places;
}

std::vector<HiddenStretch> hidden_stretches(const Briefing& briefing, const RoutePlan& route,
                                            const SightHistory& sight, const Aspects& lights) {
  const RoadMap& map = *briefing.map;
  std::vector<HiddenStretch> stretches;
  for (const LanePosition& place : places_to_watch(route, lights)) {
    const std::optional<HiddenStretch> found = find_hidden_stretch(
        map, sight, place, briefing.mission.speed_limit_mps(map.lanes[place.lane]));
    const auto covers_it = [&](const HiddenStretch& known) {
      return known.span.lane == found->span.lane && known.span.to_m >= found->span.from_m &&
             known.span.from_m <= found->span.to_m;
    };
    if (found && std::none_of(stretches.begin(), stretches.end(), covers_it))
      stretches.push_back(*found);
  }
  return stretches;
}

/// Only the lights that face the car can be read. Those across the way of one that lets traffic go
/// must be red, and so must those that face an arrow.
Aspects with_what_follows(const RoadMap& map, const Aspects& read) {
  Aspects lights = read;
  for (std::size_t i = 0; i < read.size(); ++i) {
    const auto ours = static_cast<LightId>(i);
    const std::optional<IntersectionId> junction = map.line_of(ours).intersection;
    if (!junction || read[ours].for_way(true) < LampColour::kAmber) continue;
    for (const LightId other : map.lights_at(*junction)) {
      const Facing facing = facing_of(map, ours, other);
      if (read[other].ball == LampColour::kUnknown &&
          (facing == Facing::kAcross || (facing == Facing::kOncoming && read[ours].protects(true))))
        lights[other].ball = LampColour::kRed;
    }
  }
  return lights;
}

}  // namespace

WorldModel build_world_model(const Briefing& briefing, const Perception& perception,
                             const RoutePlan& route, const WorldModel& before, Tick now) {
  WorldModel model;
  model.tick = now;
  model.own = perception.odometry();
  model.lights = with_what_follows(*briefing.map, perception.lights().aspects());
  for (const Track& track : perception.tracks()) {
    if (!track.is_road_user()) continue;
    Object& object = model.objects.emplace_back(to_object(*briefing.map, track, before, now));
    const Lamps lamps = perception.lamps().of(track, now);
    object.signal = lamps.signal;
    object.shows_brake_lights = lamps.is_braking;
  }
  if (route.path.empty()) return model;
  model.fixed = fixed_points(perception.grid(), model.objects);
  model.kerbs = perception.kerbs();
  const SightHistory sight{&perception.visibility(), &perception.glimpses(),
                           model.own.pose.position, now};
  model.hidden = hidden_stretches(briefing, route, sight, model.lights);
  model.sight_m = sight_along_m(route, sight);
  return model;
}

}  // namespace fourway::autonomy
