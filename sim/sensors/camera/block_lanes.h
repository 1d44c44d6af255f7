// Vector code for what stands on the ground in a row of pixels. Highway compiles it once for each
// instruction set, which is why it has this guard.
#if defined(FOURWAY_BLOCK_LANES_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FOURWAY_BLOCK_LANES_H
#undef FOURWAY_BLOCK_LANES_H
#else
#define FOURWAY_BLOCK_LANES_H
#endif

#include "sim/sensors/camera/row_lanes.h"

HWY_BEFORE_NAMESPACE();
namespace fourway::sim::HWY_NAMESPACE {

inline constexpr double kSpotsPerM = 8.0;
inline constexpr double kWindowsPerM = 1.0 / 3.0;
inline constexpr double kWindowHalfFraction = 0.2;
inline constexpr double kWindowShade = 0.25;

/// The part of the rays (1, left, up) along one direction, given that of the camera's axes.
HWY_INLINE Floats ray_along(const Floats3& axes, Floats left, Floats up) {
  return along(along(each(axes[0]), each(axes[1]), left), each(axes[2]), up);
}

/// When the rays come between the two faces of one of a block's axes. It lowers `leaves_m` to when
/// they are past them.
HWY_INLINE Floats enter(const Shot::Block& block, std::size_t axis, Floats rate, Floats& leaves_m) {
  constexpr double kLeastRate = 1e-5;
  const Floats per_m = hn::Div(all(1.0), hn::Max(hn::Abs(rate), all(kLeastRate)));
  const Floats middle_m = hn::Mul(each(-block.eye_m[axis]), hn::CopySignToAbs(per_m, rate));
  const Floats half_m = hn::Mul(each(block.half_m[axis]), per_m);
  leaves_m = hn::Min(leaves_m, hn::Add(middle_m, half_m));
  return hn::Sub(middle_m, half_m);
}

HWY_INLINE Floats surface_of(const Shot::Block& block, Floats across_m, Floats up_m) {
  const Floats spotted =
      along(all(1.0), noise(square_of(across_m, up_m, kSpotsPerM)), each(block.roughness));
  if (!block.has_windows) return spotted;
  const Floats from_pane = hn::Max(hn::Abs(from_whole(hn::Mul(across_m, all(kWindowsPerM)))),
                                   hn::Abs(from_whole(hn::Mul(up_m, all(kWindowsPerM)))));
  return hn::IfThenElse(hn::Lt(from_pane, all(kWindowHalfFraction)), all(kWindowShade), spotted);
}

HWY_INLINE void meet(const Shot::Block& block, int x, Row row) {
  const auto may_show = hn::Lt(each(block.nearest_m), row.get(Row::kDepth, x));
  if (hn::AllFalse(FloatTag(), may_show)) return;
  const Floats left = hn::LoadU(FloatTag(), row.lefts + x);
  const Floats up = hn::LoadU(FloatTag(), row.ups + x);
  const Floats lengthwise = ray_along(block.axes[0], left, up);
  const Floats sideways = ray_along(block.axes[1], left, up);
  const Floats upwards = ray_along(block.axes[2], left, up);
  Floats leaves_m = row.get(Row::kDepth, x);
  const Floats end_m = enter(block, 0, lengthwise, leaves_m);
  const Floats side_m = enter(block, 1, sideways, leaves_m);
  const Floats lid_m = enter(block, 2, upwards, leaves_m);
  const Floats depth_m = hn::Max(hn::Max(end_m, side_m), lid_m);
  const auto is_hit =
      hn::And(may_show, hn::And(hn::Lt(depth_m, leaves_m), hn::Gt(depth_m, all(0.0))));
  if (hn::AllFalse(FloatTag(), is_hit)) return;
  const auto is_end = hn::Eq(depth_m, end_m);
  const auto is_lid = hn::Eq(depth_m, lid_m);
  const Floats x_m = along(each(block.eye_m[0]), lengthwise, depth_m);
  const Floats y_m = along(each(block.eye_m[1]), sideways, depth_m);
  const Floats z_m = along(each(block.eye_m[2]), upwards, depth_m);
  const Floats light = hn::Mul(
      hn::IfThenElse(is_end, each(block.lights[0]),
                     hn::IfThenElse(is_lid, each(block.lights[2]), each(block.lights[1]))),
      surface_of(block, hn::IfThenElse(is_end, y_m, x_m), hn::IfThenElse(is_lid, y_m, z_m)));
  const auto cover = [&](int plane, Floats with) HWY_ATTR {
    row.set(plane, x, hn::IfThenElse(is_hit, with, row.get(plane, x)));
  };
  cover(Row::kDepth, depth_m);
  cover(Row::kLight, light);
#pragma GCC unroll 3
  for (int channel = 0; channel < 3; ++channel)
    cover(Row::kRed + channel, part(block.colour, channel));
}

}  // namespace fourway::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
