#include "sim/sensors/terrain_kernel.h"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/sensors/terrain_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "sim/sensors/solid.h"
#include "sim/sensors/terrain_lanes.h"

HWY_BEFORE_NAMESPACE();
namespace fourway::sim::HWY_NAMESPACE {
namespace {

using Row = RayBundle::Row;

/// The first stay within the range at which the ground returns a beam, and so find the nearest
/// hill.
constexpr int kNearSteps = 2;
constexpr int kNewtonSteps = 5;
constexpr double kLeastDescent = 0.015;
/// After a last step that is no longer, a ray is within centimetres of the ground's height.
constexpr double kLongestLastStepM = 3.0;
/// So many firings of one bank start from where the middle one's rays end.
constexpr std::size_t kNeighbours = 12;
constexpr double kVergeIntensity = 60.0;
/// A ray that comes down less steeply returns less, in proportion.
constexpr double kGrazingDescent = 0.065;

HWY_INLINE Floats load(const Row& row, std::size_t i) { return hn::LoadU(FloatTag(), &row[i]); }
HWY_INLINE void store(Floats values, Row& row, std::size_t i) {
  hn::StoreU(values, FloatTag(), &row[i]);
}
/// Each ray's last step towards the height of the kerbs' tops, and how fast it was coming down.
struct Approach {
  Row steps_m;
  Row descents;
};

HWY_INLINE void newton_step(const LocalTerrain& terrain, float farthest_m, RayBundle& rays,
                            Approach& approach) {
  for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(FloatTag())) {
    const Floats range_m = load(rays.ranges_m, i);
    const Floats rise = load(rays.directions[2], i);
    Floats clearance_m =
        along(hn::Set(FloatTag(), rays.origin_m[2] + terrain.datum_m), rise, range_m);
    Floats descent = hn::Neg(rise);
#pragma GCC unroll 3
    for (const LocalTerrain::Wave& wave : terrain.waves) {
      const float start = wave.turns_per_x * rays.origin_m[0] +
                          wave.turns_per_y * rays.origin_m[1] + wave.phase_turns;
      const Floats rate = along(hn::Mul(all(wave.turns_per_x), load(rays.directions[0], i)),
                                all(wave.turns_per_y), load(rays.directions[1], i));
      const Floats w = from_whole(along(all(start), rate, range_m));
      clearance_m = hn::Sub(clearance_m, hn::Mul(all(wave.scale_m), arc(w)));
      descent =
          along(descent, hn::Mul(all(wave.scale_m), rate), along(all(1.0), all(-4.0), hn::Abs(w)));
    }
    store(descent, approach.descents, i);
    const Floats step_m = hn::Div(clearance_m, hn::Max(descent, all(kLeastDescent / 2.0)));
    store(step_m, approach.steps_m, i);
    store(clamped(hn::Add(range_m, step_m), 0.0, farthest_m), rays.ranges_m, i);
  }
}

/// How far under the kerbs' tops a ray ends that passes them over the road. `top_m` and `gutter_m`
/// are its distances beyond the kerb at those two heights.
HWY_INLINE Floats depth_on_road_m(Floats top_m, Floats gutter_m) {
  const Floats growth = hn::Mul(hn::Sub(gutter_m, top_m), all(1.0 / Terrain::kKerbM));
  // It solves depth = kerb + crown (top + growth depth).
  const Floats road_m =
      hn::Div(along(all(Terrain::kKerbM), all(Terrain::kCrownSlope), top_m),
              hn::Max(along(all(1.0), all(-Terrain::kCrownSlope), growth), all(0.1)));
  const Floats face_m = hn::Div(hn::Neg(top_m), hn::Max(growth, all(1e-6)));
  return hn::Min(hn::Min(road_m, face_m), all(Terrain::kKerbM));
}

HWY_INLINE Floats depth_on_verge_m(Floats beyond_m, Floats x_m, Floats y_m) {
  const Floats waves = hn::Mul(arc(from_whole(hn::Mul(x_m, all(Terrain::kHollowsPerM.x)))),
                               arc(from_whole(hn::Mul(y_m, all(Terrain::kHollowsPerM.y)))));
  return hn::Mul(hn::Mul(all(Terrain::kHollowM), along(all(0.5), all(32.0), waves)),
                 clamped(hn::Sub(beyond_m, all(Terrain::kSidewalkM)), 0.0, 1.0));
}

HWY_INLINE void land(const LocalTerrain& terrain, GroundReach reach, const Approach& approach,
                     RayBundle& rays) {
  for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(FloatTag())) {
    const Floats descent = load(approach.descents, i);
    const Floats per_depth = hn::Div(all(1.0), hn::Max(descent, all(kLeastDescent)));
    Floats range_m = load(rays.ranges_m, i);
    Floats intensity = all(kTarmacIntensity);
    if (!terrain.kerbs.empty()) {
      const Floats east = load(rays.directions[0], i);
      const Floats north = load(rays.directions[1], i);
      const Floats x_m = along(all(rays.origin_m[0] + terrain.window_x_m), east, range_m);
      const Floats y_m = along(all(rays.origin_m[1] + terrain.window_y_m), north, range_m);
      const Floats further_m = hn::Mul(all(Terrain::kKerbM), per_depth);
      const Floats top_m = beyond_kerb_m(terrain, x_m, y_m);
      const Floats gutter_m =
          beyond_kerb_m(terrain, along(x_m, east, further_m), along(y_m, north, further_m));
      const auto is_road = hn::Lt(top_m, all(0.0));
      const Floats hollow_m = hn::Mul(depth_on_verge_m(top_m, x_m, y_m), per_depth);
      const Floats verge_m =
          depth_on_verge_m(top_m, along(x_m, east, hollow_m), along(y_m, north, hollow_m));
      range_m = along(range_m, per_depth,
                      hn::IfThenElse(is_road, depth_on_road_m(top_m, gutter_m), verge_m));
      intensity = hn::IfThenElse(is_road, intensity, all(kVergeIntensity));
    }
    const auto has_landed =
        hn::And(hn::Lt(hn::Abs(load(approach.steps_m, i)), all(kLongestLastStepM)),
                hn::Lt(range_m, all(reach.hides_m)));
    const auto returns = hn::And(hn::And(has_landed, hn::Gt(descent, all(kLeastDescent))),
                                 hn::Lt(range_m, all(reach.returns_m)));
    store(hn::IfThenElseZero(has_landed, range_m), rays.ranges_m, i);
    store(hn::IfThenElseZero(
              returns,
              hn::Mul(intensity, hn::Min(hn::Mul(descent, all(1.0 / kGrazingDescent)), all(1.0)))),
          rays.intensities, i);
  }
}

