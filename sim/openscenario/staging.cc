#include "sim/openscenario/staging.h"

#include <fmt/core.h>

#include "common/road/route_search.h"
#include "sim/openscenario/performance.h"

namespace fourway::sim::openscenario {
namespace {

constexpr Tick kRehearsalTicks = to_ticks(120.0);
constexpr double kWayStepM = 2.0;
/// Where lanes lead round for ever.
constexpr double kLongestWayM = 20'000.0;
constexpr double kLaneReachM = 2.5;
/// For a file whose axles are missing, or are not under the body.
constexpr double kUsualWheelbaseFraction = 0.6;
constexpr double kLeastWheelbaseFraction = 0.3;

void fit_body(const Entity& ego, CarBody& body, Vec2& rear_axle) {
  const Box& box = ego.body.footprint;
  body = {2.0 * box.half_length_m, 2.0 * box.half_width_m, ego.body.top_m};
  const double front_m = box.front().x;
  const double back_m = front_m - body.length_m;
  rear_axle = {ego.rear_axle_m, box.centre.position.y};
  body.wheelbase_m = std::min(ego.front_axle_m, front_m) - rear_axle.x;
  if (rear_axle.x < back_m || body.wheelbase_m < kLeastWheelbaseFraction * body.length_m) {
    body.wheelbase_m = kUsualWheelbaseFraction * body.length_m;
    rear_axle.x = box.centre.position.x - body.wheelbase_m / 2.0;
  }
  body.front_bumper_m = front_m - rear_axle.x;
}

/// From where the script has left the ego.
void follow_lane(const RoadFrames& roads, const Actor& ego, std::vector<Pose>& way) {
  if (!ego.spot.on) {
    for (double along_m = kWayStepM; along_m < kLongestWayM; along_m += kWayStepM)
      way.push_back(ego.spot.pose.advanced(along_m));
    return;
  }
  RoadPlace place = *ego.spot.on;
  bool is_forward = ego.is_forward();
  for (double along_m = 0.0; along_m < kLongestWayM; along_m += kWayStepM) {
    const bool goes_on = roads.advance(place, is_forward, kWayStepM, ego.route.get());
    way.push_back(spot_at(roads, place, bearing_of(is_forward)).pose);
    if (!goes_on) return;
  }
}

void note_places(const Cast& cast, Vec2 origin, std::vector<std::vector<Vec2>>& tracks) {
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    const Actor& actor = cast[static_cast<EntityId>(i)];
    const Vec2 here = actor.spot.pose.position - origin;
    if (actor.is_present && (tracks[i].empty() || distance(tracks[i].back(), here) > kWayStepM))
      tracks[i].push_back(here);
  }
}

/// The stretches of road lanes that a way runs along.
std::vector<LaneSpan> spans_of(const RoadMap& map, const std::vector<Pose>& way) {
  std::vector<LaneSpan> spans;
  for (const Pose& pose : way) {
    const std::optional<LaneMatch> on = map.lane_under(pose, kLaneReachM);
    if (!on || map.lanes[on->lane].kind != LaneKind::kRoad) continue;
    const double along_m = on->at.along_m;
    if (spans.empty() || spans.back().lane != on->lane || along_m < spans.back().to_m - kWayStepM)
      spans.push_back({on->lane, along_m, along_m});
    spans.back().to_m = along_m;
  }
  return spans;
}

/// The end of a lane near a pose, and of one that runs its way if there is any.
std::optional<NodeId> end_of_nearest_lane(const RoadMap& map, const Pose& pose) {
  constexpr double kNearM = 30.0;
  std::optional<std::tuple<bool, double, LaneId>> best;
  for (const LaneMatch& near : map.lanes_near(pose.position, kNearM)) {
    if (map.lanes[near.lane].kind != LaneKind::kRoad) continue;
    const std::tuple rank{dot(map.pose_at(near.position()).direction, pose.direction) < 0.0,
                          near.at.distance_m, near.lane};
    best = std::min(best.value_or(rank), rank);
  }
  return best ? std::optional(map.lanes[std::get<LaneId>(*best)].nodes.back()) : std::nullopt;
}

}  // namespace

