#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "common/math/polygon.h"

namespace fourway::autonomy {

/// A rectangle of the map cut into square cells, numbered row by row.
struct Raster {
  /// Cells grow beyond `finest_m` where that is needed to stay under `most_cells`.
  Raster(const Bounds& bounds, double finest_m, double most_cells);

  Vec2 corner;
  double cell_m;
  int columns;
  int rows;

  [[nodiscard]] std::size_t size() const { return index(0, rows); }
  [[nodiscard]] std::size_t index(int column, int row) const {
    return static_cast<std::size_t>(row) * static_cast<std::size_t>(columns) +
           static_cast<std::size_t>(column);
  }
  [[nodiscard]] Vec2 centre_of(std::size_t cell) const {
    const auto width = static_cast<std::size_t>(columns);
    const std::size_t row = cell / width;
    return corner +
           Vec2{static_cast<double>(cell % width) + 0.5, static_cast<double>(row) + 0.5} * cell_m;
  }
  /// Absent outside, and in the outermost cells, so that every result has eight neighbours.
  [[nodiscard]] std::optional<std::size_t> cell_at(Vec2 point) const {
    const Vec2 at = (point - corner) / cell_m;
    if (!(at.x >= 1.0 && at.y >= 1.0 && at.x < columns - 1 && at.y < rows - 1)) return std::nullopt;
    return index(static_cast<int>(at.x), static_cast<int>(at.y));
  }
  /// Clockwise from north. The odd ones are diagonal.
  [[nodiscard]] std::array<std::size_t, 8> neighbours(std::size_t cell) const {
    const auto width = static_cast<std::size_t>(columns);
    return {cell + width, cell + width + 1, cell + 1, cell - width + 1,
            cell - width, cell - width - 1, cell - 1, cell + width - 1};
  }

  /// 1 for each cell whose centre is in one of the polygons.
  [[nodiscard]] std::vector<std::uint8_t> fill(std::span<const Polygon> polygons) const;
};

/// Round all of the polygons, with a margin.
Bounds bounds_of_region(std::span<const Polygon> region, double margin_m);

/// The length of the shortest way from each open cell to `goal`, through open cells. The outermost
/// cells must be closed.
std::vector<float> distances_to(const Raster& raster, const std::vector<std::uint8_t>& is_open,
                                std::size_t goal);

}  // namespace fourway::autonomy
