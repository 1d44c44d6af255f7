#include "autonomy/planner/zone/skeleton.h"

#include <limits>

namespace fourway::autonomy {
namespace {

constexpr double kSkeletonCellM = 1.0;
constexpr double kMostSkeletonCells = 20'000;
/// When no node's radius holds the car, it aims at the first one that is this far off.
constexpr double kLeastAimM = 6.0;

/// Zhang and Suen's test of whether a cell can be peeled off without cutting or shortening
/// anything. `around` runs clockwise from north.
bool can_peel(const std::array<bool, 8>& around, bool is_first_pass) {
  int set = 0;
  int runs = 0;
  for (std::size_t i = 0; i < around.size(); ++i) {
    set += around[i] ? 1 : 0;
    runs += !around[i] && around[(i + 1) % around.size()] ? 1 : 0;
  }
  const bool north = around[0];
  const bool east = around[2];
  const bool south = around[4];
  const bool west = around[6];
  const bool is_sheltered =
      is_first_pass ? east && south && (north || west) : north && west && (east || south);
  // Three neighbours, not two, so that a diagonal line two cells thick is not eaten from its end.
  return set >= 3 && set <= 6 && runs == 1 && !is_sheltered;
}

}  // namespace

Skeleton::Skeleton(std::span<const Polygon> region, std::span<const Vec2> obstacles,
                   double least_radius_m)
    : raster_(bounds_of_region(region, kSkeletonCellM), kSkeletonCellM, kMostSkeletonCells),
      is_set_(raster_.fill(region)) {
  for (const Vec2 obstacle : obstacles) {
    if (const std::optional<std::size_t> cell = raster_.cell_at(obstacle)) is_set_[*cell] = 0;
  }
  measure_radii();
  // Closing the narrow places first gives the graph that removing their nodes afterwards would.
  for (std::size_t cell = 0; cell < raster_.size(); ++cell) {
    if (radii_m_[cell] <= least_radius_m) is_set_[cell] = 0;
    if (is_set_[cell] != 0) nodes_.push_back(cell);
  }
  thin();
}

/// A chamfer distance transform: one pass down the rows and one back up.
void Skeleton::measure_radii() {
  radii_m_.assign(raster_.size(), 0.0F);
  const std::array<float, 2> steps_m{static_cast<float>(raster_.cell_m),
                                     static_cast<float>(raster_.cell_m * std::numbers::sqrt2)};
  const auto pull_from = [&](std::size_t cell, std::size_t first_way) {
    const std::array<std::size_t, 8> around = raster_.neighbours(cell);
    for (std::size_t way = first_way; way < first_way + 4; ++way) {
      radii_m_[cell] = std::min(radii_m_[cell], radii_m_[around[way % 8]] + steps_m[way % 2]);
    }
  };
  for (std::size_t cell = 0; cell < raster_.size(); ++cell) {
    if (is_set_[cell] == 0) continue;
    radii_m_[cell] = std::numeric_limits<float>::max();
    pull_from(cell, 3);
  }
  for (std::size_t cell = raster_.size(); cell-- > 0;) {
    if (is_set_[cell] != 0) pull_from(cell, 7);
  }
}

void Skeleton::thin() {
  std::vector<std::size_t> peeled;
  for (int pass = 0, idle_passes = 0; idle_passes < 2; ++pass) {
    peeled.clear();
    // Peeling takes at most one cell a pass from each side, so deeper cells need not be looked at.
    const double deepest_m = (pass + 4) * raster_.cell_m * std::numbers::sqrt2 / 2.0 + 4.0;
    for (const std::size_t cell : nodes_) {
      if (radii_m_[cell] > deepest_m) continue;
      std::array<bool, 8> around{};
      std::size_t way = 0;
      for (const std::size_t next : raster_.neighbours(cell)) around[way++] = is_set_[next] != 0;
      if (can_peel(around, pass % 2 == 0)) peeled.push_back(cell);
    }
    for (const std::size_t cell : peeled) is_set_[cell] = 0;
    std::erase_if(nodes_, [&](std::size_t cell) { return is_set_[cell] == 0; });
    idle_passes = peeled.empty() ? idle_passes + 1 : 0;
  }
}

std::vector<Skeleton::Node> Skeleton::nodes() const {
  std::vector<Node> nodes;
  nodes.reserve(nodes_.size());
  for (const std::size_t cell : nodes_) nodes.push_back({raster_.centre_of(cell), radii_m_[cell]});
  return nodes;
}

bool Skeleton::holds(std::size_t node, Vec2 point, double margin_m) const {
  return distance(raster_.centre_of(node), point) < radii_m_[node] - margin_m;
}

bool Skeleton::is_in_sight(Vec2 from, Vec2 to, double margin_m) const {
  const int steps = static_cast<int>(2.0 * distance(from, to) / raster_.cell_m);
  for (int step = 1; step < steps; ++step) {
    const Vec2 point = mix(from, to, static_cast<double>(step) / steps);
    const std::optional<std::size_t> cell = raster_.cell_at(point);
    // Near the ends the margin tapers, since they are where they are.
    if (!cell || radii_m_[*cell] <
                     std::min({margin_m, distance(point, from) / 2.0, distance(point, to) / 2.0}))
      return false;
  }
  return true;
}

std::optional<std::size_t> Skeleton::node_for(Vec2 point) const {
  std::vector<std::pair<double, std::size_t>> by_distance;
  by_distance.reserve(nodes_.size());
  for (const std::size_t node : nodes_)
    by_distance.emplace_back(norm_squared(raster_.centre_of(node) - point), node);
  std::sort(by_distance.begin(), by_distance.end());
  for (const auto& [distance_m2, node] : by_distance) {
    if (holds(node, point, 0.0)) return node;
  }
  for (const auto& [distance_m2, node] : by_distance) {
    if (is_in_sight(point, raster_.centre_of(node), raster_.cell_m)) return node;
  }
  return std::nullopt;
}

std::optional<Vec2> Skeleton::aim_point(Vec2 from, Vec2 goal, double margin_m) const {
  if (is_in_sight(from, goal, margin_m + raster_.cell_m)) return goal;
  const std::optional<std::size_t> start = node_for(from);
  const std::optional<std::size_t> end = node_for(goal);
  if (!start || !end) return std::nullopt;
  const std::vector<float> to_end_m = distances_to(raster_, is_set_, *end);
  if (to_end_m[*start] == std::numeric_limits<float>::infinity()) return std::nullopt;

  std::optional<Vec2> aim;
  for (std::size_t node = *start;;) {
    const Vec2 position = raster_.centre_of(node);
    const bool is_far_enough = aim && distance(*aim, from) >= kLeastAimM;
    if (holds(node, from, margin_m) || !is_far_enough) aim = position;
    if (node == *end) return distance(aim.value_or(from), from) < kLeastAimM ? goal : aim;
    const std::array<std::size_t, 8> around = raster_.neighbours(node);
    node = *std::min_element(around.begin(), around.end(), [&](std::size_t a, std::size_t b) {
      return to_end_m[a] < to_end_m[b];
    });
  }
}

}  // namespace fourway::autonomy
