#include <fmt/core.h>

#include "sim/openscenario/readers.h"
#include "sim/openscenario/routes.h"

namespace fourway::sim::openscenario {
namespace {

/// A rounded s may lie this far past the end of its road.
constexpr double kPastEndM = 1.0;
constexpr double kFarthestAsideM = 1000.0;
constexpr int kMostLanesAside = 100;
/// From this version on, an orientation without a type is relative.
constexpr int kRelativeByDefaultVersion = 3;

std::optional<Orientation> read_orientation(const Element& position, const Context& context) {
  const std::optional<Element> element = position.first("Orientation");
  if (!element) return std::nullopt;
  Orientation orientation{context.minor_version < kRelativeByDefaultVersion
                              ? Orientation::Frame::kAbsolute
                              : Orientation::Frame::kRelative,
                          direction_of(context.mirror() * element->number_or("h", 0.0))};
  if (element->has("type"))
    orientation.frame = element->word<Orientation::Frame>("type", {"absolute", "relative"});
  if (orientation.frame == Orientation::Frame::kRelative &&
      position.name().ends_with("RoadPosition"))
    orientation.frame = Orientation::Frame::kRoad;
  return orientation;
}

double aside_m(const Element& element, const char* attribute) {
  const double value_m = element.number_or(attribute, 0.0);
  if (std::abs(value_m) > kFarthestAsideM)
    element.fail(fmt::format("{} is over the limit of {} m", attribute, kFarthestAsideM));
  return value_m;
}

RoadPlace read_station(const Element& element, const RoadFrames& roads) {
  const std::optional<RoadId> road = roads.find(element.text("roadId"));
  if (!road) element.fail("the map has no road " + quote(element.text("roadId")));
  const double s_m = element.number("s");
  const double length_m = roads.road(*road).length_m;
  if (s_m < -kPastEndM || s_m > length_m + kPastEndM)
    element.note(fmt::format("s is {}, on a road of {:.1f} m; its end is taken", s_m, length_m));
  return {*road, 0, std::clamp(s_m, 0.0, length_m)};
}

RoadPlace in_lane(const Element& element, const RoadFrames& roads, RoadPlace place,
                  double offset_m) {
  place.lane = element.integer("laneId");
  place.offset_m = offset_m;
  if (place.lane != 0 && !roads.has_lane(place))
    element.fail(fmt::format("road {} has no lane {} at s = {:.1f}",
                             quote(roads.road(place.road).id), place.lane, place.s_m));
  return place;
}

Spot read_on_road(const Element& element, const Context& context) {
  const RoadFrames& roads = context.story->roads;
  RoadPlace place = read_station(element, roads);
  place = element.name() == "LanePosition"
              ? in_lane(element, roads, place, context.mirror() * aside_m(element, "offset"))
              : roads.place_at(place.road, place.s_m, context.mirror() * aside_m(element, "t"));
  return spot_at(roads, place, bearing_of(roads.runs_forward(place.road, place.lane)));
}

Spot fixed(const Position& position, const Element& within) {
  if (position.kind != Position::Kind::kFixed)
    within.fail("on what is itself relative to an entity is not supported");
  return position.fixed;
}

Spot read_on_route(const Element& element, Context& context) {
  const RoadFrames& roads = context.story->roads;
  std::vector<Spot> waypoints;
  for (const Position& one : read_waypoints(element.child("RouteRef").choice(), context))
    waypoints.push_back(fixed(one, element));
  const Route route = find_route(roads, waypoints).value();
  const Element at = element.child("InRoutePosition").choice();
  if (at.name() != "FromLaneCoordinates" && at.name() != "FromRoadCoordinates") at.refuse();
  double rest_m = at.size("pathS");
  auto leg = route.begin();
  for (; leg + 1 != route.end() && rest_m > leg->length_m(); ++leg) rest_m -= leg->length_m();
  // The last road counts beyond the last waypoint.
  const double s_m = std::clamp(leg->from_m + (leg->is_forward ? rest_m : -rest_m), 0.0,
                                roads.road(leg->road).length_m);
  if (at.name() == "FromRoadCoordinates")
    return spot_at(roads, roads.place_at(leg->road, s_m, aside_m(at, "t")),
                   bearing_of(leg->is_forward));
  const RoadPlace place = in_lane(at, roads, {leg->road, 0, s_m}, aside_m(at, "laneOffset"));
  return spot_at(roads, place, bearing_of(roads.runs_forward(place.road, place.lane)));
}

Pose read_on_trajectory(const Element& element, Context& context) {
  const Shape shape = read_shape(element.child("TrajectoryRef").choice(), context);
  if (!shape.nodes.front().position)
    element.fail("on a trajectory without a start is not supported");
  std::vector<Pose> starts;
  for (const Shape::Node& node : shape.nodes) {
    if (node.position) starts.push_back(fixed(*node.position, element).pose);
  }
  return Path(shape, starts, {})
      .pose_at(element.number("s"))
      .to_world(Pose{{0.0, aside_m(element, "t")}});
}

Position read_relative(const Element& element, const Context& context) {
  using enum Position::Kind;
  Position position{.entity = context.entity(element)};
  if (element.name() == "RelativeRoadPosition") {
    position.kind = kRoad;
    position.step_m = {element.number("ds"), aside_m(element, "dt")};
  } else if (element.name() == "RelativeLanePosition") {
    position.kind = element.has("dsLane") ? kAlongLane : kLane;
    position.step_m = {element.number(element.has("dsLane") ? "dsLane" : "ds"),
                       aside_m(element, "offset")};
    position.lanes = element.integer("dLane");
    if (std::abs(position.lanes) > kMostLanesAside) element.fail("dLane is far too large");
  } else if (element.name() == "RelativeWorldPosition" ||
             element.name() == "RelativeObjectPosition") {
    position.kind = element.name() == "RelativeWorldPosition" ? kWorld : kObject;
    position.step_m = {aside_m(element, "dx"), context.mirror() * aside_m(element, "dy")};
  } else {
    element.refuse();
  }
  if (position.kind != kWorld && position.kind != kObject && context.story->roads.size() == 0)
    element.fail("needs a map, and there is none");
  return position;
}

}  // namespace

Position read_position(const Element& holder, Context& context) {
  const Element element = holder.choice();
  const RoadFrames& roads = context.story->roads;
  Position position;
  if (element.name().starts_with("Relative")) {
    position = read_relative(element, context);
  } else if (element.name() == "WorldPosition") {
    position.fixed.pose.position = {element.number("x"), context.mirror() * element.number("y")};
  } else if (element.name() == "LanePosition" || element.name() == "RoadPosition") {
    position.fixed = read_on_road(element, context);
  } else if (element.name() == "RoutePosition") {
    position.fixed = read_on_route(element, context);
  } else if (element.name() == "TrajectoryPosition") {
    position.fixed.pose = read_on_trajectory(element, context);
  } else {
    element.refuse();
  }
  position.orientation = read_orientation(element, context);
  if (element.name() == "WorldPosition" && element.has("h"))
    position.orientation = {{}, direction_of(context.mirror() * element.number("h"))};
  if (position.kind != Position::Kind::kFixed) return position;
  position.fixed = oriented(roads, position.fixed, position.orientation);
  if (!position.fixed.on) position.fixed.on = roads.locate(position.fixed.pose, std::nullopt);
  return position;
}

std::vector<Position> read_waypoints(const Element& route, Context& context) {
  const Element element = context.entry(route, {"Route"});
  std::vector<Position> waypoints;
  std::vector<Spot> spots;
  for (const Element& waypoint : element.all("Waypoint")) {
    if (waypoint.text_or("routeStrategy", "shortest") != "shortest")
      waypoint.note("is reached by the shortest way, whatever its routeStrategy");
    waypoints.push_back(read_position(waypoint.child("Position"), context));
  }
  if (waypoints.size() < 2) element.fail("needs two waypoints or more");
  if (element.boolean_or("closed", false)) waypoints.push_back(waypoints.front());
  for (const Position& waypoint : waypoints) {
    if (waypoint.kind == Position::Kind::kFixed) spots.push_back(waypoint.fixed);
  }
  if (spots.size() == waypoints.size() && !find_route(context.story->roads, spots))
    element.fail("has waypoints that no road joins");
  return waypoints;
}

}  // namespace fourway::sim::openscenario
