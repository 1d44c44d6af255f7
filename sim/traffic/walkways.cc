#include "sim/traffic/walkways.h"

#include <algorithm>
#include <map>

#include "common/road/light_layout.h"
#include "common/road/map_features.h"
#include "sim/traffic/occupancy.h"

namespace fourway::sim {
namespace {

/// From the edge of the lane to the middle of its sidewalk, and the least to that of any other.
constexpr double kSidewalkM = 1.7;
constexpr double kLeastSidewalkM = 1.3;
constexpr double kNodeEveryM = 2.0;
constexpr std::size_t kShortestRun = 3;
constexpr double kLongestCornerM = 16.0;
/// A corner that points more nearly than this back along its own sidewalk is not taken.
constexpr double kDoublingBackCosine = 0.5;
constexpr double kCrosswalkWidthM = 3.0;
constexpr double kLongestCrosswalkM = 24.0;
constexpr double kCrosswalksApartM = 12.0;
/// In nodes: from the end of a sidewalk, which leaves room for a car at the line, and along it.
constexpr std::size_t kCrosswalkSetBack = 4;
constexpr std::size_t kCrosswalkEvery = 75;
constexpr int kMostLanes = 12;

bool is_clear_of_lanes(const RoadMap& map, Vec2 point) {
  const std::vector<LaneMatch> near = map.lanes_near(point, LaneIndex::kReachM);
  return !map.zone_at(point) && std::none_of(near.begin(), near.end(), [&](const LaneMatch& match) {
    return match.at.distance_m < map.lanes[match.lane].width_m / 2.0 + kLeastSidewalkM;
  });
}

/// From the middle of a lane to the edge of its road.
double to_kerb_m(const RoadMap& map, LanePosition at, Side side) {
  double sum_m = 0.0;
  for (int lane = 0;; ++lane) {
    const LaneEdge& edge = map.lanes[at.lane].section_at(at.along_m).edge(side);
    if (!edge.neighbour || lane == kMostLanes) return sum_m + edge.half_width_m;
    sum_m += edge.neighbour->spacing_m;
    at = edge.neighbour->abreast;
    if (edge.neighbour->is_oncoming) side = opposite(side);
  }
}

Crosswalk crosswalk_over(const RoadMap& map, const Box& area, Level level) {
  Body body;
  body.footprint = area;
  body.level = level;
  Crosswalk crosswalk{area, {}};
  for (const Occupant& under : occupants_for(map, body)) crosswalk.spans.push_back(under.span);
  return crosswalk;
}

Crosswalk crosswalk_at(const RoadMap& map, LanePosition at) {
  const double left_m = to_kerb_m(map, at, Side::kLeft);
  const double right_m = to_kerb_m(map, at, Side::kRight);
  return crosswalk_over(
      map,
      {map.pose_at(at).to_world(Pose{{0.0, (left_m - right_m) / 2.0}, {0.0, 1.0}}),
       (left_m + right_m) / 2.0, kCrosswalkWidthM / 2.0},
      map.level_at(at));
}

bool is_in_junction(const RoadMap& map, const Crosswalk& crosswalk) {
  return std::any_of(crosswalk.spans.begin(), crosswalk.spans.end(), [&](const LaneSpan& span) {
    return map.lanes[span.lane].kind == LaneKind::kExit ||
           map.intersection_at(map.pose_at({span.lane, span.from_m}).position);
  });
}

class Builder {
 public:
  explicit Builder(const RoadMap& map) : map_(&map) {}

