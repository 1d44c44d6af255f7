#include "autonomy/perception/lidar/height_map.h"

#include <limits>
#include <numeric>

#include "common/math/sorted_order.h"

namespace fourway::autonomy {
namespace {

constexpr std::size_t kCellCount = std::size_t{kMapCells} * kMapCells;

constexpr std::uint8_t kNoLevel = kLevelMask;
/// At 45 degrees, the rise to a neighbour equals the distance to it: 25 cm, or 35 cm to a corner.
constexpr std::int32_t kStepLevels = 10;
constexpr std::int32_t kDiagonalStepLevels = 14;
constexpr std::int32_t kFarthestSlopeCells = 4;
/// A low thing is compared with the ground this far round it, which takes in the next rings.
constexpr std::int32_t kSurroundCells = 9;
constexpr std::size_t kSurroundRow = 32;
/// The most by which neighbouring beams differ in height, and how that grows with range.
constexpr std::int32_t kLeastBeamGapLevels = 1;
constexpr std::int32_t kCellsPerBeamGapLevel = 7;
/// Ground is level if this many of its cells are in the plane of the wheels for each that is not.
constexpr int kLevelCellsPerUneven = 2;
static_assert(kStepLevels * kLevelM == kCellM && 2 * kOffPlaneLevels <= kStepLevels);

std::vector<RaisedCell> in_order_of_key(std::span<const RaisedCell> cells, CellIndex first) {
  // Counted from the map's first tile, keys differ in few digits.
  const auto origin = static_cast<std::uint64_t>(first.tile_start().key());
  std::vector<std::uint64_t> keys;
  keys.reserve(cells.size());
  for (const RaisedCell& cell : cells)
    keys.push_back(static_cast<std::uint64_t>(cell.key) - origin);
  std::vector<RaisedCell> sorted;
  sorted.reserve(cells.size());
  for (const std::uint32_t place : sorted_order(keys)) sorted.push_back(cells[place]);
  return sorted;
}

}  // namespace

void HeightMap::accumulate() {
  Workspace& work = *work_;
  work.lowest.assign(kCellCount, kNoLevel);
  std::uint8_t* const lowest = work.lowest.data();
  for (const std::int32_t packed : std::span(work.points.all).first(work.points.all_count)) {
    std::uint8_t& level = lowest[packed >> kLevelBits];
    level = std::min(level, static_cast<std::uint8_t>(packed));
  }

  work.slots.resize(kCellCount);
  work.columns.clear();
  for (std::size_t i = 0; i < work.points.off_plane_count; ++i) {
    const std::int32_t cell = work.points.off_plane[i] >> kLevelBits;
    const std::int32_t level = work.points.off_plane[i] & kLevelMask;
    std::uint16_t& slot = work.slots[static_cast<std::size_t>(cell)];
    if (slot == 0) {
      if (work.columns.size() == std::numeric_limits<std::uint16_t>::max()) continue;
      work.columns.push_back({cell, kNoLevel, level, 0, 0.0F, 0.0F});
      slot = static_cast<std::uint16_t>(work.columns.size());
    }
    Column& column = work.columns[slot - 1U];
    ++column.returns;
    column.highest = std::max(column.highest, level);
    if (level < column.lowest) {
      column.lowest = level;
      column.column = work.points.columns[i];
      column.row = work.points.rows[i];
    }
  }
}

bool HeightMap::is_obstacle(const Column& column) {
  if (column.returns > 2 && column.highest - column.lowest >= kStepLevels) return true;
  bool is_steep = false;
  // One return alone in the air is dust or a fault, and so are two that are further apart than
  // beams.
  const std::int32_t cells_away = std::max(std::abs(column.cell % kMapCells - kMapCells / 2),
                                           std::abs(column.cell / kMapCells - kMapCells / 2));
  const std::int32_t beam_gap = kLeastBeamGapLevels + cells_away / kCellsPerBeamGapLevel;
  bool is_confirmed =
      column.returns > 2 || (column.returns == 2 && column.highest - column.lowest <= beam_gap);
  for (std::int32_t up = -1; up <= 1; ++up) {
    for (std::int32_t across = -1; across <= 1; ++across) {
      const std::int32_t index = column.cell + up * kMapCells + across;
      const auto cell = static_cast<std::size_t>(index);
      const std::int32_t step = up != 0 && across != 0 ? kDiagonalStepLevels : kStepLevels;
      is_steep = is_steep || column.highest - work_->lowest[cell] >= step;
      if (is_confirmed || index == column.cell || work_->slots[cell] == 0) continue;
      const Column& next = work_->columns[work_->slots[cell] - 1U];
      is_confirmed = next.returns > 2 || std::abs(next.highest - column.highest) <= beam_gap;
    }
  }
  return is_confirmed && (is_steep || overhangs(column) || lies_on_level_ground(column));
}

/// Far off, a low block is met by one ring only, so no slope can be measured on it.
bool HeightMap::lies_on_level_ground(const Column& column) {
  const std::int32_t height = column.highest - kGroundLevel;
  const std::int32_t reach = kSurroundCells * (kMapCells + 1);
  if (height < kOffPlaneLevels || height > kStepLevels + kOffPlaneLevels || column.cell < reach ||
      column.cell + reach + kMapCells >= kMapCells * kMapCells)
    return false;
  // Bytes in rows of a fixed length, which the compiler turns into vector instructions.
  std::array<std::int8_t, kSurroundRow> votes{};
  for (std::int32_t up = -kSurroundCells; up <= kSurroundCells; ++up) {
    const std::uint8_t* const row =
        work_->lowest.data() + (column.cell + up * kMapCells - kSurroundCells);
    for (std::size_t i = 0; i < kSurroundRow; ++i) {
      const std::uint8_t lowest = row[i];
      const std::int8_t if_seen = lowest != kNoLevel ? -kLevelCellsPerUneven : 0;
      const std::int8_t if_level = static_cast<std::uint8_t>(lowest - (kGroundLevel - 1)) <= 2
                                       ? kLevelCellsPerUneven + 1
                                       : 0;
      votes[i] = static_cast<std::int8_t>(votes[i] + if_seen + if_level);
    }
  }
  constexpr std::int32_t kAcrossCells = 2 * kSurroundCells + 1;
  return std::accumulate(votes.begin(), votes.begin() + kAcrossCells, 0) >= 0;
}

/// Far out, the rings on the ground are metres apart, so something that hangs above it, like the
/// arm of a gate, seldom has a ring next to it. The same slope is tried further off.
bool HeightMap::overhangs(const Column& column) {
  const std::int32_t reach =
      std::min((column.highest - kGroundLevel) / kStepLevels, kFarthestSlopeCells);
  for (std::int32_t cells = 2; cells <= reach; ++cells) {
    for (const std::int32_t way : {1, -1, kMapCells, -kMapCells}) {
      const std::int32_t index = column.cell + cells * way;
      if (index >= 0 && index < kMapCells * kMapCells &&
          column.highest - work_->lowest[static_cast<std::size_t>(index)] >= cells * kStepLevels) {
        return true;
      }
    }
  }
  return false;
}

std::vector<RaisedCell> HeightMap::find_raised(const hal::VelodyneGeometry& geometry,
                                               const Frame3& sensor, const Box& own_body,
                                               const hal::VelodyneSweep& sweep) {
  CellIndex first = CellIndex::of(sensor.origin.flat());
  first.column -= kMapCells / 2;
  first.row -= kMapCells / 2;
  const Vec2 corner = first.corner();
  pack_points(geometry, geometry.fan(sensor), sensor.origin + Vec3{-corner.x, -corner.y, 0.0},
              sweep, work_->points);
  accumulate();

  std::vector<RaisedCell> raised;
  raised.reserve(work_->columns.size());
  for (const Column& column : work_->columns) {
    const Vec2 point = corner + Vec2{column.column, column.row} * kCellM;
    if (own_body.contains(point)) continue;
    const CellIndex index{first.column + static_cast<std::uint32_t>(column.cell % kMapCells),
                          first.row + static_cast<std::uint32_t>(column.cell / kMapCells)};
    const bool is_steep = is_obstacle(column);
    if (is_steep || column.highest > kGroundLevel) {
      raised.push_back({index.key(), point, (column.highest - kGroundLevel) * kLevelM, is_steep});
    }
  }
  for (const Column& column : work_->columns)
    work_->slots[static_cast<std::size_t>(column.cell)] = 0;
  return in_order_of_key(raised, first);
}

}  // namespace fourway::autonomy
