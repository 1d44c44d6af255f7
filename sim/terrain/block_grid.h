#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "common/math/vec2.h"

namespace fourway::sim {

/// A spatial index: it files numbered items by the square of the map that each one's centre is in.
/// Only the squares that hold an item are stored.
class BlockGrid {
 public:
  explicit BlockGrid(double block_m) : block_m_(block_m) {}

  void add(Vec2 centre, std::size_t item) { blocks_[block_of(centre)].push_back(item); }

  /// Visits every item whose centre is within `reach_m` of a point, and the others in their
  /// squares. The order is fixed: by row, then by column, then as they were added.
  template <typename Visit>
  void for_each_near(Vec2 point, double reach_m, Visit visit) const {
    const auto [first_row, first_column] = block_of(point - Vec2{reach_m, reach_m});
    const auto [last_row, last_column] = block_of(point + Vec2{reach_m, reach_m});
    for (std::int32_t row = first_row; row <= last_row; ++row) {
      for (auto block = blocks_.lower_bound({row, first_column});
           block != blocks_.end() && block->first <= BlockIndex{row, last_column}; ++block) {
        for (const std::size_t item : block->second) visit(item);
      }
    }
  }

 private:
  /// The row and the column of a square.
  using BlockIndex = std::pair<std::int32_t, std::int32_t>;

  [[nodiscard]] BlockIndex block_of(Vec2 point) const {
    return {static_cast<std::int32_t>(std::floor(point.y / block_m_)),
            static_cast<std::int32_t>(std::floor(point.x / block_m_))};
  }

  double block_m_;
  std::map<BlockIndex, std::vector<std::size_t>> blocks_;
};

}  // namespace fourway::sim
