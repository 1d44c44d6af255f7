#include "autonomy/perception/lidar/height_map.h"

#include <limits>
#include <numeric>

#include "common/math/sorted_order.h"

namespace fourway::autonomy {
namespace {

constexpr std::size_t kCellCount = std::size_t{kMapCells} * kMapCells;

constexpr std::int32_t kFarthestSlopeCells = 4;
/// A low thing is compared with the ground this far round it, which takes in the next rings.
constexpr std::int32_t kSurroundCells = 9;
constexpr std::size_t kSurroundRow = 32;
/// The most by which neighbouring beams differ in height, and how that grows with range.
constexpr std::int32_t kLeastBeamGapLevels = 1;
constexpr std::int32_t kCellsPerBeamGapLevel = 7;
/// Ground is level if this many of its cells lie on the estimate for each that is not.
constexpr int kLevelCellsPerUneven = 2;
static_assert(kStepLevels * kLevelM == kCellM && 2 * kOffGroundLevels <= kStepLevels);

/// So many cells under this height, and none of them an obstacle, may be a hill. Far cars that
/// only one beam meets make half as many.
constexpr std::int32_t kFootOfHillLevels = 20;
constexpr std::ptrdiff_t kLeastCellsOfHill = 150;

/// Returns this near to the ground at the foot of an obstacle are not told from the ground.
constexpr std::int32_t kFootLevels = 5;
/// Anything deeper under the ground is a reflection.
constexpr std::int32_t kDeepestGroundLevels = 40;

/// No usual kerb is this high.
constexpr std::int32_t kAboveKerbLevels = 7;

Vec3 from_corner(Vec3 point, CellIndex first) {
  return point + Vec3{-first.corner().x, -first.corner().y, 0.0};
}

/// Each lane gets one run of the cloud, and so goes round much as a laser does.
void place_cloud(const Frame3& sensor, std::span<const Vec3> cloud, std::vector<Places>& placed) {
  Places outside{};
  outside[0].fill(-kMapCells);
  placed.assign((cloud.size() + hal::kLasersPerBank - 1) / hal::kLasersPerBank, outside);
  for (std::size_t lane = 0; !cloud.empty(); ++lane) {
    const std::size_t count = std::min(cloud.size(), placed.size());
    for (std::size_t i = 0; i < count; ++i) {
      const Vec3 point = sensor.to_parent(cloud[i]);
      placed[i][0][lane] = static_cast<float>(point.x / kCellM);
      placed[i][1][lane] = static_cast<float>(point.y / kCellM);
      placed[i][2][lane] = static_cast<float>(point.z * (1.0 / kLevelM) + kGroundLevel + 0.5);
    }
    cloud = cloud.subspan(count);
  }
}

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

/// Only the cells that were used, since going over the whole map would empty the CPU's cache.
void HeightMap::clear() {
  Workspace& work = *work_;
  work.lowest.resize(kCellCount, kNoLevel);
  work.slots.resize(kCellCount);
  std::uint8_t* const lowest = work.lowest.data();
#pragma GCC unroll 4
  for (const std::int32_t packed : std::span(work.points.all).first(work.points.all_count))
    lowest[packed >> kLevelBits] = kNoLevel;
  for (const Column& column : work.columns) work.slots[static_cast<std::size_t>(column.cell)] = 0;
  work.columns.clear();
}

void HeightMap::accumulate() {
  Workspace& work = *work_;
  std::uint8_t* const lowest = work.lowest.data();
#pragma GCC unroll 4
  for (const std::int32_t packed : std::span(work.points.all).first(work.points.all_count)) {
    std::uint8_t& level = lowest[packed >> kLevelBits];
    level = std::min(level, static_cast<std::uint8_t>(packed));
  }

  const std::int32_t face_from = work.ground.is_level() ? 0 : kGroundLevel + kAboveKerbLevels;
  for (std::size_t i = 0; i < work.points.off_ground_count; ++i) {
    const std::int32_t cell = work.points.off_ground[i] >> kLevelBits;
    const std::int32_t level = work.points.off_ground[i] & kLevelMask;
    std::uint16_t& slot = work.slots[static_cast<std::size_t>(cell)];
    if (slot == 0) {
      if (work.columns.size() == std::numeric_limits<std::uint16_t>::max()) continue;
      work.columns.push_back({cell, kNoLevel, level, 0, 0.0F, 0.0F});
      slot = static_cast<std::uint16_t>(work.columns.size());
    }
    Column& column = work.columns[slot - 1U];
    ++column.returns;
    column.highest = std::max(column.highest, level);
    column.lowest = std::min(column.lowest, level);
    if (const std::int32_t rank = level < face_from ? level + kNoLevel : level;
        rank < column.rank) {
      column.rank = rank;
      column.column = work.points.columns[i];
      column.row = work.points.rows[i];
    }
  }
}

/// One return alone in the air is dust or a fault, and so are two that are further apart than
/// beams.
bool HeightMap::is_confirmed(const Column& column) {
  if (column.returns > 2) return true;
  const std::int32_t cells_away = std::max(std::abs(column.cell % kMapCells - kMapCells / 2),
                                           std::abs(column.cell / kMapCells - kMapCells / 2));
  const std::int32_t beam_gap = kLeastBeamGapLevels + cells_away / kCellsPerBeamGapLevel;
  if (column.returns == 2 && column.highest - column.lowest <= beam_gap) return true;
  return std::any_of(kNeighbours.begin(), kNeighbours.end(), [&](std::int32_t way) {
    const std::int32_t neighbour = column.cell + way;
    const std::uint16_t slot = work_->slots[static_cast<std::size_t>(neighbour)];
    if (slot == 0) return false;
    const Column& next = work_->columns[slot - 1U];
    return next.returns > 2 || std::abs(next.highest - column.highest) <= beam_gap;
  });
}

bool HeightMap::is_steep(const Column& column) {
  const std::uint8_t* const cell = work_->lowest.data() + column.cell;
  const auto lowest_of = [&](std::size_t first) -> std::int32_t {
    return std::min({cell[kNeighbours[first]], cell[kNeighbours[first + 1]],
                     cell[kNeighbours[first + 2]], cell[kNeighbours[first + 3]]});
  };
  return column.highest >= std::min({*cell + kStepLevels, lowest_of(0) + kStepLevels,
                                     lowest_of(4) + kDiagonalStepLevels});
}

/// Far off, a low block is met by one ring only, so no slope can be measured on it.
bool HeightMap::lies_on_level_ground(const Column& column) {
  const std::int32_t height = column.highest - kGroundLevel;
  const std::int32_t reach = kSurroundCells * (kMapCells + 1);
  // Against an estimate of uneven ground, a kerb would show too.
  const std::int32_t least = work_->ground.is_level() ? kOffGroundLevels : kAboveKerbLevels;
  if (height < least || height > kStepLevels + kOffGroundLevels || column.cell < reach ||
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

void HeightMap::find_columns(const Returns& returns, Vec2 corner, const Box& own_body) {
  clear();
  pack_points(returns, work_->ground, work_->points);
  accumulate();
  if (!work_->ground.is_level()) add_bumps(returns);
  for (Column& column : work_->columns) {
    column.is_own_body = own_body.contains(corner + column.from_corner_m());
    column.is_real = !column.is_own_body && (column.is_bump || is_confirmed(column));
    column.is_obstacle = column.is_real && (column.is_bump || is_steep(column) ||
                                            overhangs(column) || lies_on_level_ground(column));
  }
}

/// A hill has to start from the plane, and shows there as rings that are low and no obstacle.
bool HeightMap::is_explained_by_level_ground() {
  return std::count_if(work_->columns.begin(), work_->columns.end(), [](const Column& column) {
           return column.is_real && !column.is_obstacle &&
                  column.highest < kGroundLevel + kFootOfHillLevels;
         }) < kLeastCellsOfHill;
}

std::vector<RaisedCell> HeightMap::find_raised(const Returns& returns, CellIndex first,
                                               const Box& own_body) {
  const Vec2 corner = first.corner();
  const bool is_tried_as_level = was_level_;
  if (is_tried_as_level) {
    work_->ground.lay_level();
    find_columns(returns, corner, own_body);
  }
  if (!is_tried_as_level || !is_explained_by_level_ground()) {
    sample_ground(returns, work_->samples);
    ground_ = std::make_shared<const Ground>(work_->samples);
    work_->ground.lay(*ground_, returns.sensor_m.flat());
    was_level_ = ground_->is_level();
    if (was_level_) ground_.reset();
    if (!is_tried_as_level || !was_level_) find_columns(returns, corner, own_body);
  }

  std::vector<RaisedCell> raised;
  raised.reserve(work_->columns.size());
  for (const Column& column : work_->columns) {
    if (column.is_own_body || (!column.is_obstacle && column.highest <= kGroundLevel)) continue;
    const CellIndex index{first.column + static_cast<std::uint32_t>(column.cell % kMapCells),
                          first.row + static_cast<std::uint32_t>(column.cell / kMapCells)};
    raised.push_back({index.key(), corner + column.from_corner_m(),
                      (column.highest - kGroundLevel) * kLevelM, column.is_obstacle});
  }
  return in_order_of_key(raised, first);
}

std::vector<RaisedCell> HeightMap::find_raised(const hal::VelodyneGeometry& geometry,
                                               const Frame3& sensor, const Box& own_body,
                                               const hal::VelodyneSweep& sweep,
                                               const hal::Smear& smear) {
  const CellIndex first = first_cell(sensor.origin.flat());
  const hal::BeamFan fan = geometry.fan(sensor);
  return find_raised({from_corner(sensor.origin, first), &geometry, &fan, sweep, {}, smear}, first,
                     own_body);
}

PointLabel HeightMap::label(const Places& places, std::size_t lane) {
  const float column = places[0][lane];
  const float row = places[1][lane];
  const float levels = places[2][lane] - kGroundLevel;
  if (std::min(column, row) < 0.0F || std::max(column, row) >= kMapCells ||
      levels >= kHighestLevel - kGroundLevel)
    return PointLabel::kNeither;
  if (levels >= kFootLevels) {
    const std::uint16_t slot =
        work_->slots[static_cast<std::size_t>(row) * kMapCells + static_cast<std::size_t>(column)];
    if (slot != 0 && work_->columns[slot - 1U].is_obstacle) return PointLabel::kObstacle;
  }
  return levels < kStepLevels && levels > -kDeepestGroundLevels ? PointLabel::kGround
                                                                : PointLabel::kNeither;
}

std::vector<RaisedCell> HeightMap::find_raised(const Frame3& sensor, const Box& own_body,
                                               std::span<const Vec3> cloud,
                                               std::vector<PointLabel>& labels) {
  const CellIndex first = first_cell(sensor.origin.flat());
  Frame3 on_map = sensor;
  on_map.origin = from_corner(sensor.origin, first);
  std::vector<Places>& placed = work_->placed;
  place_cloud(on_map, cloud, placed);
  std::vector<RaisedCell> raised =
      find_raised({.sensor_m = on_map.origin, .placed = placed}, first, own_body);
  flatten(work_->ground, placed);
  labels.clear();
  for (std::size_t lane = 0; labels.size() < cloud.size(); ++lane) {
    for (std::size_t i = 0; i < placed.size() && labels.size() < cloud.size(); ++i)
      labels.push_back(label(placed[i], lane));
  }
  return raised;
}

}  // namespace fourway::autonomy
