#include "autonomy/perception/lidar/fusion_grid.h"

namespace fourway::autonomy {
namespace {

/// A hit makes a cell occupied at once, and it then takes two misses to free it.
constexpr std::uint8_t kFullEvidence = 3;
/// A cell out of sight is remembered for this long for each time that it was hit, up to a limit.
constexpr Tick kMemoryTicksPerHit = to_ticks(0.8);
constexpr std::uint8_t kMostHits = 40;
/// Low things beside the car are under every beam, and cannot drive away. They are kept for as long
/// as the car stays, or if they showed only briefly, for this long for each hit.
constexpr Tick kBlindTicksPerHit = to_ticks(5.0);
constexpr double kBlindRingM = 6.5;
constexpr double kLowM = 1.2;
constexpr std::uint8_t kSettledHits = 5;
constexpr std::uint8_t kLongHeldHits = 12;
constexpr double kFarthestKeptM = 110.0;
/// What is assumed of a cell that only a SICK has seen.
constexpr double kSickTopM = 0.7;

void count_hit(GridCell& cell, Tick now) {
  if (cell.last_hit != now || cell.hits == 0)
    cell.hits = std::min<std::uint8_t>(cell.hits + 1, kMostHits);
  cell.last_hit = now;
}

/// Walks the cells and one sensor's findings together, both in order of key. A finding for which
/// there is no cell is given a new one.
template <typename Finding, typename OnFinding, typename OnNothing>
void merge(std::vector<GridCell>& cells, std::span<const Finding> findings, OnFinding on_finding,
           OnNothing on_nothing) {
  std::vector<GridCell> merged;
  merged.reserve(cells.size() + findings.size());
  auto cell = cells.begin();
  auto finding = findings.begin();
  while (cell != cells.end() || finding != findings.end()) {
    if (finding == findings.end() || (cell != cells.end() && cell->key < finding->key)) {
      on_nothing(merged.emplace_back(*cell++));
    } else {
      const bool is_known = cell != cells.end() && cell->key == finding->key;
      on_finding(merged.emplace_back(is_known ? *cell++ : GridCell{finding->key, finding->point}),
                 *finding);
      ++finding;
    }
    const auto& [front, rear, velodyne] = merged.back().evidence;
    if (front + rear + velodyne == 0) merged.pop_back();
  }
  cells = std::move(merged);
}

}  // namespace

void FusionGrid::add_sweep(std::span<const RaisedCell> raised, const Visibility& seen, Tick now) {
  std::erase_if(cells_, [](const GridCell& cell) { return cell.is_moving; });
  merge(
      cells_, raised,
      [&](GridCell& cell, const RaisedCell& found) {
        if (!found.is_obstacle) return;
        cell.top_m = cell.evidence[GridCell::kVelodyne] > 0 ? std::max(cell.top_m, found.top_m)
                                                            : found.top_m;
        cell.point = found.point;
        cell.evidence[GridCell::kVelodyne] = kFullEvidence;
        count_hit(cell, now);
      },
      [&](GridCell& cell) {
        std::uint8_t& evidence = cell.evidence[GridCell::kVelodyne];
        if (evidence > 0 && seen.could_see(cell.point, cell.top_m)) --evidence;
      });
}

void FusionGrid::add_scan(hal::SickId sick, const SickView& view, Tick now) {
  const auto sensor = static_cast<std::size_t>(sick);
  const std::vector<SickView::Hit> hits = view.hits();
  merge(
      cells_, std::span(hits),
      [&](GridCell& cell, const SickView::Hit& hit) {
        std::uint8_t& evidence = cell.evidence[sensor];
        evidence =
            hit.is_supported ? kFullEvidence : std::min<std::uint8_t>(evidence + 1, kFullEvidence);
        cell.top_m = std::max(cell.top_m, kSickTopM);
        cell.point = hit.point;
        count_hit(cell, now);
      },
      [&](GridCell& cell) {
        if (cell.evidence[sensor] > 0 && view.sees_through(cell.point)) --cell.evidence[sensor];
      });
}

void FusionGrid::forget(const Box& own_body, Tick now) {
  std::erase_if(cells_, [&](const GridCell& cell) {
    const double range_m2 = norm_squared(cell.point - own_body.centre.position);
    if (range_m2 < square(kBlindRingM)) {
      if (own_body.contains(cell.point)) return true;
      if (cell.top_m < kLowM && cell.hits > 1 && cell.evidence[GridCell::kVelodyne] > 0)
        return cell.hits < kSettledHits && now - cell.last_hit > kBlindTicksPerHit * cell.hits;
    }
    return range_m2 > square(kFarthestKeptM) ||
           now - cell.last_hit > kMemoryTicksPerHit * cell.hits;
  });
}

void FusionGrid::mark_moving(const Box& box) {
  for_each_run(bounds_around(box, 0.0), [&](std::size_t first, std::size_t end) {
    for (GridCell& cell : std::span(cells_).subspan(first, end - first)) {
      if (box.contains(cell.point)) cell.is_moving = true;
    }
  });
}

double FusionGrid::clearance_m(const Box& box, double within_m) const {
  double least_m2 = square(within_m);
  for_each_in(bounds_around(box, within_m), [&](const GridCell& cell) {
    if (!cell.is_moving) least_m2 = std::min(least_m2, box.distance_squared_m2(cell.point));
  });
  return std::sqrt(least_m2);
}

bool FusionGrid::has_long_held(CellKey key) const {
  const std::size_t cell = first_from(key);
  return cell < cells_.size() && cells_[cell].key == key && cells_[cell].hits >= kLongHeldHits;
}

std::size_t FusionGrid::first_from(CellKey key) const {
  const auto found = std::partition_point(cells_.begin(), cells_.end(),
                                          [&](const GridCell& cell) { return cell.key < key; });
  return static_cast<std::size_t>(found - cells_.begin());
}

void FusionGrid::hash_into(Hasher& hasher) const {
  for (const GridCell& cell : cells_) hasher.add(cell.key);
}

}  // namespace fourway::autonomy
