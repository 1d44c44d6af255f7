// A row of pixels, as the vector code that shades it keeps it. Highway compiles it once for each
// instruction set, which is why it has this guard.
#if defined(FOURWAY_ROW_LANES_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FOURWAY_ROW_LANES_H
#undef FOURWAY_ROW_LANES_H
#else
#define FOURWAY_ROW_LANES_H
#endif

#include "sim/sensors/camera/shading_kernel.h"
#include "sim/sensors/terrain_lanes.h"

HWY_BEFORE_NAMESPACE();
namespace fourway::sim::HWY_NAMESPACE {

using WordTag = hn::RebindToUnsigned<FloatTag>;
using WholeTag = hn::RebindToSigned<FloatTag>;
using Words = hn::Vec<WordTag>;
static_assert(Lens::kCellWidthPx % kMostLanes == 0, "no vector lies across two cells");

inline constexpr double kVisibilityM = 600.0;

HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(FloatTag())); }
HWY_INLINE Floats each(float value) { return hn::Set(FloatTag(), value); }

/// What one row of pixels has met so far. It only points at memory, and is passed by value: the
/// compiler would take every vector store to change what is behind a reference.
struct Row {
  enum Plane : std::uint8_t {
    kDepth,
    kEast,
    kNorth,
    kUp,
    kGrains,
    /// What falls on the colour.
    kLight,
    kRed,
    kGreen,
    kBlue,
    /// For the levels: the haze's share of the gain, that times the ray's rise, and the light times
    /// the rest of the gain.
    kGreyHaze,
    kBlueHaze,
    kClearLight,
    kPlanes
  };

  /// A vector's planes lie together, so one address serves for all of them.
  [[nodiscard]] HWY_INLINE float* at(int plane, int x) const {
    return values + std::ptrdiff_t{x} * kPlanes + std::ptrdiff_t{plane} * lanes();
  }
  [[nodiscard]] HWY_INLINE Floats get(int plane, int x) const {
    return hn::Load(FloatTag(), at(plane, x));
  }
  HWY_INLINE void set(int plane, int x, Floats to) const {
    hn::Store(to, FloatTag(), at(plane, x));
  }

  float* values;
  /// The lens's rays.
  const float* lefts;
  const float* ups;
  int width;
  int y;
};

/// How far each pixel is into its cell. Highway's own counting goes through memory, and stalls.
HWY_INLINE Floats in_cell(int x) {
  alignas(64) static constexpr std::array<float, Lens::kCellWidthPx> kCounts{
      0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return hn::LoadU(FloatTag(), &kCounts[static_cast<std::size_t>(x) % kCounts.size()]);
}
HWY_INLINE Floats blend(Floats from, Floats to, Floats share) {
  return along(from, hn::Sub(to, from), share);
}
constexpr double part(Vec3 colour, int channel) {
  return channel == 0 ? colour.x : channel == 1 ? colour.y : colour.z;
}
HWY_INLINE Floats part(const Floats3& values, int index) {
  return each(values[static_cast<std::size_t>(index)]);
}

/// Evenly spread from -0.5 to 0.5.
HWY_INLINE Floats noise(Words key) {
  const WordTag d;
  Words bits = hn::Mul(key, hn::Set(d, 0x9E3779B1U));
  bits = hn::Mul(hn::Xor(bits, hn::ShiftRight<15>(bits)), hn::Set(d, 0x85EBCA77U));
  return hn::Mul(hn::ConvertTo(FloatTag(), hn::ShiftRight<16>(hn::BitCast(WholeTag(), bits))),
                 all(1.0 / 65536.0));
}
/// Names the square that holds a place, of those that tile the texture so many to a metre.
HWY_INLINE Words square_of(Floats x_m, Floats y_m, double squares_per_m) {
  const auto count = [&](Floats place_m) HWY_ATTR {
    return hn::BitCast(WordTag(), along(all(kRounder), place_m, all(squares_per_m)));
  };
  const auto last =
      hn::Set(WordTag(), static_cast<std::uint32_t>(kTexturePeriodM * squares_per_m) - 1);
  return hn::Or(hn::ShiftLeft<16>(hn::And(count(x_m), last)), hn::And(count(y_m), last));
}

/// Where one row of pixels crosses the edges of the lens's cells. Between those, one over the depth
/// and the distance to the kerb change evenly, as they do on any plane. Like `Row`, it only points.
struct Edges {
  /// These follow the shot's. A ray is first followed to the height of the kerbs' tops, and then on
  /// to the road.
  enum Plane : std::uint8_t {
    kRoadNearness = Shot::kCornerPlanes,
    kTopBeyond,
    kGutterBeyond,
    kPlanes
  };

  [[nodiscard]] HWY_INLINE float* at(int plane, int edge) const {
    return values + std::ptrdiff_t{plane} * padded_count + edge;
  }
  [[nodiscard]] HWY_INLINE Floats get(int plane, int edge) const {
    return hn::Load(FloatTag(), at(plane, edge));
  }
  HWY_INLINE void set(int plane, int edge, Floats to) const {
    hn::Store(to, FloatTag(), at(plane, edge));
  }
  /// For the pixels from `x`, which are in `cell`.
  [[nodiscard]] HWY_INLINE Floats between(int plane, int cell, int x) const {
    return blend(each(*at(plane, cell)), each(*at(plane, cell + 1)),
                 hn::Mul(in_cell(x), all(1.0 / Lens::kCellWidthPx)));
  }

  float* values;
  int padded_count;
};

/// Calls `visit` with the first pixel of each vector in a cell.
template <typename Visit>
HWY_INLINE void for_each_vector_of(int cell, Visit visit) {
#pragma GCC unroll 2
  for (int x = 0; x < Lens::kCellWidthPx; x += lanes()) visit(cell * Lens::kCellWidthPx + x);
}

}  // namespace fourway::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
