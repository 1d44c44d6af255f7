#pragma once

#include <array>
#include <span>
#include <vector>

#include "autonomy/perception/lidar/sick_view.h"
#include "autonomy/perception/lidar/visibility.h"
#include "common/math/hash.h"
#include "common/math/polygon.h"

namespace fourway::autonomy {

/// A cell that some lidar has lately found something in.
struct GridCell {
  static constexpr std::size_t kVelodyne = hal::kSicks;
  static constexpr std::uint8_t kEnoughEvidence = 2;

  CellKey key{};
  Vec2 point;
  double top_m = 0.0;
  Tick last_hit = 0;
  /// Each lidar's own count, the SICKs first. No lidar ever lowers another's.
  std::array<std::uint8_t, hal::kSicks + 1> evidence{};
  std::uint8_t hits = 0;
  /// Part of a moving car: it is there now, but is not to be remembered or planned round.
  bool is_moving = false;

  [[nodiscard]] bool is_occupied() const {
    return *std::max_element(evidence.begin(), evidence.end()) >= kEnoughEvidence;
  }
};

/// The technical report's lidar fusion: an occupancy grid that remembers what has gone out of
/// sight. Only cells with something in them are stored, so the work follows the obstacles and not
/// the area.
class FusionGrid {
 public:
  /// `raised` must be in order of key.
  void add_sweep(std::span<const RaisedCell> raised, const Visibility& seen, Tick now);
  void add_scan(hal::SickId sick, const SickView& view, Tick now);
  /// Drops what has been out of sight for too long, and what the car itself now stands on.
  void forget(const Box& own_body, Tick now);
  void mark_moving(const Box& box);

  /// Visits the occupied cells in a rectangle.
  template <typename Visit>
  void for_each_in(const Bounds& bounds, Visit visit) const {
    for_each_run(bounds, [&](std::size_t first, std::size_t end) {
      for (const GridCell& cell : std::span(cells_).subspan(first, end - first)) {
        if (bounds.contains(cell.point) && cell.is_occupied()) visit(cell);
      }
    });
  }

  /// The distance from a box to the nearest cell that is not moving, or `within_m` if that is less.
  [[nodiscard]] double clearance_m(const Box& box, double within_m) const;

  /// Whether something has been found in that cell again and again, for well over a second.
  [[nodiscard]] bool has_long_held(CellKey key) const;
  /// In order of key. Not all of them are occupied.
  [[nodiscard]] const std::vector<GridCell>& cells() const { return cells_; }
  void hash_into(Hasher& hasher) const;

 private:
  template <typename Visit>
  void for_each_run(const Bounds& bounds, Visit visit) const {
    const CellIndex low = CellIndex::of(bounds.low);
    const CellIndex high = CellIndex::of(bounds.high);
    constexpr std::uint32_t kTile = 1U << CellIndex::kTileBits;
    for (std::uint32_t row = low.row / kTile * kTile; row <= high.row; row += kTile) {
      visit(first_from(CellIndex{low.column / kTile * kTile, row}.key()),
            first_from(CellIndex{(high.column / kTile + 1) * kTile, row}.key()));
    }
  }
  [[nodiscard]] std::size_t first_from(CellKey key) const;

  std::vector<GridCell> cells_;
};

/// The axis-aligned rectangle round a box and a margin.
inline Bounds bounds_around(const Box& box, double margin_m) {
  const Vec2 reach{box.reach_along_m({1.0, 0.0}) + margin_m,
                   box.reach_along_m({0.0, 1.0}) + margin_m};
  return {box.centre.position - reach, box.centre.position + reach};
}

}  // namespace fourway::autonomy
