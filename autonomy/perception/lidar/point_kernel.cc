#include "autonomy/perception/lidar/point_kernel.h"

#include "autonomy/perception/lidar/cell.h"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "autonomy/perception/lidar/point_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace fourway::autonomy::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using FloatTag = hn::CappedTag<float, hal::kLasersPerBank>;
using Floats = hn::Vec<FloatTag>;

/// One coordinate of the vectors of consecutive lasers, at an azimuth. Multiplies and adds are kept
/// apart, because not every instruction set can fuse them.
HWY_INLINE Floats spun(const hal::SpinningVectors& vectors, std::size_t axis, std::size_t laser,
                       float cosine, float sine) {
  const FloatTag d;
  return hn::Add(hn::Add(hn::Mul(hn::LoadU(d, &vectors.cosine[axis][laser]), hn::Set(d, cosine)),
                         hn::Mul(hn::LoadU(d, &vectors.sine[axis][laser]), hn::Set(d, sine))),
                 hn::LoadU(d, &vectors.fixed[axis][laser]));
}

struct Packing {
  const hal::BeamFan* fan;
  std::array<float, 3> sensor_m;
  float cosine;
  float sine;
  bool has_offsets;
  std::array<std::int32_t, hal::kLasers> previous;
  std::size_t all_count;
};

/// One coordinate of the returns, in units of `unit_m`.
HWY_INLINE Floats coordinate(const Packing& packing, std::size_t axis, std::size_t laser,
                             Floats range, double unit_m) {
  const FloatTag d;
  Floats start = hn::Set(d, packing.sensor_m[axis]);
  if (packing.has_offsets)
    start = hn::Add(spun(packing.fan->offsets, axis, laser, packing.cosine, packing.sine), start);
  const Floats direction = spun(packing.fan->directions, axis, laser, packing.cosine, packing.sine);
  return hn::Mul(hn::Add(start, hn::Mul(direction, range)),
                 hn::Set(d, static_cast<float>(1.0 / unit_m)));
}

HWY_INLINE auto is_between(Floats value, float low, float high) {
  const FloatTag d;
  return hn::And(hn::Gt(value, hn::Set(d, low)), hn::Lt(value, hn::Set(d, high)));
}

/// For each mask of eight lanes, the numbers of those that are set.
inline constexpr auto kSetLanes = [] {
  std::array<std::array<std::uint8_t, 8>, 256> table{};
  for (std::size_t mask = 0; mask < table.size(); ++mask) {
    std::size_t count = 0;
    for (std::uint8_t lane = 0; lane < 8; ++lane) {
      if ((mask >> lane & 1U) != 0) table[mask][count++] = lane;
    }
  }
  return table;
}();

/// Stores the wanted lanes, and counts them. `CompressStore` is many times slower on some CPUs, and
/// for eight lanes Highway's `Compress` copies its whole table on every call.
template <typename Vector, typename Mask, typename Item>
HWY_INLINE std::size_t keep(Vector values, Mask wanted, Item* to) {
  const hn::Rebind<Item, FloatTag> d;
  if constexpr (hn::MaxLanes(FloatTag()) == kSetLanes[0].size()) {
    std::array<std::uint8_t, 8> mask{};
    hn::StoreMaskBits(d, wanted, mask.data());
    const auto lanes =
        hn::PromoteTo(hn::Rebind<std::int32_t, FloatTag>(),
                      hn::LoadU(hn::Rebind<std::uint8_t, FloatTag>(), kSetLanes[mask[0]].data()));
    hn::StoreU(hn::TableLookupLanes(values, hn::IndicesFromVec(d, lanes)), d, to);
  } else {
    hn::StoreU(hn::Compress(values, wanted), d, to);
  }
  return hn::CountTrue(d, wanted);
}

