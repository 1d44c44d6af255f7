#include "sim/openscenario/routes.h"

#include <map>
#include <set>

namespace fourway::sim::openscenario {
namespace {

double length_of_m(const Route& route) {
  double sum_m = 0.0;
  for (const RouteLeg& leg : route) sum_m += leg.length_m();
  return sum_m;
}

bool lies_on(const RouteLeg& leg, const RoadPlace& place) {
  return leg.road == place.road && place.s_m >= std::min(leg.from_m, leg.to_m) &&
         place.s_m <= std::max(leg.from_m, leg.to_m);
}

/// By Dijkstra's method. With `keeps_side`, each road is entered the way that its traffic goes.
std::optional<Route> search(const RoadFrames& roads, const RoadPlace& from, bool is_forward,
                            const RoadPlace& to, bool keeps_side) {
  const auto to_end = [&](RoadId road, bool forward, double s_m) {
    return RouteLeg{road, forward, s_m, forward ? roads.road(road).length_m : 0.0};
  };
  std::multimap<double, Route> open{{0.0, {to_end(from.road, is_forward, from.s_m)}}};
  std::set<std::pair<RoadId, bool>> entered;
  while (!open.empty()) {
    Route route = std::move(open.extract(open.begin()).mapped());
    const RouteLeg last = route.back();
    if (lies_on(last, to)) {
      route.back().to_m = to.s_m;
      return route;
    }
    for (const RoadFrames::Link& link : roads.exits(last.road, last.is_forward)) {
      if ((keeps_side && roads.runs_forward(link.road(), link.to_lane) != link.is_forward()) ||
          !entered.emplace(link.road(), link.is_forward()).second)
        continue;
      Route longer = route;
      longer.push_back(to_end(link.road(), link.is_forward(),
                              link.is_forward() ? 0.0 : roads.road(link.road()).length_m));
      const double beyond_m = link.road() == to.road ? std::abs(longer.back().to_m - to.s_m) : 0.0;
      const double length_m = length_of_m(longer) - beyond_m;
      open.emplace(length_m, std::move(longer));
    }
  }
  return std::nullopt;
}

std::optional<double> station_on(const Route& route, const RoadPlace& place) {
  double before_m = 0.0;
  for (const RouteLeg& leg : route) {
    if (lies_on(leg, place)) return before_m + std::abs(place.s_m - leg.from_m);
    before_m += leg.length_m();
  }
  return std::nullopt;
}

}  // namespace

std::optional<Route> find_route(const RoadFrames& roads, std::span<const Spot> waypoints) {
  Route route;
  for (std::size_t i = 1; i < waypoints.size(); ++i) {
    const std::optional<RoadPlace>& from = waypoints[i - 1].on;
    const std::optional<RoadPlace>& to = waypoints[i].on;
    if (!from || !to) return std::nullopt;
    const bool is_forward = i > 1 ? route.back().is_forward : waypoints[0].is_forward(roads);
    std::optional<Route> part = search(roads, *from, is_forward, *to, true);
    if (!part) part = search(roads, *from, !is_forward, *to, true);
    if (!part) part = search(roads, *from, is_forward, *to, false);
    if (!part) return std::nullopt;
    route.insert(route.end(), part->begin(), part->end());
  }
  return route.empty() ? std::nullopt : std::optional(route);
}

std::optional<double> along_roads_m(const RoadFrames& roads, const Spot& from, const Spot& to,
                                    const Route* route) {
  if (!from.on || !to.on) return std::nullopt;
  const bool is_forward = from.is_forward(roads);
  if (from.on->road == to.on->road) return (is_forward ? 1.0 : -1.0) * (to.on->s_m - from.on->s_m);
  if (route != nullptr) {
    const std::optional<double> from_m = station_on(*route, *from.on);
    const std::optional<double> to_m = station_on(*route, *to.on);
    if (from_m && to_m) return *to_m - *from_m;
  }
  const std::optional<Route> ahead = search(roads, *from.on, is_forward, *to.on, false);
  const std::optional<Route> behind = search(roads, *from.on, !is_forward, *to.on, false);
  if (behind && (!ahead || length_of_m(*behind) < length_of_m(*ahead)))
    return -length_of_m(*behind);
  return ahead ? std::optional(length_of_m(*ahead)) : std::nullopt;
}

}  // namespace fourway::sim::openscenario
