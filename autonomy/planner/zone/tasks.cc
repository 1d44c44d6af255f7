#include "autonomy/planner/zone/tasks.h"

#include "autonomy/planner/zone/raster.h"
#include "common/road/route_search.h"

namespace fourway::autonomy {
namespace {

/// The stretch of road that a U-turn may use, from where the front axle starts.
constexpr double kUTurnBehindM = 12.0;
constexpr double kUTurnAheadM = 4.5;
constexpr double kUTurnMps = 1.5;
/// The rear axle ends this far along the new lane from the place abreast of the start.
constexpr double kUTurnGoalM = 3.0;

constexpr double kParkLeadInM = 5.5;
constexpr double kExitLeadInM = 1.5;
constexpr double kBackOutM = 4.0;
/// The car is in a spot if its bumper is this near to the spot's second point.
constexpr double kInSpotM = 2.0;
/// The wheels stay this far inside a perimeter, to allow for errors of tracking.
constexpr double kPerimeterMarginM = 0.3;
constexpr double kGateMarginM = 0.8;
/// A line this far beyond a spot's end keeps the car from driving in or out through it.
constexpr double kSpotHeadM = 2.2;

constexpr double kSpotSearchM = 0.5;
constexpr double kSpotSearchStepM = 0.1;
constexpr double kAmpleSpotClearanceM = 1.4;
constexpr double kLeastSpotClearanceM = 0.6;
/// A shift must gain more clearance than this fraction of its size.
constexpr double kShiftCostRatio = 0.3;

constexpr double kEscapeBorderM = 10.0;
constexpr double kEscapeSearchM = 40.0;
/// Free lane before the goal, in which to straighten up.
constexpr double kEscapeRunUpM = 11.0;
constexpr double kEscapeMps = 2.0;
constexpr double kRecoveryAheadM = 20.0;
constexpr double kRecoveryBorderM = 30.0;

Polygon polygon_of(const Box& box) {
  const std::array<Vec2, 4> corners = box.corners();
  return {corners.begin(), corners.end()};
}

/// Moves each corner inwards along its bisector.
Polygon inset(const Polygon& polygon, double margin_m) {
  const std::size_t count = polygon.size();
  const double leftward_m = is_anticlockwise(polygon) ? margin_m : -margin_m;
  Polygon smaller;
  for (std::size_t i = 0; i < count; ++i) {
    const Vec2 before = unit(polygon[i] - polygon[(i + count - 1) % count]);
    const Vec2 after = unit(polygon[(i + 1) % count] - polygon[i]);
    constexpr double kSharpest = 0.5;
    smaller.push_back(polygon[i] +
                      left_of(before + after) *
                          (leftward_m / std::max(1.0 + dot(before, after), kSharpest)));
  }
  return smaller;
}

void append_kerb(const Lane& lane, Side kerb, double from_m, double to_m, Polygon& polygon) {
  const int steps = static_cast<int>(to_m - from_m);
  for (int step = 0; step <= steps; ++step) {
    const double along_m = mix(from_m, to_m, static_cast<double>(step) / steps);
    polygon.push_back(lane.centre.pose_at(along_m).to_world(
        Vec2{0.0, leftward_sign(kerb) * lane.section_at(along_m).edge(kerb).half_width_m}));
  }
}

/// Across open ground, within a border round the straight line.
FreeTask way_to(const Situation& situation, const Pose& goal, double border_m) {
  const Vec2 from = situation.odometry().pose.position;
  FreeTask task;
  task.goal = goal;
  task.region = {polygon_of({{mix(from, goal.position, 0.5), unit(goal.position - from)},
                             distance(from, goal.position) / 2.0 + border_m,
                             border_m})};
  task.rolls_on = true;
  task.speed_limit_mps = std::min(kEscapeMps, situation.driver().speed.zone_mps);
  return task;
}

/// How much further along a lane the car would first stand clear of everything; 0 if nowhere near.
double to_free_lane_m(const Situation& situation, const Lane& lane, double along_m) {
  for (int further_m = 0; further_m < kEscapeSearchM; ++further_m) {
    if (stands_clear(situation, lane.centre.pose_at(along_m + further_m))) return further_m;
  }
  return 0.0;
}

void add_spot_head(const Node& spot, double width_m, std::vector<Vec2>& keep_off) {
  for (const double share : {-0.5, -0.25, 0.0, 0.25, 0.5})
    keep_off.push_back(spot.pose.to_world(Vec2{kSpotHeadM, share * width_m}));
}

}  // namespace

bool stands_clear(const Situation& situation, const Pose& pose) {
  const double needed_m = situation.driver().spacing.side_clearance_m;
  return situation.grid().clearance_m(situation.body().footprint(pose), needed_m) >= needed_m;
}

FreeTask u_turn_task(const Situation& situation, LanePosition onto) {
  const RoadMap& map = situation.map();
  const Lane& theirs = map.lanes[onto.lane];
  const Pose& pose = situation.odometry().pose;
  const RoutePlan& route = *situation.route;
  // The car may have stopped short of where the route has it turn.
  const double short_m =
      route.path.empty() ? 0.0 : std::max(route.path.end_m() - route.front_axle_m, 0.0);
  const double abreast_m = onto.along_m + short_m;
  const double further_m = to_free_lane_m(situation, theirs, abreast_m + kUTurnGoalM);
  const double behind_m = kUTurnBehindM + further_m;
  Polygon road;
  if (route.path.empty()) {
    const double side_m = -leftward_sign(map.drive_on) * theirs.width_m / 2.0;
    road = {pose.to_world(Vec2{-behind_m, -side_m}), pose.to_world(Vec2{kUTurnAheadM, -side_m})};
  } else {
    const LanePosition ours = route.path.position_at(route.front_axle_m);
    append_kerb(map.lanes[ours.lane], map.drive_on, ours.along_m - behind_m,
                ours.along_m + kUTurnAheadM, road);
  }
  append_kerb(theirs, map.drive_on, abreast_m - kUTurnAheadM, abreast_m + behind_m, road);

  FreeTask task;
  task.kind = FreeTask::Kind::kUTurn;
  task.goal = theirs.centre.pose_at(abreast_m + kUTurnGoalM + further_m);
  task.region = {road};
  task.rolls_on = true;
  task.speed_limit_mps = std::min(kUTurnMps, situation.driver().speed.zone_mps);
  return task;
}

FreeTask zone_task(const Situation& situation, NodeId target) {
  const RoadMap& map = situation.map();
  const CarBody& body = situation.body();
  const Node& node = map.nodes[target];
  const Zone& zone = map.zones[node.zone];
  const Pose& pose = situation.odometry().pose;
  FreeTask task;
  task.region = {inset(zone.perimeter, kPerimeterMarginM)};
  task.speed_limit_mps = std::min(situation.driver().speed.zone_mps,
                                  situation.briefing->mission.speed_limit_mps(zone.area) -
                                      situation.driver().speed.under_limit_mps);
  for (const Spot& spot : zone.spots) {
    const Node& end = map.nodes[spot.end];
    const bool is_in_it = distance(body.bumper(pose), end.pose.position) < kInSpotM &&
                          dot(pose.direction, end.pose.direction) > 0.0;
    if (is_in_it) task.back_out_m = kBackOutM;
    if (is_in_it || spot.end == target) add_spot_head(end, spot.width_m, task.keep_off);
  }
  if (node.kind == NodeKind::kSpot) {
    task.kind = FreeTask::Kind::kPark;
    task.goal = node.pose.advanced(-body.front_bumper_m);
    task.lead_in_m = kParkLeadInM;
  } else {
    task.goal = node.pose.advanced(-body.wheelbase_m);
    task.lead_in_m = kExitLeadInM;
    task.rolls_on = true;
  }
  // The way in and the way out straddle the perimeter.
  for (const Pose& end : {task.goal, pose}) {
    const Box car = body.footprint(end);
    const std::array<Vec2, 4> corners = car.corners();
    if (std::any_of(corners.begin(), corners.end(),
                    [&](Vec2 corner) { return !contains(task.region.front(), corner); })) {
      task.region.push_back(polygon_of(car.grown(kGateMarginM)));
    }
  }
  return task;
}

std::optional<FreeTask> escape_task(const Situation& situation, double station_m, double last_m) {
  const LanePath& path = situation.route->path;
  const CarBody& body = situation.body();
  const double needed_m = situation.driver().spacing.side_clearance_m;
  for (int ahead_m = 0;
       ahead_m < kEscapeSearchM && station_m + ahead_m <= std::min(last_m, path.end_m());
       ++ahead_m) {
    const Pose goal = path.pose_at(station_m + ahead_m - body.wheelbase_m);
    Box room = body.footprint(goal);
    room.centre = room.centre.advanced(-kEscapeRunUpM / 2.0 + needed_m);
    room.half_length_m += kEscapeRunUpM / 2.0;
    if (situation.grid().clearance_m(room, 2.0 * needed_m) < needed_m) continue;
    return way_to(situation, goal, kEscapeBorderM);
  }
  return std::nullopt;
}

Polygon widened_region(std::span<const Polygon> region) {
  const Bounds wider = bounds_of_region(region, kEscapeBorderM / 2.0);
  return polygon_of({{wider.centre()}, wider.size().x / 2.0, wider.size().y / 2.0});
}

std::optional<Pose> refine_spot(const Situation& situation, const Node& spot) {
  const CarBody& body = situation.body();
  const Pose nominal = spot.pose.advanced(-body.front_bumper_m);
  const auto clearance_m = [&](const Pose& pose) {
    return situation.grid().clearance_m(body.footprint(pose), kAmpleSpotClearanceM);
  };
  Pose best = nominal;
  double best_m = clearance_m(nominal);
  if (best_m >= kAmpleSpotClearanceM) return nominal;
  const int steps = static_cast<int>(std::round(kSpotSearchM / kSpotSearchStepM));
  for (int along = -steps; along <= steps; ++along) {
    for (int across = -steps; across <= steps; ++across) {
      const Vec2 shift_m =
          Vec2{static_cast<double>(along), static_cast<double>(across)} * kSpotSearchStepM;
      const Pose tried{nominal.to_world(shift_m), nominal.direction};
      if (const double worth_m = clearance_m(tried) - kShiftCostRatio * norm(shift_m);
          worth_m > best_m) {
        best_m = worth_m;
        best = tried;
      }
    }
  }
  return clearance_m(best) >= kLeastSpotClearanceM ? std::optional(best) : std::nullopt;
}

std::optional<FreeTask> global_recovery_task(const Situation& situation) {
  const double first_m =
      std::min(situation.route->bumper_m + kRecoveryAheadM, situation.route->path.end_m());
  std::optional<FreeTask> near = escape_task(situation, first_m, kInfinity);
  if (!near) near = escape_task(situation, first_m + kEscapeSearchM, kInfinity);
  return near ? std::optional(way_to(situation, near->goal, kRecoveryBorderM)) : std::nullopt;
}

std::optional<FreeTask> back_on_track_task(const Situation& situation, NodeId goal) {
  const RoadMap& map = situation.map();
  const std::optional<LanePosition> place =
      RouteSearch(map, situation.briefing->mission, {})
          .place_to_join(situation.odometry().pose.position, goal);
  if (!place) return std::nullopt;
  const Lane& lane = map.lanes[place->lane];
  const double along_m = place->along_m - 2.0 * situation.body().wheelbase_m;
  return way_to(situation, lane.centre.pose_at(along_m + to_free_lane_m(situation, lane, along_m)),
                kEscapeBorderM);
}

}  // namespace fourway::autonomy
