#include "common/maps/network/levels.h"

#include <algorithm>
#include <set>

namespace fourway {
namespace {

/// Lanes have levels within this many squares of a bridge, which is as far as sensors see.
constexpr double kSquareM = 25.0;
constexpr int kSquaresRound = 4;
/// A lane whose centre comes this near to another's is over or under it.
constexpr double kOverM = 3.5;
constexpr std::size_t kProbeEvery = 3;

using Square = std::pair<int, int>;
using Heights = IdVector<LaneId, std::vector<Level>>;

Square square_of(Vec2 point) {
  return {static_cast<int>(std::floor(point.x / kSquareM)),
          static_cast<int>(std::floor(point.y / kSquareM))};
}

Heights heights_of(const Layout& layout, const RoadMap& map) {
  std::map<std::pair<LaneId, LaneId>, const Trail*> ways;
  for (const Way& way : layout.ways) ways[{way.from, way.to}] = &way.trail;
  const auto road_m = [&](LanePosition at) {
    return layout.stretches[at.lane].trail.at(at.along_m).height_m;
  };
  Heights heights;
  for (const Lane& lane : map.lanes) {
    const LaneId id = heights.add({});
    const auto way = lane.kind == LaneKind::kExit
                         ? ways.find({lane.source->lane, lane.target->lane})
                         : ways.end();
    for (std::size_t i = 0; i < lane.centre.size(); ++i) {
      const double along_m = lane.centre.along_m(i);
      if (lane.kind == LaneKind::kRoad) {
        heights[id].emplace_back(road_m({id, along_m}));
      } else if (way != ways.end()) {
        heights[id].emplace_back(way->second->at(along_m).height_m);
      } else {
        heights[id].emplace_back(
            mix(road_m(*lane.source), road_m(*lane.target), along_m / lane.centre.length_m()));
      }
    }
  }
  return heights;
}

bool is_flat(const Layout& layout) {
  double lowest_m = kInfinity;
  double highest_m = -kInfinity;
  for (const Stretch& stretch : layout.stretches) {
    for (const Trail::Point& point : stretch.trail.points()) {
      lowest_m = std::min(lowest_m, point.height_m);
      highest_m = std::max(highest_m, point.height_m);
    }
  }
  return highest_m - lowest_m < Level::kHeadroomM;
}

std::set<Square> squares_with_bridges(const RoadMap& map, const Heights& heights) {
  std::set<Square> squares;
  auto ours = heights.begin();
  for (const Lane& lane : map.lanes) {
    for (std::size_t i = 0; lane.kind != LaneKind::kChange && i < ours->size(); i += kProbeEvery) {
      for (const LaneMatch& match : map.lanes_near(lane.centre.points()[i], kOverM)) {
        const std::size_t theirs = map.lanes[match.lane].centre.nearest_sample(match.at.along_m);
        if ((*ours)[i].is_apart_from(heights[match.lane][theirs]))
          squares.insert(square_of(lane.centre.points()[i]));
      }
    }
    ++ours;
  }
  return squares;
}

}  // namespace

void find_levels(const Layout& layout, RoadMap& map) {
  if (is_flat(layout)) return;
  Heights heights = heights_of(layout, map);
  std::set<Square> near;
  for (const auto& [east, north] : squares_with_bridges(map, heights)) {
    for (int i = -kSquaresRound; i <= kSquaresRound; ++i) {
      for (int j = -kSquaresRound; j <= kSquaresRound; ++j) near.emplace(east + i, north + j);
    }
  }
  map.has_levels = !near.empty();
  auto levels = heights.begin();
  for (Lane& lane : map.lanes) {
    for (std::size_t i = 0; i < levels->size(); ++i) {
      if (!near.contains(square_of(lane.centre.points()[i]))) (*levels)[i] = {};
    }
    if (std::any_of(levels->begin(), levels->end(), [](Level one) { return one.is_known(); }))
      lane.levels = std::move(*levels);
    ++levels;
  }
}

}  // namespace fourway