HWY_INLINE void solve(const LocalTerrain& terrain, GroundReach reach, RayBundle& rays,
                      Approach& approach) {
  rays.ranges_m.fill(0.0F);
  for (int step = 0; step < kNewtonSteps; ++step)
    newton_step(terrain, step < kNearSteps ? reach.returns_m : reach.hides_m, rays, approach);
}

void cast_bundles(const LocalTerrain& terrain, GroundReach reach, std::span<RayBundle> bundles) {
  Approach approach;
  for (RayBundle& rays : bundles) {
    solve(terrain, reach, rays, approach);
    land(terrain, reach, approach, rays);
  }
}

HWY_INLINE void aim(const FiringBank& bank, std::size_t firing, RayBundle& rays) {
  const FloatTag d;
  const hal::SpinningVectors& beams = bank.fan->directions;
  const Floats cosine = hn::Set(d, bank.firings->cosines[firing]);
  const Floats sine = hn::Set(d, bank.firings->sines[firing]);
  for (std::size_t axis = 0; axis < rays.directions.size(); ++axis) {
    rays.origin_m[axis] = bank.middle_m[axis] + bank.travel_m[axis] * bank.firings->times[firing];
    for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(d)) {
      const std::size_t laser = bank.first_laser + i;
      store(along(along(hn::LoadU(d, &beams.fixed[axis][laser]),
                        hn::LoadU(d, &beams.cosine[axis][laser]), cosine),
                  hn::LoadU(d, &beams.sine[axis][laser]), sine),
            rays.directions[axis], i);
    }
  }
  const float time = bank.firings->times[firing];
  for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(d)) {
    store(along(along(load(rays.directions[2], i), load(rays.directions[0], i),
                      hn::Set(d, bank.lift[0] * time)),
                load(rays.directions[1], i), hn::Set(d, bank.lift[1] * time)),
          rays.directions[2], i);
  }
}

