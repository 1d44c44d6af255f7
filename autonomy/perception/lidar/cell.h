#pragma once

#include <cstdint>

#include "common/math/vec2.h"

namespace fourway::autonomy {

/// The side of a cell of the height map and of the fusion grid, which are both fixed to the map.
inline constexpr double kCellM = 0.25;

/// Names a cell. Keys sort row by row of square tiles, so that the cells of any rectangle lie in a
/// few runs of a sorted list.
enum class CellKey : std::uint64_t {};

struct CellIndex {
  static constexpr unsigned kTileBits = 4;

  /// Counted from far to the south-west of any map.
  std::uint32_t column = 0;
  std::uint32_t row = 0;

  static CellIndex of(Vec2 point) {
    const auto count = [](double coordinate_m) {
      return static_cast<std::uint32_t>(
          std::clamp(coordinate_m / kCellM + kBias, kMargin, 2.0 * kBias));
    };
    return {count(point.x), count(point.y)};
  }
  /// The south-west corner.
  [[nodiscard]] Vec2 corner() const { return Vec2{column - kBias, row - kBias} * kCellM; }
  [[nodiscard]] constexpr CellIndex tile_start() const {
    return {column >> kTileBits << kTileBits, row >> kTileBits << kTileBits};
  }
  [[nodiscard]] constexpr CellKey key() const {
    constexpr std::uint32_t kInTile = (1U << kTileBits) - 1;
    return static_cast<CellKey>(std::uint64_t{row >> kTileBits} << 36U |
                                std::uint64_t{column >> kTileBits} << (2 * kTileBits) |
                                (row & kInTile) << kTileBits | (column & kInTile));
  }

 private:
  static constexpr double kBias = 1 << 24;
  static constexpr double kMargin = 1 << 12;
};

}  // namespace fourway::autonomy
