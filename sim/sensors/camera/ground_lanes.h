// Vector code for the ground in a row of pixels, with its paint and shadows. Highway compiles it
// once for each instruction set, which is why it has this guard.
#if defined(FOURWAY_GROUND_LANES_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FOURWAY_GROUND_LANES_H
#undef FOURWAY_GROUND_LANES_H
#else
#define FOURWAY_GROUND_LANES_H
#endif

#include "sim/sensors/camera/row_lanes.h"

HWY_BEFORE_NAMESPACE();
namespace fourway::sim::HWY_NAMESPACE {

inline constexpr Vec3 kAsphalt{0.115, 0.115, 0.12};
inline constexpr Vec3 kKerbFace{0.17, 0.165, 0.155};
inline constexpr Vec3 kSidewalk{0.3, 0.29, 0.27};
inline constexpr Vec3 kGrass{0.11, 0.17, 0.05};
/// The kerbs are not known further off.
inline constexpr double kRoadsWithinM = 110.0;
/// One over a depth at which all is haze.
inline constexpr double kSkyPerM = 0.5 / kVisibilityM;
inline constexpr double kLeastDescent = 0.01;

/// The ground's grain and blotches: their sizes, and how much each varies its brightness.
inline constexpr double kGrainsPerM = 32.0;
inline constexpr double kGrain = 0.3;
inline constexpr std::uint32_t kGrainsPerBlotch = 8;
inline constexpr double kBlotch = 0.1;
/// Further off a pixel holds many grains, and they even out.
inline constexpr double kGrainWithinM = 7.0;

/// Returns whether any of the row's rays lands.
inline bool cross_cells(const Shot& shot, int y, Edges edges) {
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

inline void find_kerbs(const LocalTerrain& terrain, Edges edges) {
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

HWY_NOINLINE HWY_FLATTEN inline void meet_ground(Edges edges, Row row) {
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
HWY_NOINLINE inline void roughen_ground(std::array<float, 2> texture_m, float daylight, Row row) {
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
inline void clear_to_sky(Row row) {
  for (int x = 0; x < row.width; x += lanes()) row.set(Row::kDepth, x, all(1.0 / kSkyPerM));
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

}  // namespace fourway::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