StagedStory::StagedStory(Story read, Vec2 file_origin)
    : story(std::move(read)), origin(file_origin), tracks(story.entities.size()) {
  fit_body(story.entities[story.ego], body, rear_axle);
  Performance rehearsal(story, true);
  const Actor& ego = rehearsal.cast()[story.ego];
  start = axle_at(ego.spot.pose);
  std::optional<double> given_mps;
  for (Tick now = 0; now < kRehearsalTicks; ++now) {
    note_places(rehearsal.cast(), origin, tracks);
    if (!given_mps && rehearsal.is_ego_offered()) given_mps = ego.speed_mps;
    speed_mps = std::max(speed_mps, ego.speed_mps);
    if (given_mps &&
        (way.empty() || distance(way.back().position, ego.spot.pose.position) > kWayStepM))
      way.push_back(ego.spot.pose);
    // A driver may take longer than the script, so the rehearsal goes on while the ego has a path.
    if (rehearsal.has_ended() && !ego.path) break;
    rehearsal.step();
    rehearsal.finish_tick();
  }
  if (given_mps.value_or(0.0) > kAtRestMps) speed_mps = given_mps.value_or(0.0);
  follow_lane(story.roads, ego, way);
  for (Pose& pose : way) pose = axle_at(pose).advanced(body.wheelbase_m);
  for (const std::vector<ConditionId>& group : story.stop) {
    for (const ConditionId id : group) {
      const Condition& condition = story.conditions[id];
      if (condition.kind == Condition::Kind::kTime)
        latest_s = std::max(latest_s, condition.limit + to_seconds(condition.delay));
    }
  }
}

Pose StagedStory::axle_at(const Pose& reference) const {
  return {reference.to_world(rear_axle) - origin, reference.direction};
}

Pose StagedStory::reference_at(const Pose& axle) const {
  return {axle.to_world(rear_axle * -1.0) + origin, axle.direction};
}

hal::VehicleProfile StagedStory::fitted(hal::VehicleProfile profile) const {
  const CarBody old = std::exchange(profile.body, body);
  const double ratio = body.wheelbase_m / old.wheelbase_m;
  profile.chassis.mass_centre_m *= ratio;
  for (Frame3* const mount : {&profile.velodyne.mount, &profile.cameras.forward.mount}) {
    mount->origin.x *= ratio;
    mount->origin.z += body.height_m - old.height_m;
  }
  profile.sicks[index_of(hal::SickId::kFront)].mount.origin.x +=
      body.front_bumper_m - old.front_bumper_m;
  profile.sicks[index_of(hal::SickId::kRear)].mount.origin.x -=
      body.rear_overhang_m() - old.rear_overhang_m();
  return profile;
}

Mission StagedStory::mission_on(const RoadMap& map) const {
  Mission mission;
  mission.speed_limits_mps = usual_limits_mps(map, kEventSpeedLimitMps);
  const RouteSearch search(map, mission, {});
  std::vector<NodeId> checkpoints;
  for (const LaneSpan& span : spans_of(map, way)) {
    std::optional<NodeId> last;
    for (const NodeId node : map.lanes[span.lane].nodes) {
      const double along_m = map.nodes[node].on_lane.along_m;
      if (along_m > span.from_m && along_m < span.to_m + 2.0 * kWayStepM) last = node;
    }
    if (last && (checkpoints.empty() ? search.from_pose(way.front(), *last)
                                     : search.between(checkpoints.back(), *last)))
      checkpoints.push_back(*last);
  }
  if (const auto end = end_of_nearest_lane(map, start); end && checkpoints.empty())
    checkpoints.push_back(*end);
  mission.checkpoints = std::move(checkpoints);
  return mission;
}

std::string road_under_ego(const Story& story) {
  constexpr double kBehindM = 100.0;
  constexpr double kLengthM = 3000.0;
  constexpr double kWidthM = 3.5;
  const Pose ego = Performance(story, true).cast()[story.ego].spot.pose;
  const Vec2 start = ego.to_world(Vec2{-kBehindM, kWidthM / 2.0});
  return fmt::format(
      R"(<OpenDRIVE><header revMajor="1" revMinor="6" name="Open ground"/>
<road id="1" junction="-1" length="{0}"><planView>
<geometry s="0" x="{1}" y="{2}" hdg="{3}" length="{0}"><line/></geometry></planView>
<lanes><laneSection s="0"><center><lane id="0" type="none"/></center><right>
<lane id="-1" type="driving"><width sOffset="0" a="{4}" b="0" c="0" d="0"/></lane>
</right></laneSection></lanes></road></OpenDRIVE>
)",
      kLengthM, start.x, start.y, ego.heading_rad(), kWidthM);
}

}  // namespace fourway::sim::openscenario
