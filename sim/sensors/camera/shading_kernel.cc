#include "sim/sensors/camera/shading_kernel.h"

#include <cstring>

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/sensors/camera/shading_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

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

/// The ground's grain and blotches: cells to a metre, and how much each varies its brightness.
constexpr double kGrainsPerM = 32.0;
constexpr double kGrain = 0.3;
constexpr double kBlotchesPerM = 4.0;
constexpr double kBlotch = 0.1;
/// Further off a pixel holds many grains, and they even out.
constexpr double kGrainWithinM = 7.0;
constexpr double kSpotsPerM = 8.0;
constexpr double kWindowsPerM = 1.0 / 3.0;
constexpr double kWindowHalfFraction = 0.2;
constexpr double kWindowShade = 0.25;

/// The fraction of the light that is lost at a tangent of 1 from the axis.
constexpr double kVignetting = 0.25;
constexpr double kWhiteLevel = 255.0;
constexpr double kNoiseLevels = 6.0;

/// What one row of pixels has met so far.
struct Row {
  explicit Row(std::size_t width) : values_(kPlanes * width), width_(width) {}

  enum Plane : std::uint8_t {
    kDepth,
    kEast,
    kNorth,
    kUp,
    kGrains,
    kSun,
    kRed,
    kGreen,
    kBlue,
    kPlanes
  };
  float* at(int plane, int x) {
    return &values_[static_cast<std::size_t>(plane) * width_ + static_cast<std::size_t>(x)];
  }
  HWY_INLINE Floats get(int plane, int x) { return hn::LoadU(FloatTag(), at(plane, x)); }
  HWY_INLINE void set(int plane, int x, Floats values) {
    hn::StoreU(values, FloatTag(), at(plane, x));
  }
  void clear_to_sky() {
    std::fill_n(at(kDepth, 0), width_, static_cast<float>(kVisibilityM));
    std::fill_n(at(kRed, 0), 3 * width_, 0.0F);
  }

  int y = 0;

 private:
  std::vector<float> values_;
  std::size_t width_;
};

HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(FloatTag())); }
HWY_INLINE Floats each(float value) { return hn::Set(FloatTag(), value); }
HWY_INLINE Floats load(const Image<float>& table, int x, int y) {
  return hn::LoadU(FloatTag(), &table.at(x, y));
}
/// How far each pixel is into its cell. Highway's own counting goes through memory, and stalls.
HWY_INLINE Floats in_cell(int x) {
  static constexpr std::array<float, Lens::kCellWidthPx> kCounts{0, 1, 2,  3,  4,  5,  6,  7,
                                                                 8, 9, 10, 11, 12, 13, 14, 15};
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
HWY_INLINE Floats ray_along(const Shot& shot, std::size_t axis, Floats left, Floats up) {
  return ray_along(Floats3{shot.axes[0][axis], shot.axes[1][axis], shot.axes[2][axis]}, left, up);
}

/// Evenly spread from -0.5 to 0.5.
HWY_INLINE Floats noise(Words key) {
  const WordTag d;
  Words bits = hn::Mul(key, hn::Set(d, 0x9E3779B1U));
  bits = hn::Mul(hn::Xor(bits, hn::ShiftRight<15>(bits)), hn::Set(d, 0x85EBCA77U));
  return hn::Mul(hn::ConvertTo(FloatTag(), hn::ShiftRight<16>(hn::BitCast(WholeTag(), bits))),
                 all(1.0 / 65536.0));
}
/// The number of the cell that holds a place. It repeats with the texture.
HWY_INLINE Words cell_of(Floats place_m, double cells_per_m) {
  const auto whole = hn::ConvertTo(WholeTag(), hn::Floor(hn::Mul(place_m, all(cells_per_m))));
  return hn::And(hn::BitCast(WordTag(), whole),
                 hn::Set(WordTag(), static_cast<std::uint32_t>(kTexturePeriodM * cells_per_m) - 1));
}
HWY_INLINE Floats texture(Floats x_m, Floats y_m, double cells_per_m) {
  return noise(hn::Or(hn::ShiftLeft<16>(cell_of(x_m, cells_per_m)), cell_of(y_m, cells_per_m)));
}

/// The ground where one row of pixels crosses the edges of the lens's cells. Between those, one
/// over the depth and the distance to the kerb change evenly, as they do on any plane.
struct Edges {
  explicit Edges(const Lens& lens)
      : count(lens.corner_rays().width()), planes(static_cast<std::size_t>(count) + kMostLanes) {}

  /// They are kept in the planes of a row. A ray is first followed to the height of the kerbs'
  /// tops, and then on to the road.
  enum Plane : std::uint8_t {
    kNearness,
    kDescent,
    kEast,
    kNorth,
    kRoadNearness,
    kTopBeyond,
    kGutterBeyond
  };

  HWY_INLINE Floats between(Plane plane, int x) {
    const float* ends = planes.at(plane, x / Lens::kCellWidthPx);
    return along(each(ends[0]), each((ends[1] - ends[0]) / Lens::kCellWidthPx), in_cell(x));
  }

  int count;
  Row planes;
};

/// Returns whether any of the row's rays lands.
bool cross_cells(const Lens& lens, const Shot& shot, int y, Edges& edges) {
  const int row = y / Lens::kCellHeightPx;
  const double down = static_cast<double>(y % Lens::kCellHeightPx) / Lens::kCellHeightPx;
  bool has_ground = false;
  for (int x = 0; x < edges.count; ++x) {
    const auto set = [&](Edges::Plane plane, double value) {
      *edges.planes.at(plane, x) = static_cast<float>(value);
    };
    const Shot::Landing above = shot.landings.at(x, row);
    const Shot::Landing below = shot.landings.at(x, row + 1);
    const Vec3 ray =
        lens.corner_rays().at(x, row) * (1.0 - down) + lens.corner_rays().at(x, row + 1) * down;
    set(Edges::kNearness,
        std::max(mix(above.nearness_per_m, below.nearness_per_m, down), kSkyPerM));
    set(Edges::kDescent, std::max(mix(above.descent, below.descent, down), kLeastDescent));
    set(Edges::kEast, dot(ray, Vec3{shot.axes[0][0], shot.axes[1][0], shot.axes[2][0]}));
    set(Edges::kNorth, dot(ray, Vec3{shot.axes[0][1], shot.axes[1][1], shot.axes[2][1]}));
    has_ground = has_ground || above.nearness_per_m + below.nearness_per_m > 0.0F;
  }
  return has_ground;
}

void find_kerbs(const LocalTerrain& terrain, Edges& edges) {
  Row& planes = edges.planes;
  for (int x = 0; x < edges.count; x += lanes()) {
    const Floats depth_m =
        hn::Div(all(1.0), hn::Max(planes.get(Edges::kNearness, x), all(kSkyPerM)));
    const Floats per_fall =
        hn::Div(all(1.0), hn::Max(planes.get(Edges::kDescent, x), all(kLeastDescent)));
    const auto beyond_m = [&](Floats at_m) HWY_ATTR {
      return terrain.kerbs.empty()
                 ? all(-KerbMap::kFarthestM)
                 : hn::IfThenElse(
                       hn::Lt(at_m, all(kRoadsWithinM)),
                       beyond_kerb_m(
                           terrain,
                           along(each(terrain.window_x_m), planes.get(Edges::kEast, x), at_m),
                           along(each(terrain.window_y_m), planes.get(Edges::kNorth, x), at_m)),
                       all(KerbMap::kFarthestM));
    };
    const Floats top_m = beyond_m(depth_m);
    const Floats fall_m =
        terrain.kerbs.empty()
            ? all(0.0)
            : along(all(Terrain::kKerbM), all(Terrain::kCrownSlope), hn::Min(top_m, all(0.0)));
    const Floats road_m = along(depth_m, per_fall, fall_m);
    planes.set(Edges::kTopBeyond, x, top_m);
    planes.set(Edges::kGutterBeyond, x, beyond_m(road_m));
    planes.set(Edges::kRoadNearness, x, hn::Div(all(1.0), road_m));
  }
}

/// Gives the pixels the ground's colours, and returns one over their depths.
HWY_INLINE Floats pave(Edges& edges, int x, Row& row) {
  const Floats top_m = edges.between(Edges::kTopBeyond, x);
  const auto is_road = hn::Lt(top_m, all(0.0));
  const auto is_face = hn::Gt(edges.between(Edges::kGutterBeyond, x), all(0.0));
  const auto is_sidewalk = hn::Lt(top_m, all(Terrain::kSidewalkM));
#pragma GCC unroll 3
  for (int channel = 0; channel < 3; ++channel) {
    const Floats road =
        hn::IfThenElse(is_face, all(part(kKerbFace, channel)), all(part(kAsphalt, channel)));
    const Floats verge =
        hn::IfThenElse(is_sidewalk, all(part(kSidewalk, channel)), all(part(kGrass, channel)));
    row.set(Row::kRed + channel, x, hn::IfThenElse(is_road, road, verge));
  }
  return hn::IfThenElse(hn::AndNot(is_face, is_road), edges.between(Edges::kRoadNearness, x),
                        edges.between(Edges::kNearness, x));
}

HWY_NOINLINE void meet_ground(const Lens& lens, const Shot& shot, Edges& edges, Row& row) {
  const int width = lens.lefts().width();
  for (int x = 0; x < width; x += lanes()) {
    const Floats nearness_per_m = pave(edges, x, row);
    const Floats depth_m = hn::Div(all(1.0), nearness_per_m);
    row.set(Row::kGrains, x, hn::Min(hn::Mul(all(kGrainWithinM), nearness_per_m), all(1.0)));
    const Floats left = load(lens.lefts(), x, row.y);
    const Floats up = load(lens.ups(), x, row.y);
    row.set(Row::kDepth, x, depth_m);
    row.set(Row::kSun, x, each(shot.sunlight));
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis)
      row.set(Row::kEast + axis, x,
              hn::Mul(ray_along(shot, static_cast<std::size_t>(axis), left, up), depth_m));
  }
  // A loop of its own, because one long chain of steps would leave the CPU waiting.
  for (int x = 0; x < width; x += lanes()) {
    const Floats x_m = hn::Add(each(shot.texture_m[0]), row.get(Row::kEast, x));
    const Floats y_m = hn::Add(each(shot.texture_m[1]), row.get(Row::kNorth, x));
    const Floats plainness = row.get(Row::kGrains, x);
    row.set(Row::kGrains, x,
            along(hn::Mul(texture(x_m, y_m, kBlotchesPerM), all(kBlotch / kGrain)),
                  texture(x_m, y_m, kGrainsPerM), plainness));
  }
}

