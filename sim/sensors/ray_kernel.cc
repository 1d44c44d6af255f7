#include "sim/sensors/ray_kernel.h"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/sensors/ray_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "hal/beam_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace fourway::sim::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using hal::HWY_NAMESPACE::Floats;
using hal::HWY_NAMESPACE::FloatTag;
using hal::HWY_NAMESPACE::spun;

/// One over each component. A trace is added first, so that no lane is ever 0 times infinity:
/// instruction sets disagree about the minimum of a NaN.
HWY_INLINE Floats reciprocal(Floats component) {
  const FloatTag d;
  return hn::Div(hn::Set(d, 1.0F), hn::Add(component, hn::Set(d, 1e-20F)));
}

/// Narrows `enter` and `leave` to the part of each ray that is between two parallel faces.
HWY_INLINE void clip(float low_m, float high_m, Floats per_metre, Floats& enter, Floats& leave) {
  const FloatTag d;
  const Floats a = hn::Mul(hn::Set(d, low_m), per_metre);
  const Floats b = hn::Mul(hn::Set(d, high_m), per_metre);
  enter = hn::Max(enter, hn::Min(a, b));
  leave = hn::Min(leave, hn::Max(a, b));
}

HWY_INLINE void cast_lasers(const hal::BeamFan& fan, const RayLimits& limits, const Firing& firing,
                            std::size_t first, hal::VelodyneBlock& block) {
  const FloatTag d;
  const std::size_t laser = first + (block.bank == hal::Bank::kLower ? hal::kLasersPerBank : 0);
  const Floats x = spun(fan.directions, 0, laser, firing.cosine, firing.sine);
  const Floats y = spun(fan.directions, 1, laser, firing.cosine, firing.sine);
  const Floats per_z = reciprocal(spun(fan.directions, 2, laser, firing.cosine, firing.sine));

  const Floats farthest = hn::Set(d, limits.farthest_m);
  const Floats ground = hn::Mul(hn::Set(d, -limits.height_m), per_z);
  Floats range = hn::IfThenElse(hn::Gt(ground, hn::Zero(d)), hn::Min(ground, farthest), farthest);
  Floats intensity = hn::IfThenElseZero(hn::Lt(range, hn::Set(d, limits.farthest_pavement_m)),
                                        hn::Set(d, limits.pavement_intensity));
  for (const Slab& slab : firing.slabs) {
    const Floats cosine = hn::Set(d, slab.cosine);
    const Floats sine = hn::Set(d, slab.sine);
    Floats enter = hn::Zero(d);
    Floats leave = range;
    clip(slab.base_m, slab.top_m, per_z, enter, leave);
    clip(slab.back_m, slab.front_m, reciprocal(hn::Add(hn::Mul(x, cosine), hn::Mul(y, sine))),
         enter, leave);
    clip(slab.right_m, slab.left_m, reciprocal(hn::Sub(hn::Mul(y, cosine), hn::Mul(x, sine))),
         enter, leave);
    const auto is_hit = hn::Lt(enter, leave);
    range = hn::IfThenElse(is_hit, enter, range);
    intensity = hn::IfThenElse(is_hit, hn::Set(d, slab.intensity), intensity);
  }

  range = hn::Add(range, hn::LoadU(d, firing.noise_m + first));
  const auto returns =
      hn::And(hn::Gt(intensity, hn::Zero(d)), hn::Ge(range, hn::Set(d, limits.nearest_m)));
  const Floats raw = hn::Mul(hn::Sub(range, hn::LoadU(d, &fan.range_corrections_m[laser])),
                             hn::Set(d, static_cast<float>(1.0 / hal::kVelodyneRangeUnitM)));
  const hn::RebindToSigned<FloatTag> whole;
  const hn::Rebind<std::uint16_t, FloatTag> words;
  const hn::Rebind<std::uint8_t, FloatTag> bytes;
  const auto rounded =
      hn::ConvertTo(whole, hn::IfThenElseZero(returns, hn::Add(raw, hn::Set(d, 0.5F))));
  hn::StoreU(hn::DemoteTo(words, rounded), words, &block.ranges[first]);
  hn::StoreU(hn::DemoteTo(bytes, hn::ConvertTo(whole, hn::IfThenElseZero(returns, intensity))),
             bytes, &block.intensities[first]);
}

void cast_all(const hal::BeamFan& fan, const RayLimits& limits, std::span<const Firing> firings,
              std::span<hal::VelodyneBlock> blocks) {
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    for (std::size_t first = 0; first < hal::kLasersPerBank; first += hn::Lanes(FloatTag())) {
      cast_lasers(fan, limits, firings[i], first, blocks[i]);
    }
  }
}

}  // namespace fourway::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fourway::sim {

HWY_EXPORT(cast_all);

void cast_rays(const hal::BeamFan& fan, const RayLimits& limits, std::span<const Firing> firings,
               std::span<hal::VelodyneBlock> blocks) {
  HWY_DYNAMIC_DISPATCH(cast_all)(fan, limits, firings, blocks);
}

}  // namespace fourway::sim
#endif
