#pragma once

#include <optional>
#include <span>
#include <vector>

#include "common/math/box.h"
#include "common/math/id_vector.h"
#include "common/road/road_map.h"

namespace fourway::sim {

enum class FootNodeId : std::uint32_t {};
enum class CrosswalkId : std::uint32_t {};

struct Crosswalk {
  /// From kerb to kerb along its length.
  Box area;
  /// The lanes under it.
  std::vector<LaneSpan> spans;
  /// The light whose line it lies just beyond.
  std::optional<LightId> light{};
};

/// A point on a sidewalk.
struct FootNode {
  struct Link {
    FootNodeId to{};
    std::optional<CrosswalkId> crosswalk;
  };

  Vec2 position;
  std::vector<Link> links;
};

/// Where people walk.
struct Walkways {
  static constexpr double kSidewalkWidthM = 1.8;

  IdVector<FootNodeId, FootNode> nodes;
  IdVector<CrosswalkId, Crosswalk> crosswalks;
};

/// The map's crosswalks, and one at each of `places`. With `has_sidewalks`, also a sidewalk along
/// each edge of the roads, and crosswalks at lights, near other junctions and along long blocks.
Walkways derive_walkways(const RoadMap& map, std::span<const LanePosition> places,
                         bool has_sidewalks);

}  // namespace fourway::sim
