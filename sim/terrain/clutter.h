#pragma once

#include <span>
#include <vector>

#include "common/math/rng.h"
#include "common/road/map_features.h"
#include "common/road/road_map.h"
#include "sim/body/body.h"
#include "sim/terrain/block_grid.h"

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
    grid_.for_each_near(point, radius_m + kLargestRadiusM, [&](std::size_t i) {
      if (bodies_[i].footprint.distance_squared_m2(point) <= square(radius_m)) visit(bodies_[i]);
    });
  }

 private:
  static constexpr double kLargestRadiusM = 13.0;
  static constexpr double kBlockM = 32.0;

  void put_up(const RoadMap& map, const Building& building, std::span<const Box> kept_clear);
  [[nodiscard]] static bool is_clear(const RoadMap& map, const Box& footprint,
                                     std::span<const Box> kept_clear);
  void line_with(const RoadMap& map, const Lane& lane, Side side, std::span<const Box> kept_clear,
                 Rng& rng);
  [[nodiscard]] bool has_room_for(const Box& footprint) const;
  void add(Body body);

  std::vector<Body> bodies_;
  BlockGrid grid_{kBlockM};
};

}  // namespace fourway::sim
