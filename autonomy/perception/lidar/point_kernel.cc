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
                       Floats cosine, Floats sine) {
  const FloatTag d;
  return hn::Add(hn::Add(hn::Mul(hn::LoadU(d, &vectors.cosine[axis][laser]), cosine),
                         hn::Mul(hn::LoadU(d, &vectors.sine[axis][laser]), sine)),
                 hn::LoadU(d, &vectors.fixed[axis][laser]));
}

/// One block's returns: columns and rows from the map's corner, and levels.
using Places = std::array<std::array<float, hal::kLasersPerBank>, 3>;
using Packed = std::array<std::int32_t, hal::kLasersPerBank>;

/// A fan in units of cells and levels.
struct Beams {
  hal::BeamFan fan;
  std::array<float, 3> sensor;
  bool has_offsets;
};

Beams beams_in_cells(const hal::BeamFan& fan, Vec3 sensor_m) {
  const std::array<double, 3> per_m{1.0 / kCellM, 1.0 / kCellM, 1.0 / kLevelM};
  Beams beams{fan,
              {static_cast<float>(sensor_m.x * per_m[0]), static_cast<float>(sensor_m.y * per_m[1]),
               static_cast<float>(sensor_m.z * per_m[2] + kGroundLevel + 0.5)},
              fan.offsets.cosine != hal::SpinningVectors::Rows{} ||
                  fan.offsets.fixed != hal::SpinningVectors::Rows{}};
  for (hal::SpinningVectors* vectors : {&beams.fan.directions, &beams.fan.offsets}) {
    for (hal::SpinningVectors::Rows* rows : {&vectors->cosine, &vectors->sine, &vectors->fixed}) {
      for (std::size_t axis = 0; axis < per_m.size(); ++axis) {
        for (float& value : (*rows)[axis]) value *= static_cast<float>(per_m[axis]);
      }
    }
  }
  return beams;
}

std::size_t first_laser(const hal::VelodyneBlock& block) {
  return block.bank == hal::Bank::kLower ? hal::kLasersPerBank : 0;
}

/// A beam without a return is put outside the map.
HWY_INLINE void place(const Beams& beams, const hal::VelodyneBlock& block, Vec2 spin,
                      Places& places) {
  constexpr float kOutsideM = 1e4F;
  const FloatTag d;
  const hn::RebindToSigned<FloatTag> whole;
  const hn::Rebind<std::uint16_t, FloatTag> words;
  const Floats cosine = hn::Set(d, static_cast<float>(spin.x));
  const Floats sine = hn::Set(d, static_cast<float>(spin.y));
  const std::size_t bank = first_laser(block);
  const bool has_offsets = beams.has_offsets;
  for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(d)) {
    const Floats raw = hn::ConvertTo(d, hn::PromoteTo(whole, hn::LoadU(words, &block.ranges[i])));
    const Floats range =
        hn::Add(hn::Mul(raw, hn::Set(d, static_cast<float>(hal::kVelodyneRangeUnitM))),
                hn::IfThenElse(hn::Eq(raw, hn::Zero(d)), hn::Set(d, kOutsideM),
                               hn::LoadU(d, &beams.fan.range_corrections_m[bank + i])));
#pragma GCC unroll 3
    for (std::size_t axis = 0; axis < places.size(); ++axis) {
      Floats start = hn::Set(d, beams.sensor[axis]);
      if (has_offsets)
        start = hn::Add(spun(beams.fan.offsets, axis, bank + i, cosine, sine), start);
      const Floats direction = spun(beams.fan.directions, axis, bank + i, cosine, sine);
      hn::StoreU(hn::Add(start, hn::Mul(direction, range)), d, &places[axis][i]);
    }
  }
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

/// Moves a whole number below 2^23 into the low bits, in fewer steps than `ConvertTo` takes.
HWY_INLINE auto low_bits(Floats whole_number) {
  constexpr float kUnitsInLastPlace = 1U << 23U;
  return hn::BitCast(hn::RebindToSigned<FloatTag>(),
                     hn::Add(whole_number, hn::Set(FloatTag(), kUnitsInLastPlace)));
}

