#pragma once

#include <map>
#include <span>
#include <vector>

#include "common/math/rng.h"
#include "common/road/map_features.h"
#include "common/road/road_map.h"
#include "sim/body/body.h"

namespace fourway::sim {

/// The buildings, hedges, poles and trees beside the roads. They stand behind the sidewalks, so
/// other road users need not mind them, but they hide things and our car can hit them. A tree is
/// two bodies: its trunk, and a crown that overhangs the road above any vehicle.
class Clutter {
 public:
  /// Ids count from here, which those of a run's other bodies never reach.
  static constexpr std::uint32_t kFirstId = 1U << 30U;
  /// Nothing but a crown is nearer to the edge of a lane, or to a zone.
  static constexpr double kSetBackM = 2.9;

  /// None.
  Clutter() = default;
  /// The buildings are the map's, if it has any. Nothing is put within a car's width of
  /// `kept_clear`.
  Clutter(const RoadMap& map, std::span<const Box> kept_clear, std::uint64_t seed);

  [[nodiscard]] const std::vector<Body>& bodies() const { return bodies_; }
  /// Null if there is none.
  [[nodiscard]] const Body* find(BodyId id) const;

  /// Visits each body that comes within `radius_m` of a point.
  template <typename Visit>
  void for_each_near(Vec2 point, double radius_m, Visit visit) const {
    if (bodies_.empty()) return;
    const Vec2 reach{radius_m + kLargestRadiusM, radius_m + kLargestRadiusM};
    const auto [first_row, first_column] = block_of(point - reach);
    const auto [last_row, last_column] = block_of(point + reach);
    for (std::int32_t row = first_row; row <= last_row; ++row) {
      for (auto block = blocks_.lower_bound({row, first_column});
           block != blocks_.end() && block->first <= BlockIndex{row, last_column}; ++block) {
        for (const std::size_t i : block->second) {
          if (bodies_[i].footprint.distance_squared_m2(point) <= square(radius_m))
            visit(bodies_[i]);
        }
      }
    }
  }

 private:
  static constexpr double kLargestRadiusM = 13.0;
  /// The row and the column of a square of the map.
  using BlockIndex = std::pair<std::int32_t, std::int32_t>;
  static BlockIndex block_of(Vec2 point);

  void put_up(const RoadMap& map, const Building& building, std::span<const Box> kept_clear);
  [[nodiscard]] static bool is_clear(const RoadMap& map, const Box& footprint,
                                     std::span<const Box> kept_clear);
  void line_with(const RoadMap& map, const Lane& lane, Side side, std::span<const Box> kept_clear,
                 Rng& rng);
  [[nodiscard]] bool has_room_for(const Box& footprint) const;
  void add(Body body);

  std::vector<Body> bodies_;
  /// By the squares that their centres are in.
  std::map<BlockIndex, std::vector<std::size_t>> blocks_;
};

}  // namespace fourway::sim
