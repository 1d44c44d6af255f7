#pragma once

#include <deque>

#include "common/maps/osm/road_tags.h"
#include "common/math/curve.h"
#include "common/math/id_vector.h"

namespace fourway::osm {

/// Corners and junctions leave the lane at the kerb room for a turn of this radius.
inline constexpr double kKerbLaneRadiusM = 6.5;

enum class VertexId : std::uint32_t {};
enum class StreetId : std::uint32_t {};

struct Road {
  const Way* way = nullptr;
  RoadTags tags;
};

/// From one node of a way to the next, or back.
struct Step {
  const Road* road = nullptr;
  bool is_along_way = true;
  VertexId from{};
  VertexId to{};
  /// Along the way, at each end.
  double from_s_m = 0.0;
  double to_s_m = 0.0;
  /// Along its street, at each end.
  double from_m = 0.0;
  double to_m = 0.0;

  [[nodiscard]] const Flow& flow() const {
    return is_along_way ? road->tags.forward : road->tags.backward;
  }
  [[nodiscard]] const Flow& oncoming() const {
    return is_along_way ? road->tags.backward : road->tags.forward;
  }
  [[nodiscard]] Step reversed(double street_m) const {
    return {road, !is_along_way, to, from, to_s_m, from_s_m, street_m - to_m, street_m - from_m};
  }
};

/// As much of a road as has no junction and the same lanes, seen from one of its ends. Both ways of
/// seeing it are streets, even if traffic goes only one way.
struct Street {
  /// Never empty.
  std::vector<Step> steps;
  /// Of the whole road, with its corners rounded.
  Curve centre;

  [[nodiscard]] VertexId start() const { return steps.front().from; }
  [[nodiscard]] VertexId end() const { return steps.back().to; }
  /// Those that go its way.
  [[nodiscard]] int lanes() const { return steps.front().flow().lanes; }
  [[nodiscard]] bool is_closed() const { return steps.front().road->tags.is_closed; }
  [[nodiscard]] double lane_width_m() const { return steps.front().road->tags.lane_width_m; }
  [[nodiscard]] double half_width_m() const {
    return (lanes() + steps.front().oncoming().lanes) * lane_width_m() / 2.0;
  }
  [[nodiscard]] const Step& step_at(double along_m) const;
  /// The middle of a lane. They count from 0 at the kerb.
  [[nodiscard]] Pose lane_pose(int lane, double along_m, Side drive_on) const;
};

/// The same road, seen from its other end.
constexpr StreetId reverse_of(StreetId id) { return static_cast<StreetId>(index_of(id) ^ 1U); }

struct Vertex {
  const Node* node = nullptr;
  Vec2 place;
  double height_m = 0.0;
  /// Those that start here.
  std::vector<StreetId> streets;
};

/// The roads for cars of an extract, which must outlive it.
struct Streets {
  Projection projection;
  std::deque<Road> roads;
  IdVector<VertexId, Vertex> vertices;
  IdVector<StreetId, Street> all;

  [[nodiscard]] double height_m(StreetId id, double along_m) const;
};

/// Throws InputError if there are none, or they are beyond the limits of size.
Streets find_streets(const Extract& extract, Defects& defects);

}  // namespace fourway::osm