/// Calls `draw` for each vector of this row that each item may show in.
template <typename Item, typename Draw>
HWY_NOINLINE void draw_all(const std::vector<const Item*>& items, const Row& row, Draw draw) {
  // Whole cells, so that the same pixels are tried however long a vector is.
  constexpr int kCell = Lens::kCellWidthPx;
  for (const Item* shared : items) {
    if (row.y < shared->pixels.first_y || row.y >= shared->pixels.end_y) continue;
    // The compiler knows that a store to the row cannot change a copy.
    const Item item = *shared;
    const int end_x = (item.pixels.end_x + kCell - 1) / kCell * kCell;
    for (int x = item.pixels.first_x / kCell * kCell; x < end_x; x += lanes()) draw(item, x);
  }
}

HWY_INLINE void lay(const Shot::Patch& patch, int x, Row& row) {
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

HWY_INLINE void cast(const Shot::Shadow& shadow, int x, Row& row) {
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
  row.set(Row::kSun, x, hn::IfThenZeroElse(hn::Lt(enters_m, leaves_m), row.get(Row::kSun, x)));
}

HWY_NOINLINE void light_ground(const Lens& lens, const Shot& shot, Row& row) {
  for (int x = 0; x < lens.lefts().width(); x += lanes()) {
    const Floats light = hn::Mul(hn::Add(row.get(Row::kSun, x), each(shot.skylight)),
                                 along(all(1.0), row.get(Row::kGrains, x), all(kGrain)));
#pragma GCC unroll 3
    for (int plane = Row::kRed; plane <= Row::kBlue; ++plane)
      row.set(plane, x, hn::Mul(row.get(plane, x), light));
  }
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
      along(all(1.0), texture(across_m, up_m, kSpotsPerM), each(block.roughness));
  if (!block.has_windows) return spotted;
  const Floats from_pane = hn::Max(hn::Abs(from_whole(hn::Mul(across_m, all(kWindowsPerM)))),
                                   hn::Abs(from_whole(hn::Mul(up_m, all(kWindowsPerM)))));
  return hn::IfThenElse(hn::Lt(from_pane, all(kWindowHalfFraction)), all(kWindowShade), spotted);
}

HWY_INLINE void meet(const Lens& lens, const Shot::Block& block, int x, Row& row) {
  const Floats left = load(lens.lefts(), x, row.y);
  const Floats up = load(lens.ups(), x, row.y);
  const Floats lengthwise = ray_along(block.axes[0], left, up);
  const Floats sideways = ray_along(block.axes[1], left, up);
  const Floats upwards = ray_along(block.axes[2], left, up);
  Floats leaves_m = row.get(Row::kDepth, x);
  const Floats end_m = enter(block, 0, lengthwise, leaves_m);
  const Floats side_m = enter(block, 1, sideways, leaves_m);
  const Floats lid_m = enter(block, 2, upwards, leaves_m);
  const Floats depth_m = hn::Max(hn::Max(end_m, side_m), lid_m);
  const auto is_hit = hn::And(hn::Lt(depth_m, leaves_m), hn::Gt(depth_m, all(0.0)));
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
  row.set(Row::kDepth, x, hn::IfThenElse(is_hit, depth_m, row.get(Row::kDepth, x)));
#pragma GCC unroll 3
  for (int channel = 0; channel < 3; ++channel) {
    row.set(Row::kRed + channel, x,
            hn::IfThenElse(is_hit, hn::Mul(part(block.colour, channel), light),
                           row.get(Row::kRed + channel, x)));
  }
}

/// Turns the row's light into levels, each in place of its colour.
HWY_NOINLINE void develop(const Lens& lens, const Shot& shot, Row& row) {
  for (int x = 0; x < lens.lefts().width(); x += lanes()) {
    const Floats left = load(lens.lefts(), x, row.y);
    const Floats up = load(lens.ups(), x, row.y);
    const Floats blueness =
        clamped(hn::Mul(ray_along(shot, 2, left, up), all(1.0 / kZenithRise)), 0.0, 1.0);
    const Floats haze =
        hn::Min(hn::Mul(row.get(Row::kDepth, x), all(1.0 / kVisibilityM)), all(1.0));
    const Floats gain = hn::Mul(
        hn::Max(along(all(1.0), along(hn::Mul(left, left), up, up), all(-kVignetting)), all(0.0)),
        all(shot.gain * square(kWhiteLevel)));
    const Words place =
        hn::BitCast(WordTag(), hn::Add(hn::Set(WholeTag(), row.y * lens.lefts().width() + x),
                                       hn::ConvertTo(WholeTag(), in_cell(0))));
    const Floats grain =
        hn::Mul(noise(hn::Xor(place, hn::Set(WordTag(), shot.noise_seed))), all(kNoiseLevels));
#pragma GCC unroll 3
    for (int channel = 0; channel < 3; ++channel) {
      const Floats sky = blend(all(part(kHaze, channel)), all(part(kZenith, channel)), blueness);
      const Floats light = hn::Mul(blend(row.get(Row::kRed + channel, x), sky, haze), gain);
      row.set(Row::kRed + channel, x, hn::Add(hn::Sqrt(hn::Max(light, all(0.0))), grain));
    }
  }
}

/// `bytes` has room for the row's pixels, and a vector to spare.
HWY_NOINLINE void pack(int width, Row& row, std::uint8_t* bytes) {
  constexpr std::ptrdiff_t kStep = sizeof(Rgb);
  for (int x = 0; x < width; x += lanes()) {
    const auto level = [&](int plane) HWY_ATTR {
      return hn::ConvertTo(WholeTag(), clamped(row.get(plane, x), 0.0, kWhiteLevel));
    };
    const auto words = hn::Or(hn::Or(level(Row::kRed), hn::ShiftLeft<8>(level(Row::kGreen))),
                              hn::ShiftLeft<16>(level(Row::kBlue)));
    row.set(Row::kRed, x, hn::BitCast(FloatTag(), words));
  }
#if HWY_TARGET == HWY_SCALAR
  for (int x = 0; x < width; ++x) std::memcpy(bytes + kStep * x, row.at(Row::kRed, x), kStep);
#else
  const hn::Full128<std::uint8_t> sixteen;
  static constexpr std::array<std::uint8_t, 16> kDropFourth{0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14};
  for (int x = 0; x < width; x += 4) {
    const auto words = hn::BitCast(sixteen, hn::LoadU(hn::Full128<float>(), row.at(Row::kRed, x)));
    hn::StoreU(hn::TableLookupBytes(words, hn::LoadU(sixteen, kDropFourth.data())), sixteen,
               bytes + kStep * x);
  }
#endif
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

void shade_rows(const Lens& lens, const LocalTerrain& terrain, const Shot& shot,
                std::vector<Rgb>& pixels) {
  constexpr int kBandRows = 8;
  Row row(static_cast<std::size_t>(lens.lefts().width()));
  Edges edges(lens);
  std::vector<Rgb> padded(static_cast<std::size_t>(lens.lefts().width()) + kMostLanes);
  std::vector<const Shot::Patch*> patches;
  std::vector<const Shot::Shadow*> shadows;
  std::vector<const Shot::Block*> blocks;
  for (; row.y < lens.height_px(); ++row.y) {
    if (row.y % kBandRows == 0) {
      choose(shot.patches, row.y, row.y + kBandRows, patches);
      choose(shot.shadows, row.y, row.y + kBandRows, shadows);
      choose(shot.blocks, row.y, row.y + kBandRows, blocks);
    }
    if (cross_cells(lens, shot, row.y, edges)) {
      find_kerbs(terrain, edges);
      meet_ground(lens, shot, edges, row);
      draw_all(patches, row, [&](const Shot::Patch& patch, int x) HWY_ATTR { lay(patch, x, row); });
      draw_all(shadows, row,
               [&](const Shot::Shadow& shadow, int x) HWY_ATTR { cast(shadow, x, row); });
      light_ground(lens, shot, row);
    } else {
      row.clear_to_sky();
    }
    draw_all(blocks, row,
             [&](const Shot::Block& block, int x) HWY_ATTR { meet(lens, block, x, row); });
    develop(lens, shot, row);
    pack(lens.lefts().width(), row, reinterpret_cast<std::uint8_t*>(padded.data()));
    pixels.insert(pixels.end(), padded.begin(), padded.begin() + lens.width_px());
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
  std::vector<Rgb> pixels;
  pixels.reserve(static_cast<std::size_t>(lens.width_px()) *
                 static_cast<std::size_t>(lens.height_px()));
  HWY_DYNAMIC_DISPATCH(shade_rows)(lens, terrain, shot, pixels);
  return {lens.width_px(), lens.height_px(), std::move(pixels)};
}

}  // namespace fourway::sim
#endif
