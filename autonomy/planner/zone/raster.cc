#include "autonomy/planner/zone/raster.h"

#include <limits>
#include <queue>

namespace fourway::autonomy {

Raster::Raster(const Bounds& bounds, double finest_m, double most_cells)
    : corner(bounds.low),
      cell_m(std::max(finest_m, std::sqrt(bounds.size().x * bounds.size().y / most_cells))),
      columns(static_cast<int>(bounds.size().x / cell_m) + 3),
      rows(static_cast<int>(bounds.size().y / cell_m) + 3) {
  corner += Vec2{-cell_m, -cell_m};
}

std::vector<std::uint8_t> Raster::fill(std::span<const Polygon> polygons) const {
  std::vector<std::uint8_t> inside(size(), 0);
  std::vector<double> crossings;
  for (const Polygon& polygon : polygons) {
    for (int row = 1; row + 1 < rows; ++row) {
      const double y = corner.y + (row + 0.5) * cell_m;
      crossings.clear();
      for (std::size_t i = 0; i < polygon.size(); ++i) {
        const Vec2 a = polygon[i];
        const Vec2 b = polygon[(i + 1) % polygon.size()];
        if ((a.y > y) != (b.y > y)) crossings.push_back(mix(a.x, b.x, (y - a.y) / (b.y - a.y)));
      }
      std::sort(crossings.begin(), crossings.end());
      const auto cell_from = [&](double x) {
        const double column = std::clamp((x - corner.x) / cell_m + 0.5, 1.0, columns - 1.0);
        return inside.begin() + static_cast<std::ptrdiff_t>(index(static_cast<int>(column), row));
      };
      for (std::size_t i = 1; i < crossings.size(); i += 2)
        std::fill(cell_from(crossings[i - 1]), cell_from(crossings[i]), 1);
    }
  }
  return inside;
}

Bounds bounds_of_region(std::span<const Polygon> region, double margin_m) {
  Bounds bounds;
  for (const Polygon& polygon : region) {
    for (const Vec2 point : polygon) bounds.add(point);
  }
  return bounds.grown(margin_m);
}

std::vector<float> distances_to(const Raster& raster, const std::vector<std::uint8_t>& is_open,
                                std::size_t goal) {
  std::vector<float> distances_m(raster.size(), std::numeric_limits<float>::infinity());
  using Entry = std::pair<float, std::uint32_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  distances_m[goal] = 0.0F;
  open.emplace(0.0F, goal);
  const std::array<float, 2> steps_m{static_cast<float>(raster.cell_m),
                                     static_cast<float>(raster.cell_m * std::numbers::sqrt2)};
  while (!open.empty()) {
    const auto [distance_m, cell] = open.top();
    open.pop();
    if (distance_m > distances_m[cell]) continue;
    std::size_t way = 0;
    for (const std::size_t next : raster.neighbours(cell)) {
      const float next_m = distance_m + steps_m[way++ % 2];
      if (is_open[next] != 0 && next_m < distances_m[next]) {
        distances_m[next] = next_m;
        open.emplace(next_m, next);
      }
    }
  }
  return distances_m;
}

}  // namespace fourway::autonomy
