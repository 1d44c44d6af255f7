#include "sim/sensors/ray_kernel.h"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/sensors/ray_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace fourway::sim::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using FloatTag = hn::CappedTag<float, kFiringsAtOnce>;
using Floats = hn::Vec<FloatTag>;

/// Narrows `enter` and `leave` to the part of each ray that is between two parallel faces.
/// Multiplies and adds are kept apart, because not every instruction set can fuse them.
template <bool TakesTime>
HWY_INLINE void clip(const SlabAxis& axis, Floats cosines, Floats sines, Floats times,
                     Floats& enter, Floats& leave) {
  const FloatTag d;
  const Floats rate = hn::Add(
      hn::Add(hn::Mul(cosines, hn::Set(d, axis.cosine)), hn::Mul(sines, hn::Set(d, axis.sine))),
      hn::Set(d, axis.fixed));
  // The tiny term avoids 0 times infinity: instruction sets disagree about the minimum of a NaN.
  const Floats per_metre = hn::Div(hn::Set(d, 1.0F), hn::Add(rate, hn::Set(d, 1e-20F)));
  const auto range_to = [&](float face_m) HWY_ATTR {
    const Floats at_m = hn::Set(d, face_m);
    return hn::Mul(TakesTime ? hn::Add(at_m, hn::Mul(times, hn::Set(d, axis.drift_m))) : at_m,
                   per_metre);
  };
  const Floats a = range_to(axis.low_m);
  const Floats b = range_to(axis.high_m);
  enter = hn::Max(enter, hn::Min(a, b));
  leave = hn::Min(leave, hn::Max(a, b));
}

/// The raw range of each ray, or `kNothingYet`.
template <bool TakesTime>
HWY_INLINE auto raw_ranges(const Stroke& stroke, RangeLimits limits, std::size_t firing) {
  const FloatTag d;
  const Floats cosines = hn::LoadU(d, &stroke.firings->cosines[firing]);
  const Floats sines = hn::LoadU(d, &stroke.firings->sines[firing]);
  const Floats times = TakesTime ? hn::LoadU(d, &stroke.firings->times[firing]) : hn::Zero(d);
  Floats enter = hn::Zero(d);
  Floats leave = hn::Set(d, limits.farthest_m);
#pragma GCC unroll 3
  for (const SlabAxis& axis : stroke.axes)
    clip<TakesTime>(axis, cosines, sines, times, enter, leave);
  const Floats units = hn::Mul(hn::Sub(enter, hn::Set(d, stroke.range_correction_m)),
                               hn::Set(d, limits.units_per_m));
  const Floats raw = hn::IfThenZeroElse(hn::Lt(enter, hn::Set(d, limits.nearest_m)),
                                        hn::Max(hn::Add(units, hn::Set(d, 0.5F)), hn::Zero(d)));
  return hn::ConvertTo(hn::RebindToSigned<FloatTag>(),
                       hn::IfThenElse(hn::Lt(enter, leave), raw, hn::Set(d, kNothingYet)));
}

void cast_all(std::span<const Stroke> strokes, RangeLimits limits,
              std::span<hal::VelodyneBlock> blocks) {
  const hn::RebindToSigned<FloatTag> whole;
  std::array<std::int32_t, hal::kBlocksPerSweep + kFiringsAtOnce> raws;
  for (const Stroke& each : strokes) {
    // A copy, which the stores to the blocks cannot be thought to change.
    const Stroke stroke = each;
    const bool takes_time = !stroke.firings->times.empty();
    for (std::size_t i = 0; i < stroke.count; i += hn::Lanes(whole)) {
      hn::StoreU(takes_time ? raw_ranges<true>(stroke, limits, stroke.first + i)
                            : raw_ranges<false>(stroke, limits, stroke.first + i),
                 whole, &raws[i]);
    }
    const std::uint16_t* const places = &stroke.firings->blocks[stroke.first];
#pragma GCC unroll 4
    for (std::size_t i = 0; i < stroke.count; ++i) {
      hal::VelodyneBlock& block = blocks[places[i]];
      if (raws[i] >= block.ranges[stroke.slot]) continue;
      block.ranges[stroke.slot] = static_cast<std::uint16_t>(raws[i]);
      block.intensities[stroke.slot] = raws[i] == 0 ? 0 : stroke.intensity;
    }
  }
}

