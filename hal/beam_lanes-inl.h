// Vector code that the simulator's and the stack's lidar kernels share. Highway includes it once
// for each instruction set, which is why the guard toggles.
#if defined(FOURWAY_HAL_BEAM_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FOURWAY_HAL_BEAM_LANES_INL_H
#undef FOURWAY_HAL_BEAM_LANES_INL_H
#else
#define FOURWAY_HAL_BEAM_LANES_INL_H
#endif

#include <hwy/highway.h>

#include "hal/velodyne_geometry.h"

HWY_BEFORE_NAMESPACE();
namespace fourway::hal::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::CappedTag<float, kLasersPerBank>;
using Floats = hn::Vec<FloatTag>;

/// One coordinate of the vectors of consecutive lasers, at an azimuth. Multiplies and adds are kept
/// apart, because not every instruction set can fuse them.
HWY_INLINE Floats spun(const SpinningVectors& vectors, std::size_t axis, std::size_t laser,
                       float cosine, float sine) {
  const FloatTag d;
  return hn::Add(hn::Add(hn::Mul(hn::LoadU(d, &vectors.cosine[axis][laser]), hn::Set(d, cosine)),
                         hn::Mul(hn::LoadU(d, &vectors.sine[axis][laser]), hn::Set(d, sine))),
                 hn::LoadU(d, &vectors.fixed[axis][laser]));
}

}  // namespace fourway::hal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
