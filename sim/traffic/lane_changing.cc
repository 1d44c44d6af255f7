#include "sim/traffic/lane_changing.h"

#include "common/road/road_graph.h"

namespace fourway::sim {
namespace {

constexpr double kWhimChance = 0.03;
/// The change starts at least this far ahead, and is the first on offer after that.
constexpr double kNoticeS = 1.5;
constexpr double kNoticeM = 4.0;
constexpr double kSearchM = 35.0;
constexpr double kSlowWithinM = 80.0;
constexpr double kSlowFraction = 0.55;

std::optional<LanePath::Piece> planned_change(const Human& human) {
  for (const LanePath::Piece& piece : human.path.pieces()) {
    if (piece.end_m() > human.tail_m() &&
        human.path.map().lanes[piece.span.lane].kind == LaneKind::kChange)
      return piece;
  }
  return std::nullopt;
}

bool has_slow_car_ahead(const Human& human, LanePosition from, double wanted_mps,
                        const Occupancy& occupancy) {
  bool is_found = false;
  occupancy.for_each_in({from.lane, from.along_m, from.along_m + kSlowWithinM}, human.id,
                        [&](const Occupant& other) {
                          is_found = is_found || (other.kind == Occupant::Kind::kLeader &&
                                                  other.speed_mps < kSlowFraction * wanted_mps);
                        });
  return is_found;
}

}  // namespace

void consider_lane_change(Human& human, const Roads& roads, const Occupancy& occupancy, Tick now) {
  if (!human.roams_from || !human.plan->route.empty() || !human.directions.is_free() ||
      human.is_on_detour())
    return;
  const RoadMap& map = roads.map();
  if (human.gate) {
    const std::optional<LanePath::Piece> change =
        human.gate->is_held_up && !human.gate->is_committed ? planned_change(human) : std::nullopt;
    if (change && change->start_m > human.station_m && change->end_m() > human.gate->gate.hold_m &&
        change->start_m <= human.gate->gate.hold_m)
      human.reroute(change->start_m, std::nullopt, roads);
    return;
  }
  if (human.type == ActorType::kBicycle) return;
  if (!human.thinks_at(now)) return;
  const LanePosition here = human.path.position_at(human.station_m);
  const double first_m = here.along_m + kNoticeM + kNoticeS * human.speed_mps;
  for (const LaneId id : map.lanes[here.lane].branches) {
    const Lane& change = map.lanes[id];
    if (change.kind != LaneKind::kChange || change.source->along_m < first_m ||
        change.source->along_m > first_m + kSearchM || planned_change(human))
      continue;
    const std::optional<double> station_m = human.path.station_of(*change.source, human.station_m);
    if (!station_m || *station_m > human.station_m + first_m - here.along_m + kSearchM ||
        !roads.is_endless(*leg_to_next_node(map, *change.target).reaches))
      continue;
    const double wanted_mps = human.wanted_speed_mps(roads);
    const LanePosition beside{change.target->lane,
                              change.target->along_m - change.centre.length_m()};
    if (has_slow_car_ahead(human, beside, wanted_mps, occupancy)) continue;
    if (has_slow_car_ahead(human, here, wanted_mps, occupancy) || human.rng.chance(kWhimChance))
      return human.reroute(*station_m, id, roads);
  }
}

}  // namespace fourway::sim
