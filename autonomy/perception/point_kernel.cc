#include "autonomy/perception/point_kernel.h"

#include "autonomy/perception/cell.h"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "autonomy/perception/point_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "hal/beam_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace fourway::autonomy::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using hal::HWY_NAMESPACE::Floats;
using hal::HWY_NAMESPACE::FloatTag;
using hal::HWY_NAMESPACE::spun;

struct Packing {
  const hal::BeamFan* fan;
  std::array<float, 3> sensor_m;
  float cosine;
  float sine;
  std::array<std::int32_t, hal::kLasers> previous;
};

/// One coordinate of the returns, in units of `unit_m`.
HWY_INLINE Floats coordinate(const Packing& packing, std::size_t axis, std::size_t laser,
                             Floats range, double unit_m) {
  const FloatTag d;
  const Floats start =
      hn::Add(spun(packing.fan->offsets, axis, laser, packing.cosine, packing.sine),
              hn::Set(d, packing.sensor_m[axis]));
  const Floats direction = spun(packing.fan->directions, axis, laser, packing.cosine, packing.sine);
  return hn::Mul(hn::Add(start, hn::Mul(direction, range)),
                 hn::Set(d, static_cast<float>(1.0 / unit_m)));
}

HWY_INLINE auto is_between(Floats value, float low, float high) {
  const FloatTag d;
  return hn::And(hn::Gt(value, hn::Set(d, low)), hn::Lt(value, hn::Set(d, high)));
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
  points.all_count += hn::CompressStore(packed, is_new, whole, &points.all[points.all_count]);

  const auto is_off_plane = hn::AndNot(
      is_between(level, kGroundLevel - kOffPlaneLevels + 1, kGroundLevel + kOffPlaneLevels),
      hn::RebindMask(d, is_new));
  if (hn::AllFalse(d, is_off_plane)) return;
  const std::size_t at = points.off_plane_count;
  hn::CompressStore(column, is_off_plane, d, &points.columns[at]);
  hn::CompressStore(row, is_off_plane, d, &points.rows[at]);
  points.off_plane_count +=
      hn::CompressStore(packed, hn::RebindMask(whole, is_off_plane), whole, &points.off_plane[at]);
}

void pack_all(const hal::VelodyneGeometry& geometry, const hal::BeamFan& fan, Vec3 sensor_m,
              std::span<const hal::VelodyneBlock> blocks, PackedPoints& points) {
  Packing packing{&fan,
                  {static_cast<float>(sensor_m.x), static_cast<float>(sensor_m.y),
                   static_cast<float>(sensor_m.z)},
                  0.0F,
                  0.0F,
                  {}};
  for (const hal::VelodyneBlock& block : blocks) {
    const Vec2 spin = geometry.spin(block.azimuth);
    packing.cosine = static_cast<float>(spin.x);
    packing.sine = static_cast<float>(spin.y);
    for (std::size_t first = 0; first < hal::kLasersPerBank; first += hn::Lanes(FloatTag())) {
      pack_lasers(packing, block, first, points);
    }
  }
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
  points.all_count = points.off_plane_count = 0;
  HWY_DYNAMIC_DISPATCH(pack_all)(geometry, fan, sensor_m, blocks, points);
}

}  // namespace fourway::autonomy
#endif
