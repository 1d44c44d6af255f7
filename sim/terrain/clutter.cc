#include "sim/terrain/clutter.h"

#include <algorithm>
#include <array>

#include "common/math/check.h"

namespace fourway::sim {
namespace {

struct Between {
  double low;
  double high;

  double draw(Rng& rng) const { return rng.uniform(low, high); }
};

struct Species {
  BodyKind kind;
  double share;
  Between length_m;
  Between depth_m;
  Between height_m;
  /// How much further from the lane than `Clutter::kSetBackM` its near side is.
  Between set_back_m;
};

constexpr auto kSpecies = std::to_array<Species>({
    {BodyKind::kBuilding, 0.25, {8.0, 20.0}, {7.0, 12.0}, {3.5, 9.0}, {3.0, 10.0}},
    {BodyKind::kHedge, 0.25, {4.0, 16.0}, {0.7, 1.3}, {1.0, 2.2}, {0.2, 1.5}},
    {BodyKind::kPole, 0.2, {0.15, 0.3}, {0.15, 0.3}, {5.0, 9.0}, {0.1, 0.6}},
    {BodyKind::kTree, 0.3, {0.3, 0.7}, {0.3, 0.7}, {4.2, 5.0}, {0.2, 2.0}},
});
constexpr Between kGapM{3.0, 22.0};
constexpr Between kCrownRadiusM{2.5, 5.0};
constexpr Between kCrownDepthM{3.0, 6.0};
/// Walls go on under the ground, so that none shows a gap on a slope.
constexpr double kFoundationM = 2.0;
constexpr double kApartM = 0.5;
constexpr double kPassageM = 2.2;
/// A turning truck sweeps this much more than its lane.
constexpr double kTruckSweepM = 1.0;
constexpr double kProbeStepM = 2.0;

const Species& draw_species(Rng& rng) {
  double left = rng.uniform();
  for (const Species& species : kSpecies) {
    left -= species.share;
    if (left < 0.0) return species;
  }
  return kSpecies.back();
}

bool is_off_the_roads(const RoadMap& map, Vec2 point) {
  const auto is_near_lane = [&](const LaneMatch& match) {
    const Lane& lane = map.lanes[match.lane];
    return match.at.distance_m < lane.width_m / 2.0 + Clutter::kSetBackM +
                                     (lane.kind == LaneKind::kExit ? kTruckSweepM : 0.0);
  };
  const auto is_near_zone = [&](const Zone& zone) {
    return signed_distance_m(zone.perimeter, point) < Clutter::kSetBackM;
  };
  const std::vector<LaneMatch> near = map.lanes_near(point, LaneIndex::kReachM);
  return std::none_of(near.begin(), near.end(), is_near_lane) && !map.intersection_at(point) &&
         std::none_of(map.zones.begin(), map.zones.end(), is_near_zone);
}

bool is_off_the_roads(const RoadMap& map, const Box& box) {
  const int along = static_cast<int>(2.0 * box.half_length_m / kProbeStepM) + 1;
  const int across = static_cast<int>(2.0 * box.half_width_m / kProbeStepM) + 1;
  for (int i = 0; i <= along; ++i) {
    for (int j = 0; j <= across; ++j) {
      const Vec2 local{box.half_length_m * (2.0 * i / along - 1.0),
                       box.half_width_m * (2.0 * j / across - 1.0)};
      if (!is_off_the_roads(map, box.centre.to_world(local))) return false;
    }
  }
  return true;
}

Body crown_of(const Body& trunk, Rng& rng) {
  const double radius_m = kCrownRadiusM.draw(rng);
  const Vec2 direction = direction_of(rng.uniform(0.0, kPi));
  return {{},
          BodyKind::kTree,
          {{trunk.centre(), direction}, radius_m, radius_m},
          trunk.top_m,
          trunk.top_m + kCrownDepthM.draw(rng)};
}

/// Whether a crown hangs in the line of sight to a traffic light, on the approach to it.
bool hides_a_light(const RoadMap& map, const Body& crown) {
  constexpr Box kView{{{-15.0, 0.0}}, 16.0, 1.0};
  for (std::size_t i = 0; i < map.lights.size(); ++i) {
    const Pose middle = map.head_of(static_cast<LightId>(i)).to_world(kView.centre);
    if (axis_gap_m({middle, kView.half_length_m, kView.half_width_m}, crown.footprint) < 0.0)
      return true;
  }
  return false;
}

bool has_own_buildings(const RoadMap& map) {
  return map.features && !map.features->buildings.empty();
}

}  // namespace

Clutter::Clutter(const RoadMap& map, std::span<const Box> kept_clear, std::uint64_t seed) {
  if (map.features) {
    for (const Building& building : map.features->buildings) put_up(map, building, kept_clear);
  }
  Rng rng = Rng::derive(seed, Stream::kClutter);
  for (const Lane& lane : map.lanes) {
    if (lane.kind != LaneKind::kRoad) continue;
    for (const Side side : {Side::kLeft, Side::kRight}) line_with(map, lane, side, kept_clear, rng);
  }
}

bool Clutter::is_clear(const RoadMap& map, const Box& footprint, std::span<const Box> kept_clear) {
  const auto is_in_the_way = [&](const Box& other) {
    return axis_gap_m(footprint, other) < kPassageM;
  };
  return std::none_of(kept_clear.begin(), kept_clear.end(), is_in_the_way) &&
         is_off_the_roads(map, footprint);
}

/// Adds one of the map's buildings as walls, leaving out those that would stand on a sidewalk or
/// across a passage.
void Clutter::put_up(const RoadMap& map, const Building& building,
                     std::span<const Box> kept_clear) {
  constexpr double kLongestWallM = 16.0;
  constexpr double kShortestWallM = 1.0;
  constexpr double kWallM = 0.4;
  Vec2 from = building.outline.back();
  for (const Vec2 to : building.outline) {
    const double length_m = distance(from, to);
    const int count =
        length_m < kShortestWallM ? 0 : static_cast<int>(length_m / kLongestWallM) + 1;
    for (int i = 0; i < count; ++i) {
      const Box wall{{mix(from, to, (i + 0.5) / count), unit(to - from)},
                     length_m / count / 2.0,
                     kWallM / 2.0};
      if (is_clear(map, wall, kept_clear))
        add({{}, BodyKind::kBuilding, wall, -kFoundationM, building.height_m});
    }
    from = to;
  }
}

void Clutter::line_with(const RoadMap& map, const Lane& lane, Side side,
                        std::span<const Box> kept_clear, Rng& rng) {
  for (double along_m = rng.uniform(0.0, kGapM.low); along_m < lane.centre.length_m();
       along_m += kGapM.draw(rng)) {
    const Species& species = draw_species(rng);
    const double length_m = species.length_m.draw(rng);
    const double depth_m = species.depth_m.draw(rng);
    const double top_m = species.height_m.draw(rng);
    const double out_m = lane.width_m / 2.0 + kSetBackM + species.set_back_m.draw(rng);
    const Pose abreast = lane.centre.pose_at(along_m + length_m / 2.0);
    const Box box{abreast.to_world(Pose{{0.0, leftward_sign(side) * (out_m + depth_m / 2.0)}}),
                  length_m / 2.0, depth_m / 2.0};
    along_m += length_m;
    if ((species.kind == BodyKind::kBuilding && has_own_buildings(map)) || !has_room_for(box) ||
        !is_clear(map, box, kept_clear))
      continue;
    const Body body{
        {}, species.kind, box, species.kind == BodyKind::kBuilding ? -kFoundationM : 0.0, top_m};
    if (species.kind != BodyKind::kTree) {
      add(body);
    } else if (const Body crown = crown_of(body, rng); !hides_a_light(map, crown)) {
      add(body);
      add(crown);
    }
  }
}

bool Clutter::has_room_for(const Box& footprint) const {
  bool has_room = true;
  for_each_near(footprint.centre.position, footprint.radius_m() + kApartM, [&](const Body& other) {
    if (other.base_m <= 0.0 && axis_gap_m(footprint, other.footprint) < kApartM) has_room = false;
  });
  return has_room;
}

void Clutter::add(Body body) {
  FOURWAY_CHECK(body.footprint.radius_m() < kLargestRadiusM);
  body.id = static_cast<BodyId>(kFirstId + bodies_.size());
  grid_.add(body.centre(), bodies_.size());
  bodies_.push_back(body);
}

const Body* Clutter::find(BodyId id) const {
  const std::size_t index = index_of(id) - kFirstId;
  return index_of(id) >= kFirstId && index < bodies_.size() ? &bodies_[index] : nullptr;
}

}  // namespace fourway::sim