  void add_sidewalks(LaneId id, Side side) {
    const Lane& lane = map_->lanes[id];
    if (!(side == Side::kLeft ? lane.has_left_sidewalk : lane.has_right_sidewalk)) return;
    std::vector<std::pair<Pose, LanePosition>> run;
    for (int i = 0; i * kNodeEveryM <= lane.centre.length_m(); ++i) {
      const LanePosition at{id, i * kNodeEveryM};
      const Pose pose = map_->pose_at(at).to_world(
          Pose{{0.0, leftward_sign(side) * (lane.width_m / 2.0 + kSidewalkM)}});
      if (!lane.section_at(at.along_m).edge(side).neighbour &&
          is_clear_of_lanes(*map_, pose.position)) {
        run.emplace_back(pose, at);
      } else {
        add_run(std::exchange(run, {}), side);
      }
    }
    add_run(run, side);
  }

  /// Joins the end of each sidewalk to the nearest other one that is on the same side of the road.
  void add_corners() {
    for (const FootNodeId end : ends_) {
      if (ways_.nodes[end].links.size() > 1) continue;
      const Vec2 from = place_of(end);
      const Vec2 inward = unit(place_of(ways_.nodes[end].links.front().to) - from);
      const std::optional<FootNodeId> other = nearest(from, kLongestCornerM, [&](FootNodeId id) {
        return run_of_[index_of(id)] != run_of_[index_of(end)] &&
               dot(unit(place_of(id) - from), inward) < kDoublingBackCosine &&
               is_walkable(from, place_of(id));
      });
      if (other) link(end, *other, std::nullopt);
    }
  }

  /// A crosswalk of the scenario's stays even if it leads to no sidewalk.
  void add_crosswalk(LanePosition at, bool is_optional) {
    const Crosswalk crosswalk = crosswalk_at(*map_, at);
    const Box& area = crosswalk.area;
    const auto [first, second] = ends_of(area);
    const auto is_near = [&](const Crosswalk& other) {
      return distance(other.area.centre.position, area.centre.position) < kCrosswalksApartM;
    };
    if (is_optional && (!first || !second || 2.0 * area.half_length_m > kLongestCrosswalkM ||
                        is_in_junction(*map_, crosswalk) ||
                        std::any_of(ways_.crosswalks.begin(), ways_.crosswalks.end(), is_near)))
      return;
    const CrosswalkId id = ways_.crosswalks.add(crosswalk);
    if (first && second) link(*first, *second, id);
  }

  void add_crosswalk_at(LightId light) {
    constexpr double kBeyondLineM = (kLightSetBackM + 0.5) / 2.0;
    const Node& line = map_->line_of(light);
    if (line.kind != NodeKind::kLane) return;
    Crosswalk crosswalk =
        crosswalk_at(*map_, {line.on_lane.lane, line.on_lane.along_m + kBeyondLineM});
    crosswalk.light = light;
    const auto [first, second] = ends_of(crosswalk.area);
    if (first && second && !overlaps_a_crosswalk(crosswalk.area))
      link(*first, *second, ways_.crosswalks.add(crosswalk));
  }

  /// One of the map's own. It is only paint unless it leads from one sidewalk to another.
  void add_crosswalk(const Box& area) {
    const Pose road = area.centre.to_world(Pose{{}, {0.0, 1.0}});
    const Crosswalk crosswalk = crosswalk_over(*map_, area, map_->level_under(road, {}));
    if (crosswalk.spans.empty() || overlaps_a_crosswalk(area)) return;
    const CrosswalkId id = ways_.crosswalks.add(crosswalk);
    if (const auto [first, second] = ends_of(area); first && second) link(*first, *second, id);
  }

  Walkways finish() && {
    for (const LanePosition at : crosswalk_places_) add_crosswalk(at, true);
    return std::move(ways_);
  }

 private:
  using Cell = std::pair<double, double>;

  static Cell cell_of(Vec2 point) {
    return {std::floor(point.x / kLongestCornerM), std::floor(point.y / kLongestCornerM)};
  }
  [[nodiscard]] Vec2 place_of(FootNodeId id) const { return ways_.nodes[id].position; }

  [[nodiscard]] bool overlaps_a_crosswalk(const Box& area) const {
    return std::any_of(ways_.crosswalks.begin(), ways_.crosswalks.end(),
                       [&](const Crosswalk& other) { return axis_gap_m(other.area, area) < 0.0; });
  }

