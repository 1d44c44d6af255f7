#include "sim/openscenario/position.h"

namespace fourway::sim::openscenario {
namespace {

Spot resolve_on_road(const RoadFrames& roads, const Position& position, const Spot& origin,
                     RoadPlace place, const Route* route) {
  const bool faces_forward = origin.is_forward(roads);
  const bool is_ahead = position.step_m.x >= 0.0;
  const bool set_out_forward =
      position.kind == Position::Kind::kAlongLane ? faces_forward == is_ahead : is_ahead;
  bool is_forward = set_out_forward;
  roads.advance(place, is_forward, std::abs(position.step_m.x), route);
  // The road that it has come to may run the other way.
  const int sense = is_forward == set_out_forward ? 1 : -1;
  if (position.kind == Position::Kind::kRoad) {
    place = roads.place_at(place.road, place.s_m, roads.t_m(place) + sense * position.step_m.y);
  } else {
    place.lane = lane_beside(place.lane, sense * position.lanes);
    place.offset_m = sense * position.step_m.y;
  }
  // One who is put on the same side as a driver on the wrong side goes that driver's way.
  const bool is_same_side = sense * place.lane * origin.on.value_or(place).lane > 0;
  const bool goes_forward =
      is_same_side ? faces_forward == (sense > 0) : roads.runs_forward(place.road, place.lane);
  return oriented(roads, spot_at(roads, place, bearing_of(goes_forward)), position.orientation);
}

}  // namespace

Spot oriented(const RoadFrames& roads, Spot spot, const std::optional<Orientation>& orientation) {
  if (!orientation) return spot;
  Vec2 base = spot.pose.direction;
  if (orientation->frame == Orientation::Frame::kAbsolute) base = {1.0, 0.0};
  if (orientation->frame == Orientation::Frame::kRoad && spot.on)
    base = roads.pose(*spot.on).direction;
  spot.pose.direction = rotate(orientation->direction, base);
  return spot;
}

int lane_beside(int lane, int count) {
  const int sum = lane + count;
  if (lane < 0 && sum >= 0) return sum + 1;
  return lane > 0 && sum <= 0 ? sum - 1 : sum;
}

Spot resolve(const RoadFrames& roads, const Position& position, const Spot& origin,
             const Route* route) {
  using enum Position::Kind;
  if (position.kind == kFixed) return position.fixed;
  if (position.kind != kWorld && position.kind != kObject && origin.on)
    return resolve_on_road(roads, position, origin, *origin.on, route);
  const Vec2 step_m =
      position.kind == kWorld ? position.step_m : rotate(position.step_m, origin.pose.direction);
  Spot spot = oriented(roads, {{origin.pose.position + step_m, origin.pose.direction}},
                       position.orientation);
  spot.on = roads.locate(spot.pose, origin.on);
  return spot;
}

}  // namespace fourway::sim::openscenario