HWY_INLINE void record(const FiringBank& bank, const RayBundle& rays, hal::VelodyneBlock& block) {
  const FloatTag d;
  const hn::RebindToSigned<FloatTag> whole;
  const hn::Rebind<std::uint16_t, FloatTag> words;
  const hn::Rebind<std::uint8_t, FloatTag> bytes;
  const Floats units_per_m = all(1.0 / bank.fan->range_unit_m);
  for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(d)) {
    const Floats range_m = load(rays.ranges_m, i);
    const Floats raw_m =
        hn::Sub(range_m, hn::LoadU(d, &bank.fan->range_corrections_m[bank.first_laser + i]));
    const Floats raw = hn::IfThenElse(
        hn::Gt(range_m, all(0.0)), clamped(along(all(0.5), raw_m, units_per_m), 0.0, kNothingYet),
        all(kNothingYet));
    hn::StoreU(hn::DemoteTo(words, hn::ConvertTo(whole, raw)), words, &block.ranges[i]);
    hn::StoreU(hn::DemoteTo(bytes, hn::ConvertTo(whole, load(rays.intensities, i))), bytes,
               &block.intensities[i]);
  }
}

/// The steps are separate loops because one long chain of them would leave the CPU waiting.
void cast_bank(const LocalTerrain& terrain, GroundReach reach, const FiringBank& bank,
               std::span<hal::VelodyneBlock> blocks) {
  std::array<RayBundle, kNeighbours> bundles;
  HWY_ALIGN std::array<Approach, kNeighbours> approaches;
  const Firings& firings = *bank.firings;
  for (std::size_t first = 0; first < firings.per_turn; first += kNeighbours) {
    const std::size_t count = std::min(kNeighbours, firings.per_turn - first);
    for (std::size_t i = 0; i < count; ++i) aim(bank, first + i, bundles[i]);
    solve(terrain, reach, bundles[count / 2], approaches[0]);
    const Row guesses_m = bundles[count / 2].ranges_m;
    for (std::size_t i = 0; i < count; ++i) {
      bundles[i].ranges_m = guesses_m;
      newton_step(terrain, reach.hides_m, bundles[i], approaches[i]);
    }
    for (std::size_t i = 0; i < count; ++i) land(terrain, reach, approaches[i], bundles[i]);
    for (std::size_t i = 0; i < count; ++i)
      record(bank, bundles[i], blocks[firings.blocks[first + i]]);
  }
}

}  // namespace
}  // namespace fourway::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fourway::sim {

HWY_EXPORT(cast_bundles);
HWY_EXPORT(cast_bank);

LocalTerrain::LocalTerrain(const Terrain& terrain, Vec3 middle, KerbMap::Window& window)
    : datum_m(static_cast<float>(middle.z - (terrain.kerbs() ? Terrain::kKerbM : 0.0))) {
  for (std::size_t i = 0; i < waves.size(); ++i) {
    const Hills::Wave& wave = terrain.hills().waves()[i];
    const double turns = wave.turns_at(middle.flat());
    waves[i] = {static_cast<float>(wave.turns_per_m.x), static_cast<float>(wave.turns_per_m.y),
                static_cast<float>(turns - std::floor(turns)), static_cast<float>(wave.scale_m)};
  }
  if (const std::optional<KerbMap>& map = terrain.kerbs()) {
    map->fill(middle.flat(), window);
    window_x_m = static_cast<float>(middle.x - window.corner.x);
    window_y_m = static_cast<float>(middle.y - window.corner.y);
    kerbs = window.words;
  }
}

void cast_on_terrain(const LocalTerrain& terrain, GroundReach reach, std::span<RayBundle> bundles) {
  HWY_DYNAMIC_DISPATCH(cast_bundles)(terrain, reach, bundles);
}

void cast_on_terrain(const LocalTerrain& terrain, GroundReach reach, const FiringBank& bank,
                     std::span<hal::VelodyneBlock> blocks) {
  HWY_DYNAMIC_DISPATCH(cast_bank)(terrain, reach, bank, blocks);
}

}  // namespace fourway::sim
#endif
