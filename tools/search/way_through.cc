#include "tools/search/way_through.h"

#include <deque>
#include <set>

#include "sim/referee/rules.h"
#include "tools/draw/road_art.h"

namespace fourway::tools {
namespace {

constexpr double kCellM = 0.2;
/// The car has got through once it is this near to its route, this far along.
constexpr double kThroughM = 60.0;
constexpr double kAtGoalM = 3.0;
constexpr double kBesideRouteM = 10.0;
/// In a zone, that counts from its far side, up to a limit.
constexpr double kLongestM = 200.0;
constexpr double kReachM = kLongestM + kBesideRouteM;
/// The seams between lanes count as road.
constexpr double kSeamM = 0.1;
/// The car may have ended up off the road or too near something, and has this far to get clear.
constexpr double kLeewayM = 2.5;

class Ground {
 public:
  explicit Ground(const sim::World& world)
      : map_(world.stage().map.get()), car_(world.bodies().front()) {
    const auto add = [&](const sim::Body& body) {
      if (std::abs(body.speed_mps) < sim::kAtRestMps && !body.is_above(car_.top_m) &&
          !body.is_apart_from(car_) && body.footprint.distance_m(car_.centre()) < kReachM)
        standing_.push_back(body.footprint);
    };
    for (const sim::Body& body : world.bodies().subspan(1)) add(body);
    world.stage().clutter.for_each_near(car_.centre(), kReachM, add);
  }

  /// A flood fill from where the car is, to the end of a line and never far from it.
  [[nodiscard]] bool leads_along(const Curve& line) const {
    const Vec2 goal = line.points().back();
    using Cell = std::pair<int, int>;
    std::set<Cell> seen{{0, 0}};
    for (std::deque<Cell> open{{0, 0}}; !open.empty(); open.pop_front()) {
      const auto [x, y] = open.front();
      for (const Cell& next : {Cell{x + 1, y}, {x - 1, y}, {x, y + 1}, {x, y - 1}}) {
        const Vec2 at =
            car_.footprint.centre.to_world(Vec2{next.first * kCellM, next.second * kCellM});
        if (!seen.insert(next).second || line.project(at).distance_m > kBesideRouteM ||
            !has_room_at(at))
          continue;
        if (distance(at, goal) < kAtGoalM) return true;
        open.push_back(next);
      }
    }
    return false;
  }

  /// Where something stands on the middle of a lane.
  [[nodiscard]] std::vector<LanePosition> blockages() const {
    std::vector<LanePosition> places;
    for (const Box& box : standing_) {
      for (const LaneMatch& match : map_->lanes_near(box.centre.position, LaneIndex::kReachM)) {
        if (box.distance_m(map_->pose_at(match.position()).position) < least_room_m())
          places.push_back(match.position());
      }
    }
    return places;
  }

 private:
  [[nodiscard]] double least_room_m() const {
    return car_.footprint.half_width_m + sim::criteria::kSeparationM;
  }

  [[nodiscard]] bool is_paved(Vec2 point) const {
    const std::vector<LaneMatch> near = map_->lanes_near(point, LaneIndex::kReachM / 2.0);
    return std::any_of(
               near.begin(), near.end(),
               [&](const LaneMatch& match) {
                 const LaneSection& section = map_->lanes[match.lane].section_at(match.at.along_m);
                 const LaneEdge& edge = match.at.left_m > 0.0 ? section.left : section.right;
                 return match.at.distance_m < edge.half_width_m + kSeamM;
               }) ||
           map_->zone_at(point) || map_->intersection_at(point);
  }

  [[nodiscard]] bool has_room_at(Vec2 centre) const {
    const double away_m = distance(centre, car_.centre());
    const double radius_m = car_.footprint.half_width_m;
    const double room_m = away_m < kLeewayM ? radius_m : least_room_m();
    if (std::any_of(standing_.begin(), standing_.end(),
                    [&](const Box& box) { return box.distance_m(centre) < room_m; }))
      return false;
    const Box square{{centre, car_.footprint.centre.direction}, radius_m, radius_m};
    const Vec2 side = square.centre.to_world(Vec2{0.0, radius_m}) - centre;
    return away_m < kLeewayM || (is_paved(square.front()) && is_paved(square.rear()) &&
                                 is_paved(centre + side) && is_paved(centre - side));
  }

  const RoadMap* map_;
  sim::Body car_;
  std::vector<Box> standing_;
};

Curve start_of(const RoadMap& map, const Route& route, Vec2 start) {
  std::vector<Vec2> points{start};
  const bool is_in_zone = !route.empty() && route.front().kind == LegKind::kZone;
  double left_m = std::min(kThroughM + (is_in_zone ? route.front().length_m : 0.0), kLongestM);
  for (const Vec2 point : route_points(map, route)) {
    const double step_m = distance(points.back(), point);
    points.push_back(step_m > left_m ? mix(points.back(), point, left_m / step_m) : point);
    left_m -= step_m;
    if (left_m < 0.0) break;
  }
  return Curve(points);
}

}  // namespace

bool has_way_through(const sim::World& world, NodeId checkpoint) {
  const sim::Stage& stage = world.stage();
  const Ground ground(world);
  const Pose axle = world.robot().car.pose.advanced(stage.vehicle.profile.body.wheelbase_m);
  const auto route_round = [&](std::span<const LanePosition> blockages) {
    return RouteSearch(*stage.map, stage.mission, {}, blockages).from_pose(axle, checkpoint);
  };
  const auto is_open = [&](const std::optional<Route>& route) {
    return route && ground.leads_along(start_of(*stage.map, *route, axle.position));
  };
  const std::optional<Route> direct = route_round({});
  // A car that has lost its way has itself to blame.
  return !direct || is_open(direct) || is_open(route_round(ground.blockages()));
}

}  // namespace fourway::tools
