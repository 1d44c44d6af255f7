#include "sim/traffic/arrivals.h"

namespace fourway::sim {
namespace {

/// A bumper is at a stop line from this far short of it until it is `kOverLineM` over it.
constexpr double kShortOfLineM = 2.0;
constexpr double kBesideLineM = 2.2;
constexpr double kLeastAlignment = 0.7;

bool is_at(const Node& stop, const Body& car) {
  const Vec2 bumper = stop.pose.to_local(car.footprint.front());
  return bumper.x > -kShortOfLineM && bumper.x < kOverLineM && std::abs(bumper.y) < kBesideLineM &&
         dot(stop.pose.direction, car.footprint.centre.direction) > kLeastAlignment;
}

/// The stop line that a car's bumper is at, whether or not it is moving.
std::optional<NodeId> stop_line_at(const RoadMap& map, const Body& car) {
  for (const LaneMatch& match : map.lanes_near(car.footprint.front(), kShortOfLineM + kOverLineM)) {
    for (const NodeId stop : map.lanes[match.lane].stops) {
      if (is_at(map.nodes[stop], car)) return stop;
    }
  }
  return std::nullopt;
}

}  // namespace

bool has_precedence(const RoadMap& map, const Arrival& other, const Arrival& ours) {
  if (std::abs(other.tick - ours.tick) > kTieTicks) return other.tick < ours.tick;
  // A car that comes from our right is heading to our left.
  constexpr double kCrosswise = 0.5;
  return cross(map.nodes[ours.stop].pose.direction, map.nodes[other.stop].pose.direction) >
         kCrosswise;
}

void watch_for_arrival(const RoadMap& map, const Body& car, Tick now,
                       std::optional<Arrival>& arrival) {
  if (arrival && !is_at(map.nodes[arrival->stop], car)) arrival.reset();
  if (arrival || std::abs(car.speed_mps) > kAtRestMps) return;
  if (const std::optional<NodeId> stop = stop_line_at(map, car))
    arrival = Arrival{car.id, *stop, now};
}

}  // namespace fourway::sim
