// Vector code for the kernels that look at the terrain. Highway compiles it once for each
// instruction set, which is why it has this guard.
#if defined(FOURWAY_TERRAIN_LANES_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FOURWAY_TERRAIN_LANES_H
#undef FOURWAY_TERRAIN_LANES_H
#else
#define FOURWAY_TERRAIN_LANES_H
#endif

#include <hwy/highway.h>

#include "sim/sensors/terrain_kernel.h"

HWY_BEFORE_NAMESPACE();
namespace fourway::sim::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
inline constexpr std::size_t kMostLanes = 16;
using FloatTag = hn::CappedTag<float, kMostLanes>;
using Floats = hn::Vec<FloatTag>;

HWY_INLINE Floats all(double value) { return hn::Set(FloatTag(), static_cast<float>(value)); }
/// Multiplies and adds are kept apart, because not every instruction set can fuse them.
HWY_INLINE Floats along(Floats start, Floats rate, Floats amount) {
  return hn::Add(start, hn::Mul(rate, amount));
}
HWY_INLINE Floats clamped(Floats value, double low, double high) {
  return hn::Min(hn::Max(value, all(low)), all(high));
}
/// Its sum with a number of up to four million has no room for a fraction, and so holds that
/// number, rounded, in its low bits. `ConvertTo` takes five steps to the same end.
inline constexpr double kRounder = 0x1.8p23;
inline constexpr std::int32_t kRoundedBits = (1 << 22) - 1;
HWY_INLINE auto bits_of(Floats sum) { return hn::BitCast(hn::RebindToSigned<FloatTag>(), sum); }
/// For a number that is not negative.
HWY_INLINE auto rounded(Floats value) {
  return hn::And(bits_of(hn::Add(value, all(kRounder))),
                 hn::Set(hn::RebindToSigned<FloatTag>(), kRoundedBits));
}
HWY_INLINE Floats from_whole(Floats turns) { return hn::Sub(turns, hn::Round(turns)); }
HWY_INLINE Floats arc(Floats w) { return hn::Mul(w, along(all(1.0), all(-2.0), hn::Abs(w))); }

HWY_INLINE Floats beyond_kerb_m(const LocalTerrain& terrain, Floats x_m, Floats y_m) {
  const FloatTag d;
  const hn::RebindToSigned<FloatTag> whole;
  constexpr double kAcross = KerbMap::Window::kAcross;
  const Floats x = clamped(x_m, 0.0, kAcross - 1.0);
  const Floats y = clamped(y_m, 0.0, kAcross - 1.0);
  const Floats column = hn::Floor(x);
  const Floats row = hn::Floor(y);
  const auto word =
      hn::GatherIndex(whole, terrain.kerbs.data(), rounded(along(column, row, all(kAcross))));
  const Floats northward = hn::ConvertTo(d, hn::ShiftRight<24>(hn::ShiftLeft<16>(word)));
  const Floats eastward = hn::ConvertTo(d, hn::ShiftRight<24>(hn::ShiftLeft<24>(word)));
  const Floats units = along(along(hn::ConvertTo(d, hn::ShiftRight<16>(word)), northward,
                                   hn::Sub(hn::Sub(y, row), all(0.5))),
                             eastward, hn::Sub(hn::Sub(x, column), all(0.5)));
  return hn::Mul(units, all(KerbMap::kUnitM));
}

}  // namespace fourway::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