void lose_all(std::uint64_t seed, std::span<hal::VelodyneBlock> blocks) {
  // Ranges count in steps of 256 raw units here, so this many are 60 m.
  constexpr std::uint16_t kSixtyMetres = 117;
  constexpr std::uint16_t kSafeIntensity = 20;
  const hn::CappedTag<std::uint16_t, hal::kLasersPerBank> d;
  const hn::Rebind<std::uint8_t, decltype(d)> bytes;
  Rng rng(seed);
  for (hal::VelodyneBlock& block : blocks) {
    std::array<std::uint64_t, hal::kLasersPerBank / sizeof(std::uint64_t)> words{};
    for (std::uint64_t& word : words) word = rng.next();
    const auto draws = std::bit_cast<std::array<std::uint8_t, hal::kLasersPerBank>>(words);
    for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(d)) {
      const auto ranges = hn::LoadU(d, &block.ranges[i]);
      const auto safe = hn::Mul(hn::Add(hn::ShiftRight<8>(ranges), hn::Set(d, kSixtyMetres)),
                                hn::Set(d, kSafeIntensity));
      const auto needed =
          hn::MulHigh(safe, hn::ShiftLeft<8>(hn::PromoteTo(d, hn::LoadU(bytes, &draws[i]))));
      const auto strength = hn::Mul(hn::PromoteTo(d, hn::LoadU(bytes, &block.intensities[i])),
                                    hn::Set(d, 2 * kSixtyMetres));
      hn::StoreU(
          hn::IfThenElseZero(hn::Eq(hn::SaturatedSub(needed, strength), hn::Zero(d)), ranges), d,
          &block.ranges[i]);
    }
  }
}

void finish_all(const RangeNoise& noise, std::uint64_t seed, std::span<hal::VelodyneBlock> blocks) {
  const hn::CappedTag<std::uint16_t, hal::kLasersPerBank> d;
  const hn::Rebind<std::uint8_t, decltype(d)> bytes;
  Rng rng(seed);
  for (hal::VelodyneBlock& block : blocks) {
    const std::size_t start = rng.next() % RangeNoise::kStarts;
    for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(d)) {
      const auto exact = hn::LoadU(d, &block.ranges[i]);
      const auto noisy =
          hn::SaturatedSub(hn::SaturatedAdd(exact, hn::LoadU(d, &noise.longer[start + i])),
                           hn::LoadU(d, &noise.shorter[start + i]));
      // A range without intensity only stood for the ground that hides what is behind it.
      const auto lit = hn::Min(exact, hn::PromoteTo(d, hn::LoadU(bytes, &block.intensities[i])));
      const auto is_lost = hn::Or(hn::Eq(lit, hn::Zero(d)), hn::Eq(exact, hn::Set(d, kNothingYet)));
      hn::StoreU(hn::IfThenZeroElse(is_lost, noisy), d, &block.ranges[i]);
    }
  }
}

}  // namespace
}  // namespace fourway::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fourway::sim {

HWY_EXPORT(cast_all);
HWY_EXPORT(lose_all);
HWY_EXPORT(finish_all);

void cast_strokes(std::span<const Stroke> strokes, RangeLimits limits,
                  std::span<hal::VelodyneBlock> blocks) {
  HWY_DYNAMIC_DISPATCH(cast_all)(strokes, limits, blocks);
}

void lose_weak_returns(Rng& rng, std::span<hal::VelodyneBlock> blocks) {
  HWY_DYNAMIC_DISPATCH(lose_all)(rng.next(), blocks);
}

void finish_ranges(const RangeNoise& noise, Rng& rng, std::span<hal::VelodyneBlock> blocks) {
  HWY_DYNAMIC_DISPATCH(finish_all)(noise, rng.next(), blocks);
}

}  // namespace fourway::sim
#endif
