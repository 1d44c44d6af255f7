#include "common/road/route_search.h"

#include <queue>

#include "common/math/check.h"
#include "common/road/road_graph.h"

namespace fourway {
namespace {

/// How far before a blockage the front axle is when a U-turn starts.
constexpr double kTurnBeforeBlockageM = 10.0;
constexpr double kClosedSPerM = 10.0;
constexpr double kLaterChangePerM = 1e-3;
constexpr double kEarlyChangeFraction = 0.6;
/// A change this soon after a turn is made at a crawl, on a gap that was judged before the turn.
constexpr double kHastyChangeM = 25.0;
constexpr double kHastyChangeFraction = 0.3;

bool comes_right_after_a_turn(const RoadMap& map, const Lane& change) {
  const std::vector<LaneId>& feeders = map.lanes[change.source->lane].feeders;
  return std::any_of(feeders.begin(), feeders.end(), [&](LaneId id) {
    const Lane& way_in = map.lanes[id];
    const double since_m = change.source->along_m - way_in.target->along_m;
    return way_in.kind == LaneKind::kExit && way_in.turn != Turn::kStraight && since_m >= 0.0 &&
           since_m < kHastyChangeM;
  });
}

struct Visit {
  double time_s = kInfinity;
  /// Absent for a node that is reached by one of the first edges.
  std::optional<NodeId> from;
  const Edge* edge = nullptr;
};

/// An edge that ends on a lane, carried on along it for as far as a U-turn needs.
std::optional<Edge> with_room_to_turn(Edge edge) {
  if (edge.legs.empty() || edge.legs.back().kind != LegKind::kLane) return std::nullopt;
  edge.legs.back().span.to_m += kTurnBeforeBlockageM;
  return edge;
}

Route route_to(NodeId goal, const IdVector<NodeId, Visit>& visits) {
  Route route;
  for (std::optional<NodeId> node = goal; node; node = visits[*node].from) {
    const std::vector<Leg>& legs = visits[*node].edge->legs;
    route.insert(route.end(), legs.rbegin(), legs.rend());
  }
  std::reverse(route.begin(), route.end());
  return route;
}

}  // namespace

double length_m(const Route& route) {
  double total_m = 0.0;
  for (const Leg& leg : route) total_m += leg.length_m;
  return total_m;
}

double RouteSearch::time_s(const Route& legs) const {
  double total_s = 0.0;
  for (const Leg& leg : legs) {
    const Node* end = leg.reaches ? &map_->nodes[*leg.reaches] : nullptr;
    if (end != nullptr && end->is_stop) total_s += penalties_.stop_s;
    if (leg.kind == LegKind::kZone && end != nullptr) {
      total_s += penalties_.zone_s + leg.length_m / mission_->speed_limit_mps(end->id.area);
      continue;
    }
    const Lane& lane = map_->lanes[leg.span.lane];
    total_s += leg.length_m / mission_->speed_limit_mps(lane);
    if (leg.kind == LegKind::kUTurn) total_s += penalties_.u_turn_s;
    if (map_->is_closed(leg)) total_s += kClosedSPerM * leg.length_m;
    if (lane.kind == LaneKind::kChange) {
      const double lateness =
          penalties_.changes_late
              ? kEarlyChangeFraction *
                    (1.0 - lane.source->along_m / map_->lanes[lane.source->lane].centre.length_m())
              : kLaterChangePerM * lane.source->along_m;
      total_s +=
          penalties_.lane_change_s *
          (1.0 + lateness + (comes_right_after_a_turn(*map_, lane) ? kHastyChangeFraction : 0.0));
    }
    if (lane.kind == LaneKind::kExit && !lane.crossings.empty())
      total_s += penalties_.intersection_s;
  }
  return total_s;
}

std::optional<double> RouteSearch::first_blockage_m(const LaneSpan& span) const {
  std::optional<double> first_m;
  for (const LanePosition& blockage : blockages_) {
    if (blockage.lane == span.lane && span.holds(blockage.along_m)) {
      first_m = std::min(blockage.along_m, first_m.value_or(kInfinity));
    }
  }
  return first_m;
}

/// The edge itself if it is open, or else one that turns round before the blockage.
std::optional<Edge> RouteSearch::around_blockages(const Edge& edge) const {
  Edge detour;
  for (const Leg& leg : edge.legs) {
    const auto blocked_m = leg.kind == LegKind::kLane ? first_blockage_m(leg.span) : std::nullopt;
    if (!blocked_m) {
      detour.legs.push_back(leg);
      continue;
    }
    const double turn_m = std::max(leg.span.from_m, *blocked_m - kTurnBeforeBlockageM);
    const auto& other =
        map_->lanes[leg.span.lane].section_at(turn_m).edge(opposite(map_->drive_on)).neighbour;
    if (!other || !other->is_oncoming) return std::nullopt;
    const Leg onward = leg_to_next_node(*map_, other->abreast);
    if (!onward.reaches || first_blockage_m(onward.span)) return std::nullopt;
    detour.legs.push_back(lane_leg({leg.span.lane, leg.span.from_m, turn_m}, std::nullopt));
    detour.legs.push_back(u_turn_leg(other->abreast, std::nullopt));
    detour.legs.push_back(onward);
    detour.to = *onward.reaches;
    return detour;
  }
  return edge;
}

std::optional<Route> RouteSearch::search(std::span<const Edge> first_edges, NodeId to) const {
  IdVector<NodeId, Visit> visits(map_->nodes.size());
  std::deque<Edge> detours;
  using Entry = std::pair<double, NodeId>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  double fastest_mps = kEventSpeedLimitMps;
  for (const auto& [area, limit_mps] : mission_->speed_limits_mps)
    fastest_mps = std::max(fastest_mps, limit_mps);
  const auto estimate_s = [&](NodeId node) {
    return visits[node].time_s +
           distance(map_->nodes[node].pose.position, map_->nodes[to].pose.position) / fastest_mps;
  };
  const auto take = [&](std::optional<NodeId> from, const Edge* edge) {
    // A route goes into a parking spot only to stay there.
    if (edge->to != to && map_->nodes[edge->to].kind == NodeKind::kSpot) return;
    const double arrival_s = (from ? visits[*from].time_s : 0.0) + time_s(edge->legs);
    if (arrival_s >= visits[edge->to].time_s) return;
    visits[edge->to] = {arrival_s, from, edge};
    open.emplace(estimate_s(edge->to), edge->to);
  };
  const auto take_detour = [&](std::optional<NodeId> from, const Edge& edge) {
    if (std::optional<Edge> usable = around_blockages(edge))
      take(from, &detours.emplace_back(*std::move(usable)));
  };
  const auto relax = [&](std::optional<NodeId> from, const Edge* edge) {
    if (blockages_.empty()) return take(from, edge);
    take_detour(from, *edge);
    // A waypoint just short of a blockage can be reached, but is too near it to turn round at.
    const std::optional<Edge> longer = with_room_to_turn(*edge);
    if (longer && first_blockage_m(longer->legs.back().span)) take_detour(from, *longer);
  };

  for (const Edge& edge : first_edges) relax(std::nullopt, &edge);
  while (!open.empty() && open.top().second != to) {
    const auto [queued_s, node] = open.top();
    open.pop();
    if (queued_s > estimate_s(node)) continue;
    for (const Edge& edge : map_->nodes[node].edges) relax(node, &edge);
  }
  if (open.empty()) return std::nullopt;
  return route_to(to, visits);
}

std::optional<Route> RouteSearch::between(NodeId from, NodeId to) const {
  return search(map_->nodes[from].edges, to);
}

std::optional<Route> RouteSearch::from_lane(LanePosition from, NodeId to) const {
  const Lane& lane = map_->lanes[from.lane];
  Edge edge;
  if (lane.kind != LaneKind::kRoad) {
    const LaneSpan rest{from.lane, from.along_m, lane.centre.length_m()};
    const auto end = lane.nodes.empty() ? std::nullopt : std::optional(lane.nodes.back());
    edge.legs.push_back(lane_leg(rest, end));
  }
  if (lane.kind != LaneKind::kExit)
    edge.legs.push_back(leg_to_next_node(*map_, lane.target.value_or(from)));
  edge.to = edge.legs.back().reaches.value_or(NodeId{});
  std::vector<Edge> edges{edge};
  for (const LaneId id : lane.branches) {
    const Lane& change = map_->lanes[id];
    if (change.kind != LaneKind::kChange || !edge.legs.front().span.holds(change.source->along_m))
      continue;
    const LaneSpan approach{from.lane, from.along_m, change.source->along_m};
    const Leg onward = leg_to_next_node(*map_, *change.target);
    const LaneSpan across{id, 0.0, change.centre.length_m()};
    edges.push_back({onward.reaches.value_or(NodeId{}),
                     {lane_leg(approach, std::nullopt), lane_leg(across, std::nullopt), onward}});
  }
  return search(edges, to);
}

std::optional<Route> RouteSearch::from_zone(ZoneId zone, Vec2 from, NodeId to) const {
  std::vector<NodeId> ends = map_->zones[zone].exits;
  if (map_->nodes[to].id.area == map_->zones[zone].area) ends = {to};
  std::vector<Edge> edges;
  edges.reserve(ends.size());
  for (const NodeId end : ends) edges.push_back({end, {zone_leg(*map_, from, end)}});
  return search(edges, to);
}

std::optional<Route> RouteSearch::from_pose(const Pose& front_axle, NodeId to) const {
  const std::optional<LaneMatch> lane = map_->lane_under(front_axle, LaneIndex::kReachM);
  const std::optional<ZoneId> zone = map_->zone_at(front_axle.position);
  // Some zones are drawn over a road, and then the road comes first.
  const bool is_in_lane =
      lane && lane->at.is_abreast() && lane->at.distance_m < map_->lanes[lane->lane].width_m / 2.0;
  std::optional<Route> route;
  if (zone && !is_in_lane) route = from_zone(*zone, front_axle.position, to);
  if (!route && lane) route = from_lane(lane->position(), to);
  return route;
}

std::optional<LanePosition> RouteSearch::place_to_join(Vec2 from, NodeId to) const {
  constexpr double kJoinWithinM = 60.0;
  /// Room to straighten up before the place.
  constexpr double kJoinAheadM = 12.0;
  std::vector<std::pair<double, LanePosition>> places;
  for (std::size_t index = 0; index < map_->lanes.size(); ++index) {
    const auto id = static_cast<LaneId>(index);
    const Lane& lane = map_->lanes[id];
    const CurvePosition at = lane.centre.project(from);
    if (lane.kind != LaneKind::kRoad || at.distance_m > kJoinWithinM) continue;
    places.emplace_back(at.distance_m, LanePosition{id, std::min(at.along_m + kJoinAheadM,
                                                                 lane.centre.length_m())});
  }
  std::stable_sort(places.begin(), places.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  for (const auto& [away_m, place] : places) {
    if (from_lane(place, to)) return place;
  }
  return std::nullopt;
}

std::vector<NodeId> reachable_from(const RoadMap& map, NodeId from) {
  std::vector<bool> is_reached(map.nodes.size(), false);
  std::vector<NodeId> reached;
  const Node& start = map.nodes[from];
  const bool is_let_in = start.kind == NodeKind::kLane && map.lanes[start.on_lane.lane].is_closed;
  const auto visit_from = [&](NodeId node) {
    for (const Edge& edge : map.nodes[node].edges) {
      if (!is_let_in && map.is_closed(edge)) continue;
      if (!is_reached[index_of(edge.to)]) reached.push_back(edge.to);
      is_reached[index_of(edge.to)] = true;
    }
  };
  visit_from(from);
  // The list grows as it is walked.
  std::size_t next = 0;
  while (next < reached.size()) visit_from(reached[next++]);
  std::sort(reached.begin(), reached.end());
  return reached;
}

Route mission_route(const RoadMap& map, const Mission& mission) {
  const RouteSearch search(map, mission, {});
  Route route;
  for (std::size_t i = 1; i < mission.checkpoints.size(); ++i) {
    const Route part =
        search.between(mission.checkpoints[i - 1], mission.checkpoints[i]).value_or(Route{});
    FOURWAY_CHECK(!part.empty());
    route.insert(route.end(), part.begin(), part.end());
  }
  return route;
}

}  // namespace fourway