HWY_INLINE void pack_lasers(Packing& packing, const hal::VelodyneBlock& block, std::size_t first,
                            PackedPoints& points) {
  const FloatTag d;
  const hn::RebindToSigned<FloatTag> whole;
  const hn::Rebind<std::uint16_t, FloatTag> words;
  const std::size_t laser = first + (block.bank == hal::Bank::kLower ? hal::kLasersPerBank : 0);
  const Floats raw = hn::ConvertTo(d, hn::PromoteTo(whole, hn::LoadU(words, &block.ranges[first])));
  const Floats range =
      hn::Add(hn::Mul(raw, hn::Set(d, static_cast<float>(hal::kVelodyneRangeUnitM))),
              hn::LoadU(d, &packing.fan->range_corrections_m[laser]));
  const Floats column = coordinate(packing, 0, laser, range, kCellM);
  const Floats row = coordinate(packing, 1, laser, range, kCellM);
  const Floats level =
      hn::Add(coordinate(packing, 2, laser, range, kLevelM), hn::Set(d, kGroundLevel + 0.5F));
  // The outermost cells stay empty, so that every cell in use has eight neighbours.
  const auto is_valid = hn::And(
      hn::And(hn::Gt(raw, hn::Zero(d)), is_between(level, 0.0F, kHighestLevel)),
      hn::And(is_between(column, 1.0F, kMapCells - 1), is_between(row, 1.0F, kMapCells - 1)));

  const auto cell = hn::Add(hn::Mul(hn::ConvertTo(whole, row), hn::Set(whole, kMapCells)),
                            hn::ConvertTo(whole, column));
  const auto packed =
      hn::IfThenElseZero(hn::RebindMask(whole, is_valid),
                         hn::Or(hn::ShiftLeft<kLevelBits>(cell), hn::ConvertTo(whole, level)));
  const auto is_new = hn::AndNot(hn::Eq(packed, hn::LoadU(whole, &packing.previous[laser])),
                                 hn::RebindMask(whole, is_valid));
  hn::StoreU(packed, whole, &packing.previous[laser]);
  packing.all_count += keep(packed, is_new, &points.all[packing.all_count]);

  const auto is_off_plane = hn::AndNot(
      is_between(level, kGroundLevel - kOffPlaneLevels + 1, kGroundLevel + kOffPlaneLevels),
      hn::RebindMask(d, is_new));
  if (hn::AllFalse(d, is_off_plane)) return;
  const std::size_t at = points.off_plane_count;
  keep(column, is_off_plane, &points.columns[at]);
  keep(row, is_off_plane, &points.rows[at]);
  points.off_plane_count +=
      keep(packed, hn::RebindMask(whole, is_off_plane), &points.off_plane[at]);
}

void pack_all(const hal::VelodyneGeometry& geometry, const hal::BeamFan& fan, Vec3 sensor_m,
              std::span<const hal::VelodyneBlock> blocks, PackedPoints& points) {
  Packing packing{&fan,
                  {static_cast<float>(sensor_m.x), static_cast<float>(sensor_m.y),
                   static_cast<float>(sensor_m.z)},
                  0.0F,
                  0.0F,
                  std::any_of(geometry.calibration().begin(), geometry.calibration().end(),
                              [](const hal::LaserCalibration& laser) {
                                return laser.horizontal_offset_m != 0.0 ||
                                       laser.vertical_offset_m != 0.0;
                              }),
                  {},
                  0};
  for (const hal::VelodyneBlock& block : blocks) {
    const Vec2 spin = geometry.spin(block.azimuth);
    packing.cosine = static_cast<float>(spin.x);
    packing.sine = static_cast<float>(spin.y);
    for (std::size_t first = 0; first < hal::kLasersPerBank; first += hn::Lanes(FloatTag())) {
      pack_lasers(packing, block, first, points);
    }
  }
  points.all_count = packing.all_count;
}

}  // namespace fourway::autonomy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fourway::autonomy {

HWY_EXPORT(pack_all);

void pack_points(const hal::VelodyneGeometry& geometry, const hal::BeamFan& fan, Vec3 sensor_m,
                 std::span<const hal::VelodyneBlock> blocks, PackedPoints& points) {
  // A store may write a whole vector past the last point that it keeps.
  const std::size_t room = std::max(points.all.size(), (blocks.size() + 1) * hal::kLasersPerBank);
  points.all.resize(room);
  points.off_plane.resize(room);
  points.columns.resize(room);
  points.rows.resize(room);
  points.off_plane_count = 0;
  HWY_DYNAMIC_DISPATCH(pack_all)(geometry, fan, sensor_m, blocks, points);
}

}  // namespace fourway::autonomy
#endif
