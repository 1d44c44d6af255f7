#include "sim/sensors/camera/shading_kernel.h"

#include <hwy/aligned_allocator.h>

#include <cstring>

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/sensors/camera/shading_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "common/math/rng.h"
#include "sim/sensors/terrain_lanes.h"

HWY_BEFORE_NAMESPACE();
namespace fourway::sim::HWY_NAMESPACE {
namespace {

using WordTag = hn::RebindToUnsigned<FloatTag>;
using WholeTag = hn::RebindToSigned<FloatTag>;
using Words = hn::Vec<WordTag>;
static_assert(Lens::kCellWidthPx % kMostLanes == 0, "no vector lies across two cells");

constexpr Vec3 kAsphalt{0.115, 0.115, 0.12};
constexpr Vec3 kKerbFace{0.17, 0.165, 0.155};
constexpr Vec3 kSidewalk{0.3, 0.29, 0.27};
constexpr Vec3 kGrass{0.11, 0.17, 0.05};
constexpr Vec3 kHaze{0.55, 0.62, 0.7};
constexpr Vec3 kZenith{0.16, 0.32, 0.7};
/// The sky has its full blue from this rise up.
constexpr double kZenithRise = 0.5;
constexpr double kVisibilityM = 600.0;
/// The kerbs are not known further off.
constexpr double kRoadsWithinM = 110.0;
/// One over a depth at which all is haze.
constexpr double kSkyPerM = 0.5 / kVisibilityM;
constexpr double kLeastDescent = 0.01;

/// The ground's grain and blotches: their sizes, and how much each varies its brightness.
constexpr double kGrainsPerM = 32.0;
constexpr double kGrain = 0.3;
constexpr std::uint32_t kGrainsPerBlotch = 8;
constexpr double kBlotch = 0.1;
/// Further off a pixel holds many grains, and they even out.
constexpr double kGrainWithinM = 7.0;
constexpr double kSpotsPerM = 8.0;
constexpr double kWindowsPerM = 1.0 / 3.0;
constexpr double kWindowHalfFraction = 0.2;
constexpr double kWindowShade = 0.25;

constexpr double kWhiteLevel = 255.0;
constexpr double kNoiseLevels = 6.0;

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
    kHaze,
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
/// The part of the rays (1, left, up) along one direction, given that of the camera's axes.
HWY_INLINE Floats ray_along(const Floats3& axes, Floats left, Floats up) {
  return along(along(each(axes[0]), each(axes[1]), left), each(axes[2]), up);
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

/// Calls `visit` with the first pixel of each.
template <typename Visit>
HWY_INLINE void for_each_vector_of(int cell, Visit visit) {
#pragma GCC unroll 2
  for (int x = 0; x < Lens::kCellWidthPx; x += lanes()) visit(cell * Lens::kCellWidthPx + x);
}

/// Returns whether any of the row's rays lands.
bool cross_cells(const Shot& shot, int y, Edges edges) {
  const int row = y / Lens::kCellHeightPx;
  const Floats down = all(static_cast<double>(y % Lens::kCellHeightPx) / Lens::kCellHeightPx);
  for (int plane = 0; plane < Shot::kCornerPlanes; ++plane) {
    const Image<float>& corners = shot.corners[static_cast<std::size_t>(plane)];
    const float* const above = &corners.at(0, row);
    const float* const below = &corners.at(0, row + 1);
    for (int edge = 0; edge < edges.padded_count; edge += lanes()) {
      edges.set(
          plane, edge,
          blend(hn::LoadU(FloatTag(), above + edge), hn::LoadU(FloatTag(), below + edge), down));
    }
  }
  Floats nearest_per_m = all(0.0);
  for (int edge = 0; edge < edges.padded_count; edge += lanes()) {
    nearest_per_m = hn::Max(nearest_per_m, edges.get(Shot::kNearness, edge));
    edges.set(Shot::kNearness, edge, hn::Max(edges.get(Shot::kNearness, edge), all(kSkyPerM)));
  }
  return !hn::AllFalse(FloatTag(), hn::Gt(nearest_per_m, all(0.0)));
}

void find_kerbs(const LocalTerrain& terrain, Edges edges) {
  for (int edge = 0; edge < edges.padded_count; edge += lanes()) {
    const Floats depth_m = hn::Div(all(1.0), edges.get(Shot::kNearness, edge));
    const Floats per_fall =
        hn::Div(all(1.0), hn::Max(edges.get(Shot::kDescent, edge), all(kLeastDescent)));
    const auto beyond_m = [&](Floats at_m) HWY_ATTR {
      return terrain.kerbs.empty()
                 ? all(-KerbMap::kFarthestM)
                 : hn::IfThenElse(
                       hn::Lt(at_m, all(kRoadsWithinM)),
                       beyond_kerb_m(
                           terrain,
                           along(each(terrain.window_x_m), edges.get(Shot::kEast, edge), at_m),
                           along(each(terrain.window_y_m), edges.get(Shot::kNorth, edge), at_m)),
                       all(KerbMap::kFarthestM));
    };
    const Floats top_m = beyond_m(depth_m);
    const Floats fall_m =
        terrain.kerbs.empty()
            ? all(0.0)
            : along(all(Terrain::kKerbM), all(Terrain::kCrownSlope), hn::Min(top_m, all(0.0)));
    const Floats road_m = along(depth_m, per_fall, fall_m);
    edges.set(Edges::kTopBeyond, edge, top_m);
    edges.set(Edges::kGutterBeyond, edge, beyond_m(road_m));
    edges.set(Edges::kRoadNearness, edge, hn::Div(all(1.0), road_m));
  }
}

/// Gives the pixels the ground's colours, and returns one over their depths.
HWY_INLINE Floats pave(Edges edges, int cell, int x, Row row) {
  const Floats top_m = edges.between(Edges::kTopBeyond, cell, x);
  const auto is_road = hn::Lt(top_m, all(0.0));
  const auto is_face = hn::Gt(edges.between(Edges::kGutterBeyond, cell, x), all(0.0));
  const auto is_sidewalk = hn::Lt(top_m, all(Terrain::kSidewalkM));
#pragma GCC unroll 3
  for (int channel = 0; channel < 3; ++channel) {
    const Floats road =
        hn::IfThenElse(is_face, all(part(kKerbFace, channel)), all(part(kAsphalt, channel)));
    const Floats verge =
        hn::IfThenElse(is_sidewalk, all(part(kSidewalk, channel)), all(part(kGrass, channel)));
    row.set(Row::kRed + channel, x, hn::IfThenElse(is_road, road, verge));
  }
  return hn::IfThenElse(hn::AndNot(is_face, is_road), edges.between(Edges::kRoadNearness, cell, x),
                        edges.between(Shot::kNearness, cell, x));
}

/// The same for a whole cell of one colour, which most are.
HWY_INLINE void pave_evenly(Edges edges, int cell, Vec3 colour, int nearness, Row row) {
  for_each_vector_of(cell, [&](int x) HWY_ATTR {
#pragma GCC unroll 3
    for (int channel = 0; channel < 3; ++channel)
      row.set(Row::kRed + channel, x, all(part(colour, channel)));
    row.set(Row::kDepth, x, hn::Div(all(1.0), edges.between(nearness, cell, x)));
  });
}

HWY_NOINLINE void meet_ground(Edges edges, Row row) {
  for (int cell = 0; cell * Lens::kCellWidthPx < row.width; ++cell) {
    const float* const tops_m = edges.at(Edges::kTopBeyond, cell);
    const float* const gutters_m = edges.at(Edges::kGutterBeyond, cell);
    if (std::max({tops_m[0], tops_m[1], gutters_m[0], gutters_m[1]}) < 0.0F) {
      pave_evenly(edges, cell, kAsphalt, Edges::kRoadNearness, row);
    } else if (std::min(tops_m[0], tops_m[1]) > static_cast<float>(Terrain::kSidewalkM)) {
      pave_evenly(edges, cell, kGrass, Shot::kNearness, row);
    } else {
      for_each_vector_of(cell, [&](int x) HWY_ATTR {
        row.set(Row::kDepth, x, hn::Div(all(1.0), pave(edges, cell, x, row)));
      });
    }
    for_each_vector_of(cell, [&](int x) HWY_ATTR {
      row.set(
          Row::kGrains, x,
          hn::Min(hn::Mul(all(kGrainWithinM), edges.between(Shot::kNearness, cell, x)), all(1.0)));
#pragma GCC unroll 3
      for (int axis = 0; axis < 3; ++axis)
        row.set(Row::kEast + axis, x,
                hn::Mul(edges.between(Shot::kEast + axis, cell, x), row.get(Row::kDepth, x)));
    });
  }
}

HWY_INLINE Floats on_grains(Floats grains, float light) {
  return along(each(light), grains, all(kGrain * light));
}

/// `Row::kGrains` comes with how plainly they show.
HWY_NOINLINE void roughen_ground(std::array<float, 2> texture_m, float daylight, Row row) {
  constexpr std::uint32_t kWithinBlotch = (kGrainsPerBlotch - 1) * 0x10001U;
  for (int x = 0; x < row.width; x += lanes()) {
    const Words grain =
        square_of(hn::Add(each(texture_m[0]), row.get(Row::kEast, x)),
                  hn::Add(each(texture_m[1]), row.get(Row::kNorth, x)), kGrainsPerM);
    const Words blotch = hn::Or(grain, hn::Set(WordTag(), kWithinBlotch));
    const Floats grains = along(hn::Mul(noise(blotch), all(kBlotch / kGrain)), noise(grain),
                                row.get(Row::kGrains, x));
    row.set(Row::kGrains, x, grains);
    row.set(Row::kLight, x, on_grains(grains, daylight));
  }
}

/// The haze hides whatever the other planes hold.
void clear_to_sky(Row row) {
  for (int x = 0; x < row.width; x += lanes()) row.set(Row::kDepth, x, all(1.0 / kSkyPerM));
}

/// Calls `draw` for each vector of this row that each item may show in.
template <typename Item, typename Draw>
HWY_NOINLINE void draw_all(const std::vector<const Item*>& items, const Row row, Draw draw) {
  // Whole cells, so that the same pixels are tried however long a vector is.
  constexpr int kCell = Lens::kCellWidthPx;
  for (const Item* shared : items) {
    if (row.y < shared->pixels.first_y || row.y >= shared->pixels.end_y) continue;
    // The compiler knows that a store to the row cannot change a copy.
    const Item item = *shared;
    const int end_x = (item.pixels.end_x + kCell - 1) / kCell * kCell;
    for (int x = item.pixels.first_x / kCell * kCell; x < end_x; x += lanes()) draw(item, x, row);
  }
}

HWY_INLINE void lay(const Shot::Patch& patch, int x, Row row) {
  const Floats east_m = hn::Sub(row.get(Row::kEast, x), each(patch.centre_m[0]));
  const Floats north_m = hn::Sub(row.get(Row::kNorth, x), each(patch.centre_m[1]));
  const Floats cosine = each(patch.direction[0]);
  const Floats sine = each(patch.direction[1]);
  const Floats inside_m = hn::Sub(
      each(patch.half_width_m), hn::Abs(hn::Sub(hn::Mul(north_m, cosine), hn::Mul(east_m, sine))));
  const auto is_abreast =
      hn::Lt(hn::Abs(along(hn::Mul(east_m, cosine), north_m, sine)), each(patch.half_length_m));
  const double most = std::min(2.0F * patch.half_width_m * patch.sharpness_per_m, 1.0F);
  const Floats covered = clamped(along(all(0.5), inside_m, each(patch.sharpness_per_m)), 0.0, most);
  const Floats unworn =
      clamped(along(each(1.0F - patch.wear), row.get(Row::kGrains, x), each(patch.wear)), 0.0, 1.0);
  const Floats share = hn::IfThenElseZero(is_abreast, hn::Mul(covered, unworn));
#pragma GCC unroll 3
  for (int channel = 0; channel < 3; ++channel) {
    row.set(Row::kRed + channel, x,
            blend(row.get(Row::kRed + channel, x), part(patch.colour, channel), share));
  }
}

HWY_INLINE void cast(const Shot::Shadow& shadow, float skylight, int x, Row row) {
  Floats enters_m = all(0.0);
  Floats leaves_m = all(kVisibilityM);
#pragma GCC unroll 3
  for (std::size_t axis = 0; axis < shadow.slopes.size(); ++axis) {
    Floats middle_m = each(shadow.middles_m[axis]);
#pragma GCC unroll 3
    for (int i = 0; i < 3; ++i)
      middle_m = along(middle_m, part(shadow.slopes[axis], i), row.get(Row::kEast + i, x));
    enters_m = hn::Max(enters_m, hn::Sub(middle_m, each(shadow.halves_m[axis])));
    leaves_m = hn::Min(leaves_m, hn::Add(middle_m, each(shadow.halves_m[axis])));
  }
  row.set(Row::kLight, x,
          hn::IfThenElse(hn::Lt(enters_m, leaves_m), on_grains(row.get(Row::kGrains, x), skylight),
                         row.get(Row::kLight, x)));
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

/// Finds what the haze adds and what it lets through.
HWY_NOINLINE void expose(Edges edges, const Row row) {
  for (int cell = 0; cell * Lens::kCellWidthPx < row.width; ++cell) {
    for_each_vector_of(cell, [&](int x) HWY_ATTR {
      const Floats gain = hn::Mul(edges.between(Shot::kGain, cell, x), all(square(kWhiteLevel)));
      const Floats haze = hn::Mul(
          hn::Min(hn::Mul(row.get(Row::kDepth, x), all(1.0 / kVisibilityM)), all(1.0)), gain);
      row.set(Row::kHaze, x, haze);
      row.set(Row::kBlueHaze, x,
              hn::Mul(clamped(edges.between(Shot::kUp, cell, x), 0.0, kZenithRise), haze));
      row.set(Row::kClearLight, x,
              hn::Mul(hn::Max(row.get(Row::kLight, x), all(0.0)), hn::Sub(gain, haze)));
    });
  }
}

/// The sensor's noise, plus `kRounder`. Drawing it for every pixel would take as long as developing
/// does, so each row takes a run from a random place in a strip that is new for each picture.
class NoiseStrip {
 public:
  NoiseStrip(std::uint64_t seed, int width)
      : rng_(seed), levels_(kStarts + static_cast<std::size_t>(width)) {
    const Words key = hn::Set(WordTag(), static_cast<std::uint32_t>(rng_.next()));
    for (int x = 0; x < static_cast<int>(levels_.size()); x += lanes()) {
      const Words place = hn::BitCast(WordTag(), rounded(hn::Add(all(x), in_cell(0))));
      hn::StoreU(along(all(kRounder), noise(hn::Xor(place, key)), all(kNoiseLevels)), FloatTag(),
                 &levels_[static_cast<std::size_t>(x)]);
    }
  }

  const float* next_row() { return &levels_[rng_.index(kStarts)]; }

 private:
  static constexpr std::size_t kStarts = 4096;

  Rng rng_;
  std::vector<float> levels_;
};

/// Turns light into levels, with red in the lowest byte of each word.
HWY_NOINLINE void develop(const Row row, const float* noises, std::int32_t* words) {
  for (int x = 0; x < row.width; x += lanes()) {
    const auto level = [&](int channel) HWY_ATTR {
      const double bluer = (part(kZenith, channel) - part(kHaze, channel)) / kZenithRise;
      const Floats sky = along(hn::Mul(all(part(kHaze, channel)), row.get(Row::kHaze, x)),
                               all(bluer), row.get(Row::kBlueHaze, x));
      const Floats light =
          along(sky, row.get(Row::kRed + channel, x), row.get(Row::kClearLight, x));
      return bits_of(clamped(hn::Add(hn::Sqrt(light), hn::LoadU(FloatTag(), noises + x)), kRounder,
                             kRounder + kWhiteLevel));
    };
    const auto red = hn::And(level(0), hn::Set(WholeTag(), UINT8_MAX));
    hn::Store(hn::Or(hn::Or(red, hn::ShiftLeft<8>(level(1))), hn::ShiftLeft<16>(level(2))),
              WholeTag(), words + x);
  }
}

/// Drops the fourth byte of each word.
void pack(const std::int32_t* words, std::span<Rgb> pixels) {
  auto* const bytes = reinterpret_cast<std::uint8_t*>(pixels.data());
  std::size_t x = 0;
#if HWY_TARGET != HWY_SCALAR
  const hn::Full128<std::uint8_t> sixteen;
  static constexpr std::array<std::uint8_t, 16> kDropFourth{0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14};
  const auto order = hn::LoadU(sixteen, kDropFourth.data());
  // A store writes past its four pixels, so the last few are left for the plain loop.
#pragma GCC unroll 4
  for (; sizeof(Rgb) * x + kDropFourth.size() <= pixels.size_bytes(); x += 4) {
    const auto four = hn::BitCast(sixteen, hn::Load(hn::Full128<std::int32_t>(), words + x));
    hn::StoreU(hn::TableLookupBytes(four, order), sixteen, bytes + sizeof(Rgb) * x);
  }
#endif
  for (; x < pixels.size(); ++x) std::memcpy(bytes + sizeof(Rgb) * x, words + x, sizeof(Rgb));
}

/// The items that may show in the rows from `first_y` up to `end_y`.
template <typename Item>
void choose(const std::vector<Item>& items, int first_y, int end_y,
            std::vector<const Item*>& chosen) {
  chosen.clear();
  for (const Item& item : items) {
    if (item.pixels.first_y < end_y && item.pixels.end_y > first_y) chosen.push_back(&item);
  }
}

/// What may show in a few rows.
struct Band {
  static constexpr int kRows = 8;

  void begin_at(const Shot& shot, int y) {
    choose(shot.patches, y, y + kRows, patches);
    choose(shot.shadows, y, y + kRows, shadows);
    choose(shot.blocks, y, y + kRows, blocks);
  }

  std::vector<const Shot::Patch*> patches;
  std::vector<const Shot::Shadow*> shadows;
  std::vector<const Shot::Block*> blocks;
};

void shade_row(const LocalTerrain& terrain, const Shot& shot, const Band& band, Edges edges,
               Row row) {
  if (cross_cells(shot, row.y, edges)) {
    find_kerbs(terrain, edges);
    meet_ground(edges, row);
    roughen_ground(shot.texture_m, shot.sunlight + shot.skylight, row);
    draw_all(band.patches, row,
             [](const Shot::Patch& patch, int x, Row in) HWY_ATTR { lay(patch, x, in); });
    draw_all(band.shadows, row,
             [skylight = shot.skylight](const Shot::Shadow& shadow, int x, Row in)
                 HWY_ATTR { cast(shadow, skylight, x, in); });
  } else {
    clear_to_sky(row);
  }
  draw_all(band.blocks, row,
           [](const Shot::Block& block, int x, Row in) HWY_ATTR { meet(block, x, in); });
}

template <typename Value>
auto aligned_zeros(int count) {
  auto values = hwy::AllocateAligned<Value>(static_cast<std::size_t>(count));
  std::fill_n(values.get(), count, Value{});
  return values;
}

void shade_rows(const Lens& lens, const LocalTerrain& terrain, const Shot& shot,
                ColourImage& picture) {
  const int width = lens.lefts().width();
  const int edge_count = shot.corners.front().width();
  const auto of_row = aligned_zeros<float>(Row::kPlanes * width);
  const auto of_edges = aligned_zeros<float>(Edges::kPlanes * edge_count);
  const auto words = aligned_zeros<std::int32_t>(width);
  const Edges edges{of_edges.get(), edge_count};
  Band band;
  NoiseStrip strip(shot.noise_seed, width);
  for (int y = 0; y < lens.height_px(); ++y) {
    if (y % Band::kRows == 0) band.begin_at(shot, y);
    const Row row{of_row.get(), &lens.lefts().at(0, y), &lens.ups().at(0, y), width, y};
    shade_row(terrain, shot, band, edges, row);
    expose(edges, row);
    develop(row, strip.next_row(), words.get());
    pack(words.get(), picture.row(y));
  }
}

}  // namespace
}  // namespace fourway::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fourway::sim {

HWY_EXPORT(shade_rows);

ColourImage shade(const Lens& lens, const LocalTerrain& terrain, const Shot& shot) {
  static_assert(sizeof(Rgb) == 3, "pixels are stored as bytes");
  const std::size_t count =
      static_cast<std::size_t>(lens.width_px()) * static_cast<std::size_t>(lens.height_px());
  ColourImage picture(lens.width_px(), lens.height_px(), std::vector<Rgb>(count, Rgb{}));
  HWY_DYNAMIC_DISPATCH(shade_rows)(lens, terrain, shot, picture);
  return picture;
}

}  // namespace fourway::sim
#endif