/// What is outside the map becomes 0. So do its outermost cells, so that every cell in use has
/// eight neighbours.
HWY_INLINE void pack(const Places& places, Packed& packed) {
  const FloatTag d;
  const hn::RebindToSigned<FloatTag> whole;
  for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(d)) {
    const Floats column = hn::Floor(hn::LoadU(d, &places[0][i]));
    const Floats row = hn::Floor(hn::LoadU(d, &places[1][i]));
    const Floats level = hn::Floor(hn::LoadU(d, &places[2][i]));
    const auto is_valid = hn::And(hn::And(hn::Gt(hn::Min(hn::Min(column, row), level), hn::Zero(d)),
                                          hn::Lt(level, hn::Set(d, kHighestLevel))),
                                  hn::Lt(hn::Max(column, row), hn::Set(d, kMapCells - 1)));
    const auto cell = low_bits(hn::Add(hn::Mul(row, hn::Set(d, kMapCells)), column));
    const auto both = hn::Or(hn::ShiftLeft<kLevelBits>(cell),
                             hn::And(low_bits(level), hn::Set(whole, kLevelMask)));
    hn::StoreU(hn::IfThenElseZero(hn::RebindMask(whole, is_valid), both), whole, &packed[i]);
  }
}

/// Where the next points go.
struct Ends {
  std::int32_t* all;
  std::int32_t* off_plane;
  float* columns;
  float* rows;
};

HWY_INLINE void keep_new(const Places& places, const Packed& packed, Packed& previous, Ends& ends) {
  const FloatTag d;
  const hn::RebindToSigned<FloatTag> whole;
  for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(d)) {
    const auto now = hn::LoadU(whole, &packed[i]);
    const auto is_new =
        hn::AndNot(hn::Eq(now, hn::LoadU(whole, &previous[i])), hn::Gt(now, hn::Zero(whole)));
    hn::StoreU(now, whole, &previous[i]);
    ends.all += keep(now, is_new, ends.all);

    const auto is_off_plane =
        hn::AndNot(is_between(hn::LoadU(d, &places[2][i]), kGroundLevel - kOffPlaneLevels + 1,
                              kGroundLevel + kOffPlaneLevels),
                   hn::RebindMask(d, is_new));
    if (hn::AllFalse(d, is_off_plane)) continue;
    ends.columns += keep(hn::LoadU(d, &places[0][i]), is_off_plane, ends.columns);
    ends.rows += keep(hn::LoadU(d, &places[1][i]), is_off_plane, ends.rows);
    ends.off_plane += keep(now, hn::RebindMask(whole, is_off_plane), ends.off_plane);
  }
}

/// The three steps are separate loops because one long chain of them would leave the CPU waiting.
void pack_all(const hal::VelodyneGeometry& geometry, const hal::BeamFan& fan, Vec3 sensor_m,
              std::span<const hal::VelodyneBlock> blocks, PackedPoints& points) {
  constexpr std::size_t kBlocksAtOnce = 16;
  HWY_ALIGN const Beams beams = beams_in_cells(fan, sensor_m);
  Ends ends{points.all.data(), points.off_plane.data(), points.columns.data(), points.rows.data()};
  HWY_ALIGN std::array<Places, kBlocksAtOnce> places;
  HWY_ALIGN std::array<Packed, kBlocksAtOnce> packed;
  HWY_ALIGN std::array<Packed, hal::kLasers / hal::kLasersPerBank> previous{};
  while (!blocks.empty()) {
    const std::size_t count = std::min(blocks.size(), kBlocksAtOnce);
    for (std::size_t i = 0; i < count; ++i)
      place(beams, blocks[i], geometry.spin(blocks[i].azimuth), places[i]);
    for (std::size_t i = 0; i < count; ++i) pack(places[i], packed[i]);
    for (std::size_t i = 0; i < count; ++i)
      keep_new(places[i], packed[i], previous[first_laser(blocks[i]) / hal::kLasersPerBank], ends);
    blocks = blocks.subspan(count);
  }
  points.all_count = static_cast<std::size_t>(ends.all - points.all.data());
  points.off_plane_count = static_cast<std::size_t>(ends.off_plane - points.off_plane.data());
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

  HWY_DYNAMIC_DISPATCH(pack_all)(geometry, fan, sensor_m, blocks, points);
}

}  // namespace fourway::autonomy
#endif