  [[nodiscard]] std::array<std::optional<FootNodeId>, 2> ends_of(const Box& crosswalk) const {
    const auto end = [&](double sign) {
      return nearest(crosswalk.centre.ahead(sign * (crosswalk.half_length_m + kSidewalkM)),
                     kNodeEveryM, [](FootNodeId) { return true; });
    };
    return {end(-1.0), end(1.0)};
  }

  void link(FootNodeId a, FootNodeId b, std::optional<CrosswalkId> crosswalk) {
    ways_.nodes[a].links.push_back({b, crosswalk});
    ways_.nodes[b].links.push_back({a, crosswalk});
  }

  void add_run(const std::vector<std::pair<Pose, LanePosition>>& run, Side side) {
    if (run.size() < kShortestRun) return;
    for (std::size_t i = 0; i < run.size(); ++i) {
      const FootNodeId id = ways_.nodes.add({run[i].first.position, {}});
      cells_[cell_of(place_of(id))].push_back(id);
      run_of_.push_back(ends_.size() / 2);
      if (i > 0) link(static_cast<FootNodeId>(index_of(id) - 1), id, std::nullopt);
      if (i == 0 || i + 1 == run.size()) ends_.push_back(id);
      const std::size_t from_end = std::min(i, run.size() - 1 - i);
      if (from_end == kCrosswalkSetBack ||
          (i % kCrosswalkEvery == 0 && from_end > kCrosswalkEvery / 2 && side == map_->drive_on))
        crosswalk_places_.push_back(run[i].second);
    }
  }

  [[nodiscard]] bool is_walkable(Vec2 from, Vec2 to) const {
    const int steps = static_cast<int>(distance(from, to)) + 1;
    for (int step = 1; step < steps; ++step) {
      if (!is_clear_of_lanes(*map_, mix(from, to, static_cast<double>(step) / steps))) return false;
    }
    return true;
  }

  template <typename Test>
  [[nodiscard]] std::optional<FootNodeId> nearest(Vec2 point, double within_m, Test suits) const {
    std::optional<FootNodeId> best;
    const Cell middle = cell_of(point);
    for (const double east : {-1.0, 0.0, 1.0}) {
      for (const double north : {-1.0, 0.0, 1.0}) {
        const auto cell = cells_.find({middle.first + east, middle.second + north});
        if (cell == cells_.end()) continue;
        for (const FootNodeId id : cell->second) {
          if (distance(place_of(id), point) >= within_m || !suits(id)) continue;
          within_m = distance(place_of(id), point);
          best = id;
        }
      }
    }
    return best;
  }

  const RoadMap* map_;
  Walkways ways_;
  std::map<Cell, std::vector<FootNodeId>> cells_;
  std::vector<std::size_t> run_of_;
  std::vector<FootNodeId> ends_;
  std::vector<LanePosition> crosswalk_places_;
};

}  // namespace

Walkways derive_walkways(const RoadMap& map, std::span<const LanePosition> places,
                         bool has_sidewalks) {
  Builder builder(map);
  for (std::size_t i = 0; has_sidewalks && i < map.lanes.size(); ++i) {
    const auto id = static_cast<LaneId>(i);
    if (map.lanes[id].kind != LaneKind::kRoad) continue;
    for (const Side side : {Side::kLeft, Side::kRight}) builder.add_sidewalks(id, side);
  }
  builder.add_corners();
  for (const LanePosition at : places) builder.add_crosswalk(at, false);
  for (std::size_t i = 0; i < map.lights.size(); ++i)
    builder.add_crosswalk_at(static_cast<LightId>(i));
  if (map.features) {
    for (const Box& area : map.features->crosswalks) builder.add_crosswalk(area);
  }
  return std::move(builder).finish();
}

}  // namespace fourway::sim
