#include "common/road/junctions.h"

#include "common/math/partition.h"

namespace fourway {
namespace {

/// Centre lines that come this near cannot both be driven at once.
constexpr double kConflictM = 2.9;
/// A crossing lasts for as long as they are within this distance, which leaves a waiting car room.
constexpr double kCrossingEdgeM = 3.5;
/// Where the ends of two transitions count as the same place.
constexpr double kSamePlaceM = 0.5;
/// Lanes of true shape may lie edge to edge however narrow they are, and must overlap by this much.
constexpr double kLeastOverlapM = 0.2;

/// A distance between the centres of two lanes, or less if that would take in a mere neighbour.
double within_m(const RoadMap& map, LaneId one, LaneId other, double usual_m) {
  if (!map.has_exact_lanes) return usual_m;
  return std::min(usual_m,
                  mix(map.lanes[one].width_m, map.lanes[other].width_m, 0.5) - kLeastOverlapM);
}

struct Approach {
  std::size_t first = 0;
  std::size_t last = 0;
  LaneMatch nearest;
  std::size_t nearest_sample = 0;
};

/// Each stretch of `id` that runs near a lane with a higher id.
std::vector<Approach> find_approaches(const RoadMap& map, LaneId id) {
  const Lane& lane = map.lanes[id];
  std::vector<Approach> approaches;
  for (std::size_t sample = 0; sample < lane.centre.size(); ++sample) {
    for (const LaneMatch& match : map.lanes_near(lane.centre.points()[sample], kCrossingEdgeM)) {
      if (match.lane <= id || !match.at.is_abreast() ||
          match.at.distance_m > within_m(map, id, match.lane, kCrossingEdgeM) ||
          lane.level_at(lane.centre.along_m(sample)).is_apart_from(map.level_at(match.position())))
        continue;
      const auto open = std::find_if(approaches.rbegin(), approaches.rend(), [&](const auto& seen) {
        return seen.nearest.lane == match.lane && seen.last + 2 >= sample;
      });
      if (open == approaches.rend()) {
        approaches.push_back({sample, sample, match, sample});
        continue;
      }
      open->last = sample;
      if (match.at.distance_m < open->nearest.at.distance_m) {
        open->nearest = match;
        open->nearest_sample = sample;
      }
    }
  }
  return approaches;
}

/// The stretch of `lane` round `middle_m` that is near the stretch `of`, if any is abreast of it.
std::optional<LaneSpan> stretch_near(const RoadMap& map, LaneId lane, double middle_m,
                                     const LaneSpan& of) {
  constexpr double kStepM = 0.25;
  const Curve& centre = map.lanes[lane].centre;
  const Curve& other = map.lanes[of.lane].centre;
  const auto relative = [&](double along_m) {
    return other.project(centre.point_at(along_m), of.from_m - kCrossingEdgeM,
                         of.to_m + kCrossingEdgeM);
  };
  std::optional<LaneSpan> found;
  for (const double step_m : {-kStepM, kStepM}) {
    double along_m = std::min(middle_m, centre.length_m());
    while (along_m >= 0.0 && along_m <= centre.length_m()) {
      const CurvePosition at = relative(along_m);
      if (at.distance_m > within_m(map, lane, of.lane, kCrossingEdgeM)) break;
      if (at.is_abreast()) {
        found = LaneSpan{lane, std::min(along_m, found ? found->from_m : along_m),
                         std::max(along_m, found ? found->to_m : along_m)};
      }
      along_m += step_m;
    }
  }
  return found && found->length_m() > kSamePlaceM ? found : std::nullopt;
}

/// Whether the stretch of a transition holds its start or end, and that lies on the other lane.
bool shares_end(const RoadMap& map, const LaneSpan& ours, const LaneSpan& theirs, bool at_start) {
  const Lane& lane = map.lanes[ours.lane];
  const Lane& other = map.lanes[theirs.lane];
  if (lane.kind == LaneKind::kRoad) {
    return other.kind != LaneKind::kRoad && shares_end(map, theirs, ours, at_start);
  }
  const double end_m = at_start ? 0.0 : lane.centre.length_m();
  if (std::abs(end_m - (at_start ? ours.from_m : ours.to_m)) > kCrossingEdgeM) return false;
  const Pose end = lane.centre.pose_at(end_m);
  const CurvePosition at = other.centre.project(end.position, theirs.from_m - kCrossingEdgeM,
                                                theirs.to_m + kCrossingEdgeM);
  return at.distance_m < kSamePlaceM &&
         dot(end.direction, other.centre.pose_at(at.along_m).direction) > 0.0;
}

ConflictKind kind_of(const RoadMap& map, const LaneSpan& a, const LaneSpan& b) {
  if (shares_end(map, a, b, true) || shares_end(map, b, a, true)) return ConflictKind::kDiverge;
  if (shares_end(map, a, b, false) || shares_end(map, b, a, false)) return ConflictKind::kMerge;
  return ConflictKind::kCross;
}

std::optional<NodeId> guarding_stop(const RoadMap& map, const LaneSpan& span) {
  const Lane& lane = map.lanes[span.lane];
  std::optional<NodeId> guard;
  for (const NodeId stop : lane.stops) {
    const double stop_m = map.stop_along_m(lane, stop);
    const bool is_in_reach = lane.kind == LaneKind::kExit || span.from_m < stop_m + kStopLineReachM;
    if (stop_m < span.to_m + kSamePlaceM && is_in_reach) guard = stop;
  }
  return guard;
}

/// The lower rank gives way.
enum class Rank : std::uint8_t {
  kStopLine,
  kFromZone,
  kMinorFarTurn,
  kMinorNearTurn,
  kMinorStraight,
  kChange,
  kFarTurn,
  kNearTurn,
  kStraight,
  kLane
};

Rank rank_of(const RoadMap& map, const LaneSpan& span) {
  const Lane& lane = map.lanes[span.lane];
  const std::optional<NodeId> stop = guarding_stop(map, span);
  if (stop && !map.nodes[*stop].light) return Rank::kStopLine;
  if (lane.kind == LaneKind::kRoad) return Rank::kLane;
  if (lane.kind == LaneKind::kChange) return Rank::kChange;
  if (!lane.source) return Rank::kFromZone;
  if (lane.turn == Turn::kStraight) return lane.gives_way ? Rank::kMinorStraight : Rank::kStraight;
  if (lane.turn == turn_to(map.drive_on))
    return lane.gives_way ? Rank::kMinorNearTurn : Rank::kNearTurn;
  return lane.gives_way ? Rank::kMinorFarTurn : Rank::kFarTurn;
}

void add_crossing(RoadMap& map, const LaneSpan& a, const LaneSpan& b) {
  const ConflictKind kind = kind_of(map, a, b);
  const RightOfWay first = right_of_way(map, a, b);
  RightOfWay second = RightOfWay::kByArrival;
  if (first != RightOfWay::kByArrival) {
    second = first == RightOfWay::kOurs ? RightOfWay::kTheirs : RightOfWay::kOurs;
  }
  map.lanes[a.lane].crossings.push_back({a, b, kind, first});
  map.lanes[b.lane].crossings.push_back({b, a, kind, second});
}

void find_crossings(RoadMap& map, LaneId id) {
  const Curve& centre = map.lanes[id].centre;
  for (const Approach& approach : find_approaches(map, id)) {
    if (approach.nearest.at.distance_m > kConflictM) continue;
    const LaneSpan rough{id, centre.along_m(approach.first), centre.along_m(approach.last)};
    const auto theirs =
        stretch_near(map, approach.nearest.lane, approach.nearest.at.along_m, rough);
    if (!theirs) continue;
    const auto ours = stretch_near(map, id, centre.along_m(approach.nearest_sample), *theirs);
    if (ours) add_crossing(map, *ours, *theirs);
  }
}

/// A stretch of lane that is part of some intersection.
struct Passage {
  LaneSpan span;
  std::optional<NodeId> stop;
  Bounds bounds;
  std::vector<Vec2> outline;
  Level level;
};

Passage make_passage(const RoadMap& map, LaneSpan span) {
  const Lane& lane = map.lanes[span.lane];
  const std::optional<NodeId> stop = guarding_stop(map, span);
  if (stop) span.from_m = std::min(span.to_m, map.stop_along_m(lane, *stop));
  if (lane.kind == LaneKind::kExit) span = {span.lane, 0.0, lane.centre.length_m()};
  Passage passage{span, stop, {}, {}, lane.level_at(mix(span.from_m, span.to_m, 0.5))};
  for (std::size_t i = lane.centre.nearest_sample(span.from_m);
       i <= lane.centre.nearest_sample(span.to_m); ++i) {
    passage.bounds.add(lane.centre.points()[i]);
    passage.outline.push_back(lane.edge_point(i, Side::kLeft));
    passage.outline.push_back(lane.edge_point(i, Side::kRight));
  }
  return passage;
}

/// Passages belong together when the rectangles round their centre lines nearly touch.
Partition group_passages(const std::vector<Passage>& passages) {
  Partition groups(passages.size());
  for (std::size_t i = 0; i < passages.size(); ++i) {
    const Bounds reach = passages[i].bounds.grown(kCrossingEdgeM);
    for (std::size_t j = i + 1; j < passages.size() && passages[j].bounds.low.x <= reach.high.x;
         ++j) {
      if (passages[j].bounds.low.y <= reach.high.y && passages[j].bounds.high.y >= reach.low.y &&
          !passages[i].level.is_apart_from(passages[j].level)) {
        groups.join(i, j);
      }
    }
  }
  return groups;
}

std::vector<Passage> find_passages(const RoadMap& map) {
  std::vector<Passage> passages;
  for (const Lane& lane : map.lanes) {
    for (const ConflictZone& crossing : lane.crossings) {
      const LaneKind other = map.lanes[crossing.theirs.lane].kind;
      if (lane.kind == LaneKind::kChange || other == LaneKind::kChange) continue;
      if (lane.kind == LaneKind::kRoad && crossing.kind == ConflictKind::kDiverge) continue;
      passages.push_back(make_passage(map, crossing.ours));
      if (lane.kind == LaneKind::kExit) break;
    }
  }
  std::stable_sort(passages.begin(), passages.end(), [](const Passage& a, const Passage& b) {
    return a.bounds.low.x < b.bounds.low.x;
  });
  return passages;
}

void find_intersections(RoadMap& map) {
  const std::vector<Passage> passages = find_passages(map);
  Partition groups = group_passages(passages);
  std::map<std::size_t, IntersectionId> ids;
  for (std::size_t i = 0; i < passages.size(); ++i) {
    const auto [entry, is_new] = ids.emplace(groups.root(i), map.intersections.next_id());
    if (is_new) map.intersections.add({});
    Intersection& intersection = map.intersections[entry->second];
    const Passage& passage = passages[i];
    intersection.outline.insert(intersection.outline.end(), passage.outline.begin(),
                                passage.outline.end());
    if (passage.stop && !map.nodes[*passage.stop].intersection) {
      map.nodes[*passage.stop].intersection = entry->second;
      intersection.stops.push_back(*passage.stop);
    }
  }
  for (Intersection& intersection : map.intersections) {
    intersection.outline = convex_hull(std::move(intersection.outline));
    intersection.bounds = bounds_of(intersection.outline);
    std::sort(intersection.stops.begin(), intersection.stops.end());
  }
}

}  // namespace

RightOfWay right_of_way(const RoadMap& map, const LaneSpan& ours, const LaneSpan& theirs) {
  const Rank our_rank = rank_of(map, ours);
  const Rank their_rank = rank_of(map, theirs);
  if (our_rank != their_rank)
    return our_rank > their_rank ? RightOfWay::kOurs : RightOfWay::kTheirs;
  if (our_rank == Rank::kStopLine) return RightOfWay::kByArrival;
  const Pose us = map.pose_at({ours.lane, ours.from_m});
  const bool they_are_on_the_right =
      us.to_local(map.pose_at({theirs.lane, theirs.from_m}).position).y < 0.0;
  return they_are_on_the_right ? RightOfWay::kTheirs : RightOfWay::kOurs;
}

void find_junctions(RoadMap& map) {
  for (std::size_t i = 0; i < map.lanes.size(); ++i) find_crossings(map, static_cast<LaneId>(i));
  for (Lane& lane : map.lanes) {
    std::stable_sort(
        lane.crossings.begin(), lane.crossings.end(),
        [](const ConflictZone& a, const ConflictZone& b) { return a.ours.from_m < b.ours.from_m; });
    if (lane.crossings.empty() && lane.stops.empty()) lane.turn = Turn::kStraight;
  }
  find_intersections(map);
}

}  // namespace fourway
