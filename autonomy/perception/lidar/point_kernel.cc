#include "autonomy/perception/lidar/point_kernel.h"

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

using Packed = std::array<std::int32_t, hal::kLasersPerBank>;

/// A fan in units of cells and levels.
struct Beams {
  hal::BeamFan fan;
  std::array<float, 3> sensor;
  bool has_offsets;
};

Beams beams_in_cells(const Returns& returns) {
  const hal::BeamFan fan = returns.fan != nullptr ? *returns.fan : hal::BeamFan{};
  const Vec3 sensor_m = returns.sensor_m;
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

/// A beam without a return is put outside the map.
HWY_INLINE void place(const Beams& beams, const hal::VelodyneBlock& block, Vec2 spin,
                      const std::array<float, 3>& sensor, Places& places) {
  constexpr float kOutsideM = 1e4F;
  const FloatTag d;
  const hn::RebindToSigned<FloatTag> whole;
  const hn::Rebind<std::uint16_t, FloatTag> words;
  const Floats cosine = hn::Set(d, static_cast<float>(spin.x));
  const Floats sine = hn::Set(d, static_cast<float>(spin.y));
  const std::size_t bank = block.first_laser();
  const bool has_offsets = beams.has_offsets;
  for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(d)) {
    const Floats raw = hn::ConvertTo(d, hn::PromoteTo(whole, hn::LoadU(words, &block.ranges[i])));
    const Floats range =
        hn::Add(hn::Mul(raw, hn::Set(d, static_cast<float>(beams.fan.range_unit_m))),
                hn::IfThenElse(hn::Eq(raw, hn::Zero(d)), hn::Set(d, kOutsideM),
                               hn::LoadU(d, &beams.fan.range_corrections_m[bank + i])));
#pragma GCC unroll 3
    for (std::size_t axis = 0; axis < places.size(); ++axis) {
      Floats start = hn::Set(d, sensor[axis]);
      if (has_offsets)
        start = hn::Add(spun(beams.fan.offsets, axis, bank + i, cosine, sine), start);
      const Floats direction = spun(beams.fan.directions, axis, bank + i, cosine, sine);
      hn::StoreU(hn::Add(start, hn::Mul(direction, range)), d, &places[axis][i]);
    }
  }
}

HWY_INLINE void fetch(const Returns& returns, const Beams& beams, std::size_t i, Places& places) {
  if (returns.blocks.empty()) {
    places = returns.placed[i];
    return;
  }
  const hal::VelodyneBlock& block = returns.blocks[i];
  const auto& [travel_m, turned_rad] = returns.smear;
  if (travel_m == Vec2{})
    return place(beams, block, returns.geometry->spin(block.azimuth), beams.sensor, places);
  const Vec2 moved = travel_m * (hal::from_mid_sweep(block.azimuth) / kCellM);
  place(beams, block, returns.geometry->spin(block.azimuth, turned_rad),
        {beams.sensor[0] + static_cast<float>(moved.x),
         beams.sensor[1] + static_cast<float>(moved.y), beams.sensor[2]},
        places);
}

