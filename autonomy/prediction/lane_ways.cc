#include "autonomy/prediction/lane_ways.h"
#include "common/math/check.h"

namespace fourway::autonomy {
namespace {

constexpr std::size_t kMostWays = 5;
/// Ways that part again after this many transitions are too far off to matter.
constexpr int kMostTransitions = 2;
/// A lane that ends this near to an exit does not go on without it.
constexpr double kLaneEndM = 1.0;

LaneWay extended(const RoadMap& map, LaneWay way, const LaneSpan& span) {
  const Lane& lane = map.lanes[span.lane];
  const double start_m = way.path.end_m() - span.from_m;
  if (lane.kind == LaneKind::kExit && lane.turn != Turn::kStraight && way.turn_m == kInfinity) {
    way.turn = lane.turn;
    way.turn_m = start_m;
    way.turn_end_m = start_m + lane.centre.length_m();
  }
  for (const NodeId stop : lane.stops) {
    const double along_m = map.stop_along_m(lane, stop);
    if (span.holds(along_m) && !map.nodes[stop].light)
      way.stop_line_m = std::min(way.stop_line_m, start_m + along_m);
  }
  for (const ConflictZone& zone : lane.crossings) {
    // A crossing that the way starts in counts too, at a distance below zero.
    if (zone.right_of_way == RightOfWay::kTheirs && zone.ours.from_m <= span.to_m &&
        zone.ours.to_m > span.from_m && start_m + zone.ours.from_m < way.give_way_m) {
      way.give_way_m = start_m + zone.ours.from_m;
      way.is_minor = lane.gives_way;
    }
  }
  way.path.append(span);
  return way;
}

// NOLINTNEXTLINE(misc-no-recursion): no deeper than kMostTransitions allows.
void grow(const RoadMap& map, const LaneWay& way, LanePosition from, double reach_m,
          int transitions, std::vector<LaneWay>& ways) {
  if (ways.size() >= kMostWays) return;
  const Lane& lane = map.lanes[from.lane];
  const double last_m = from.along_m + reach_m - way.path.end_m();
  const double end_m = std::max(std::min(lane.centre.length_m(), last_m), from.along_m);
  const LaneWay whole = extended(map, way, {from.lane, from.along_m, end_m});
  const bool is_far_enough = end_m >= last_m || transitions >= kMostTransitions;
  if (lane.kind != LaneKind::kRoad) {
    if (lane.target && end_m < last_m)
      return grow(map, whole, *lane.target, reach_m, transitions + 1, ways);
    return ways.push_back(whole);
  }
  std::vector<LaneId> exits;
  bool goes_on = true;
  for (const LaneId id : lane.branches) {
    const Lane& exit = map.lanes[id];
    if (exit.kind != LaneKind::kExit || !exit.source || transitions >= kMostTransitions ||
        exit.source->along_m < from.along_m || exit.source->along_m > last_m)
      continue;
    exits.insert(exit.turn == Turn::kStraight ? exits.begin() : exits.end(), id);
    goes_on = goes_on && (is_far_enough || exit.source->along_m < end_m - kLaneEndM);
  }
  if (goes_on) ways.push_back(whole);
  for (const LaneId id : exits) {
    const double leaves_m = map.lanes[id].source.value_or(from).along_m;
    grow(map, extended(map, way, {from.lane, from.along_m, leaves_m}), {id, 0.0}, reach_m,
         transitions, ways);
  }
}

/// Whether an arrow counts depends on the turn, so this needs the whole way.
void stop_at_lights(const Aspects& lights, LaneWay& way) {
  for (std::optional<HoldLine> line = way.path.next_hold_line(0.0);
       line && line->hold_m < way.stop_line_m;
       line = way.path.next_hold_line(line->last_start_m())) {
    const LampColour colour =
        line->light ? lights[*line->light].for_way(line->is_far_turn) : LampColour::kUnknown;
    if (colour == LampColour::kRed || colour == LampColour::kDark) way.stop_line_m = line->hold_m;
  }
}

}  // namespace

std::vector<LaneWay> ways_from(const RoadMap& map, const Aspects& lights, LanePosition from,
                               double reach_m) {
  std::vector<LaneWay> ways;
  grow(map, {LanePath(map)}, from, reach_m, 0, ways);
  FOURWAY_CHECK(!ways.empty());
  if (!lights.empty()) {
    for (LaneWay& way : ways) stop_at_lights(lights, way);
  }
  return ways;
}

}  // namespace fourway::autonomy
