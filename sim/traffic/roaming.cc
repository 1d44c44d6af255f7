#include <fmt/core.h>

#include <numeric>
#include "sim/scenario/actor_traits.h"
#include "sim/traffic/traffic.h"

namespace fourway::sim {
namespace {

constexpr double kSlotM = 14.0;
/// Kept free before and after each crossing and stop line, and round what is already there.
constexpr double kJunctionMarginM = 7.0;
constexpr double kKeepClearM = 10.0;
constexpr double kKeepClearAsideM = 2.0;

bool is_clear_of_junctions(const RoadMap& map, const Lane& lane, double along_m) {
  const auto is_near = [&](double from_m, double to_m) {
    return along_m > from_m - kJunctionMarginM && along_m < to_m + kJunctionMarginM;
  };
  const auto is_in_crossing = [&](const ConflictZone& crossing) {
    return map.lanes[crossing.theirs.lane].kind != LaneKind::kChange &&
           is_near(crossing.ours.from_m, crossing.ours.to_m);
  };
  const auto is_at_stop = [&](NodeId stop) {
    return is_near(map.stop_along_m(lane, stop), map.stop_along_m(lane, stop));
  };
  return !is_near(0.0, 0.0) &&
         std::none_of(lane.crossings.begin(), lane.crossings.end(), is_in_crossing) &&
         std::none_of(lane.stops.begin(), lane.stops.end(), is_at_stop);
}

/// A long vehicle starts on the straight, with its tail out of the last junction.
bool has_room_for(ActorType type, const RoadMap& map, LanePosition slot) {
  constexpr double kStraightCosine = 0.99;
  const double length_m = traits_of(type).length_m.high;
  const Lane& lane = map.lanes[slot.lane];
  const auto is_straight_to = [&](double along_m) {
    return dot(lane.centre.pose_at(along_m).direction, map.pose_at(slot).direction) >
           kStraightCosine;
  };
  return length_m < kJunctionMarginM ||
         (is_clear_of_junctions(map, lane, slot.along_m - length_m + kJunctionMarginM / 2.0) &&
          is_straight_to(slot.along_m - length_m) && is_straight_to(slot.along_m + length_m));
}

ActorType draw_type(std::span<const double> mix, Rng& rng) {
  double left = rng.uniform() * std::accumulate(mix.begin(), mix.end(), 0.0);
  std::size_t type = 0;
  for (; type + 1 < mix.size() && left >= mix[type]; ++type) left -= mix[type];
  return static_cast<ActorType>(type);
}

/// Every place that a car could start, on the stretches that lead to one of `nodes`.
std::vector<LanePosition> find_slots(const RoadMap& map, const std::vector<NodeId>& nodes,
                                     std::span<const Box> keep_clear) {
  std::vector<LanePosition> slots;
  for (const NodeId id : nodes) {
    const LanePosition end = map.nodes[id].on_lane;
    const Lane& lane = map.lanes[end.lane];
    if (id == lane.nodes.front() || lane.is_closed) continue;
    const double from_m = map.nodes[static_cast<NodeId>(index_of(id) - 1)].on_lane.along_m;
    for (int slot = static_cast<int>(std::ceil(from_m / kSlotM)); slot * kSlotM < end.along_m;
         ++slot) {
      const Box room{lane.centre.pose_at(slot * kSlotM), kKeepClearM, kKeepClearAsideM};
      if (is_clear_of_junctions(map, lane, slot * kSlotM) &&
          std::all_of(keep_clear.begin(), keep_clear.end(),
                      [&](const Box& box) { return axis_gap_m(room, box) > 0.0; })) {
        slots.push_back({end.lane, slot * kSlotM});
      }
    }
  }
  return slots;
}

std::vector<NodeId> roamed_waypoints(const Roads& roads, NodeId near) {
  const RoadMap& map = roads.map();
  std::vector<NodeId> nodes;
  if (!roads.entrances().empty()) {
    nodes.reserve(map.node_ids.size());
    for (const auto& [name, id] : map.node_ids) nodes.push_back(id);
    return nodes;
  }
  nodes = reachable_from(map, near);
  std::erase_if(nodes, [&](NodeId id) { return map.nodes[id].kind != NodeKind::kLane; });
  // Where there is no loop at all, cars drive to the end of the road and leave.
  if (std::any_of(nodes.begin(), nodes.end(), [&](NodeId id) { return roads.is_endless(id); })) {
    std::erase_if(nodes, [&](NodeId id) { return !roads.is_endless(id); });
  }
  return nodes;
}

}  // namespace

std::vector<CarPlan> plan_roaming_cars(const Roads& roads, int count, std::span<const double> mix,
                                       NodeId near, std::span<const Box> keep_clear,
                                       std::uint64_t seed) {
  if (count == 0) return {};
  const RoadMap& map = roads.map();
  std::vector<LanePosition> slots = find_slots(map, roamed_waypoints(roads, near), keep_clear);
  if (slots.size() < static_cast<std::size_t>(count)) {
    throw InputError(
        fmt::format("traffic: {} cars do not fit; the roads that our car can reach have "
                    "room for {}",
                    count, slots.size()));
  }
  Rng rng = Rng::derive(seed, Stream::kRoaming);
  std::vector<CarPlan> plans(static_cast<std::size_t>(count));
  Rng mix_rng = Rng::derive(seed, Stream::kTrafficMix);
  for (CarPlan& plan : plans) {
    plan.type = draw_type(mix, mix_rng);
    plan.is_replaced = !roads.entrances().empty();
    std::size_t slot = rng.index(slots.size());
    for (std::size_t tries = slots.size(); tries > 0 && !has_room_for(plan.type, map, slots[slot]);
         --tries)
      slot = (slot + 1) % slots.size();
    std::swap(slots[slot], slots.back());
    plan.start = slots.back();
    slots.pop_back();
  }
  return plans;
}

}  // namespace fourway::sim