/// The bins are those of `GroundSamples`.
HWY_INLINE void add_samples(const Beams& beams, const Places& places, GroundSamples& samples) {
  const FloatTag d;
  const hn::RebindToSigned<FloatTag> whole;
  constexpr float kSectors = GroundSamples::kSectors;
  HWY_ALIGN Packed bins;
  HWY_ALIGN std::array<float, hal::kLasersPerBank> ranges_m;
  HWY_ALIGN std::array<float, hal::kLasersPerBank> heights_m;
  for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(d)) {
    const Floats x = hn::Sub(hn::LoadU(d, &places[0][i]), hn::Set(d, beams.sensor[0]));
    const Floats y = hn::Sub(hn::LoadU(d, &places[1][i]), hn::Set(d, beams.sensor[1]));
    const Floats rise = hn::Div(y, hn::Max(hn::Add(hn::Abs(x), hn::Abs(y)), hn::Set(d, 1.0F)));
    const Floats quarters = hn::IfThenElse(hn::Lt(x, hn::Zero(d)), hn::Sub(hn::Set(d, 3.0F), rise),
                                           hn::Add(hn::Set(d, 1.0F), rise));
    const Floats sector = hn::Min(hn::Floor(hn::Mul(quarters, hn::Set(d, kSectors / 4.0F))),
                                  hn::Set(d, kSectors - 1.0F));
    const Floats range_m = hn::Mul(hn::Sqrt(hn::Add(hn::Mul(x, x), hn::Mul(y, y))),
                                   hn::Set(d, static_cast<float>(kCellM)));
    const Floats ring =
        hn::Min(hn::Floor(hn::Mul(hn::Sqrt(range_m), hn::Set(d, GroundSamples::kRingsPerRootM))),
                hn::Set(d, GroundSamples::kRings));
    hn::StoreU(hn::ConvertTo(whole, hn::Add(hn::Mul(ring, hn::Set(d, kSectors)), sector)), whole,
               &bins[i]);
    hn::StoreU(range_m, d, &ranges_m[i]);
    hn::StoreU(hn::Mul(hn::Sub(hn::LoadU(d, &places[2][i]), hn::Set(d, kGroundLevel + 0.5F)),
                       hn::Set(d, static_cast<float>(kLevelM))),
               d, &heights_m[i]);
  }
  for (std::size_t i = 0; i < hal::kLasersPerBank; ++i)
    samples.add(static_cast<std::size_t>(bins[i]), ranges_m[i], heights_m[i]);
}

void sample_all(const Returns& returns, GroundSamples& samples) {
  // It has no factor in common with the pattern in which the banks fire, on any model.
  constexpr std::size_t kEveryBlocks = 11;
  HWY_ALIGN const Beams beams = beams_in_cells(returns);
  HWY_ALIGN Places places;
  for (std::size_t i = 0; i < returns.size(); i += kEveryBlocks) {
    fetch(returns, beams, i, places);
    add_samples(beams, places, samples);
  }
}

constexpr std::int32_t kLowBits = (1 << 23) - 1;

/// Moves a whole number below 2^23 into the low bits, in fewer steps than `ConvertTo` takes.
HWY_INLINE auto low_bits(Floats whole_number) {
  constexpr float kUnitsInLastPlace = kLowBits + 1;
  return hn::BitCast(hn::RebindToSigned<FloatTag>(),
                     hn::Add(whole_number, hn::Set(FloatTag(), kUnitsInLastPlace)));
}

/// Returns the tile along one axis, and gives the cells from its middle.
HWY_INLINE Floats split(const float* cells, Floats& from_middle) {
  const FloatTag d;
  const Floats inside =
      hn::Min(hn::Max(hn::LoadU(d, cells), hn::Zero(d)), hn::Set(d, kMapCells - 1));
  const Floats tile = hn::Floor(hn::Mul(inside, hn::Set(d, 1.0F / GroundTiles::kCells)));
  from_middle =
      hn::Sub(inside, hn::Mul(hn::Add(tile, hn::Set(d, 0.5F)), hn::Set(d, GroundTiles::kCells)));
  return tile;
}

void flatten_all(std::span<const std::int32_t> tiles, std::span<Places> placed) {
  const FloatTag d;
  const hn::RebindToSigned<FloatTag> whole;
  if (tiles.empty()) return;
  for (Places& places : placed) {
    for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(d)) {
      Floats east;
      Floats north;
      const Floats column = split(&places[0][i], east);
      const Floats row = split(&places[1][i], north);
      const auto tile = low_bits(hn::Add(hn::Mul(row, hn::Set(d, GroundTiles::kAcross)), column));
      const auto word =
          hn::GatherIndex(whole, tiles.data(), hn::And(tile, hn::Set(whole, kLowBits)));
      const Floats middle = hn::ConvertTo(d, hn::ShiftRight<16>(word));
      const Floats northward = hn::ConvertTo(d, hn::ShiftRight<24>(hn::ShiftLeft<16>(word)));
      const Floats eastward = hn::ConvertTo(d, hn::ShiftRight<24>(hn::ShiftLeft<24>(word)));
      const Floats units =
          hn::Add(middle, hn::Add(hn::Mul(northward, north), hn::Mul(eastward, east)));
      hn::StoreU(hn::Sub(hn::LoadU(d, &places[2][i]),
                         hn::Mul(units, hn::Set(d, GroundTiles::kLevelsPerUnit))),
                 d, &places[2][i]);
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
  std::int32_t* off_ground;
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

    const auto is_off_ground =
        hn::AndNot(is_between(hn::LoadU(d, &places[2][i]), kGroundLevel - kOffGroundLevels + 1,
                              kGroundLevel + kOffGroundLevels),
                   hn::RebindMask(d, is_new));
    if (hn::AllFalse(d, is_off_ground)) continue;
    ends.columns += keep(hn::LoadU(d, &places[0][i]), is_off_ground, ends.columns);
    ends.rows += keep(hn::LoadU(d, &places[1][i]), is_off_ground, ends.rows);
    ends.off_ground += keep(now, hn::RebindMask(whole, is_off_ground), ends.off_ground);
  }
}

/// The steps are separate loops because one long chain of them would leave the CPU waiting.
void pack_all(const Returns& returns, std::span<const std::int32_t> tiles, PackedPoints& points) {
  constexpr std::size_t kBlocksAtOnce = 16;
  HWY_ALIGN const Beams beams = beams_in_cells(returns);
  Ends ends{points.all.data(), points.off_ground.data(), points.columns.data(), points.rows.data()};
  HWY_ALIGN std::array<Places, kBlocksAtOnce> places;
  HWY_ALIGN std::array<Packed, kBlocksAtOnce> packed;
  HWY_ALIGN std::array<Packed, hal::kLasers / hal::kLasersPerBank> previous{};
  for (std::size_t first = 0; first < returns.size(); first += kBlocksAtOnce) {
    const std::size_t count = std::min(returns.size() - first, kBlocksAtOnce);
    for (std::size_t i = 0; i < count; ++i) fetch(returns, beams, first + i, places[i]);
    flatten_all(tiles, std::span(places).first(count));
    for (std::size_t i = 0; i < count; ++i) pack(places[i], packed[i]);
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t laser =
          returns.blocks.empty() ? 0 : returns.blocks[first + i].first_laser();
      keep_new(places[i], packed[i], previous[laser / hal::kLasersPerBank], ends);
    }
  }
  points.all_count = static_cast<std::size_t>(ends.all - points.all.data());
  points.off_ground_count = static_cast<std::size_t>(ends.off_ground - points.off_ground.data());
}

void place_all(const Returns& returns, std::span<const std::size_t> firings,
               std::span<Places> placed) {
  HWY_ALIGN const Beams beams = beams_in_cells(returns);
  for (std::size_t i = 0; i < firings.size(); ++i) fetch(returns, beams, firings[i], placed[i]);
}

}  // namespace fourway::autonomy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fourway::autonomy {

HWY_EXPORT(sample_all);
HWY_EXPORT(flatten_all);
HWY_EXPORT(pack_all);
HWY_EXPORT(place_all);

void sample_ground(const Returns& returns, GroundSamples& samples) {
  samples.bins.fill({});
  HWY_DYNAMIC_DISPATCH(sample_all)(returns, samples);
}

void flatten(const GroundTiles& ground, std::span<Places> placed) {
  HWY_DYNAMIC_DISPATCH(flatten_all)(ground.words(), placed);
}

std::vector<Places> places_of(const Returns& returns, std::span<const std::size_t> firings) {
  std::vector<Places> placed(firings.size());
  HWY_DYNAMIC_DISPATCH(place_all)(returns, firings, placed);
  return placed;
}

void pack_points(const Returns& returns, const GroundTiles& ground, PackedPoints& points) {
  // A store may write a whole vector past the last point that it keeps.
  const std::size_t room = std::max(points.all.size(), (returns.size() + 1) * hal::kLasersPerBank);
  points.all.resize(room);
  points.off_ground.resize(room);
  points.columns.resize(room);
  points.rows.resize(room);

  HWY_DYNAMIC_DISPATCH(pack_all)(returns, ground.words(), points);
}

}  // namespace fourway::autonomy
#endif
