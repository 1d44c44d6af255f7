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

/// This many of the first Newton steps stay within the range at which the ground returns a beam,
/// and so find the nearest hill.
constexpr int kNearSteps = 2;
constexpr int kNewtonSteps = 5;
constexpr double kLeastDescent = 0.015;
/// After a last step that is no longer, a ray is within centimetres of the ground's height.
constexpr double kLongestLastStepM = 3.0;
/// After one this short, it is within millimetres.
constexpr double kSettledStepM = 0.5;
/// The ground is measured for one firing in this many, called a key. That many firings cover less
/// ground than a square of the kerbs' map.
constexpr std::size_t kKeyFirings = 6;
/// Keys are solved in groups of this size, each starting from the ranges of the middle one.
constexpr std::size_t kKeysAtOnce = 3;
/// Between the ranges of neighbouring keys, on ground that has no crest between them.
constexpr double kMostRangeRatio = 1.25;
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

HWY_INLINE Floats depth_on_verge_m(Floats beyond_m, Floats x_m, Floats y_m) {
  const Floats waves = hn::Mul(arc(from_whole(hn::Mul(x_m, all(Terrain::kHollowsPerM.x)))),
                               arc(from_whole(hn::Mul(y_m, all(Terrain::kHollowsPerM.y)))));
  return hn::Mul(hn::Mul(all(Terrain::kHollowM), along(all(0.5), all(32.0), waves)),
                 clamped(hn::Sub(beyond_m, all(Terrain::kSidewalkM)), 0.0, 1.0));
}

/// The ground where each ray comes down to the height of the kerbs' tops. Unlike the ray's end, all
/// of this changes smoothly from one firing to the next, even across a kerb.
enum Measure : std::uint8_t {
  /// `GroundReach::hides_m` for a ray that never does.
  kRangeM,
  kDescent,
  /// The range that it takes to fall a metre further.
  kRangePerDepth,
  kBeyondKerbM,
  /// How much further beyond the kerb it gets in that fall.
  kBeyondPerDepth,
  /// How far under the kerbs' tops it would meet a road, or a verge.
  kRoadDepthM,
  kVergeDepthM,
  kMeasures
};
using Touch = std::array<Row, kMeasures>;

HWY_INLINE void measure_kerbs(const LocalTerrain& terrain, const RayBundle& rays, std::size_t i,
                              Touch& touch) {
  const Floats range_m = load(rays.ranges_m, i);
  const Floats per_depth = load(touch[kRangePerDepth], i);
  const Floats east = load(rays.directions[0], i);
  const Floats north = load(rays.directions[1], i);
  const Floats x_m = along(all(rays.origin_m[0] + terrain.window_x_m), east, range_m);
  const Floats y_m = along(all(rays.origin_m[1] + terrain.window_y_m), north, range_m);
  const Floats further_m = hn::Mul(all(Terrain::kKerbM), per_depth);
  const Floats top_m = beyond_kerb_m(terrain, x_m, y_m);
  const Floats gutter_m =
      beyond_kerb_m(terrain, along(x_m, east, further_m), along(y_m, north, further_m));
  const Floats growth = hn::Mul(hn::Sub(gutter_m, top_m), all(1.0 / Terrain::kKerbM));
  store(top_m, touch[kBeyondKerbM], i);
  store(growth, touch[kBeyondPerDepth], i);
  // It solves depth = kerb + crown (top + growth depth).
  const Floats road_m =
      hn::Div(along(all(Terrain::kKerbM), all(Terrain::kCrownSlope), top_m),
              hn::Max(along(all(1.0), all(-Terrain::kCrownSlope), growth), all(0.1)));
  store(hn::Min(road_m, all(Terrain::kKerbM)), touch[kRoadDepthM], i);
  const Floats hollow_m = hn::Mul(depth_on_verge_m(top_m, x_m, y_m), per_depth);
  store(depth_on_verge_m(top_m, along(x_m, east, hollow_m), along(y_m, north, hollow_m)),
        touch[kVergeDepthM], i);
}

HWY_INLINE void measure(const LocalTerrain& terrain, GroundReach reach, const Approach& approach,
                        const RayBundle& rays, Touch& touch) {
  for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(FloatTag())) {
    const Floats descent = load(approach.descents, i);
    const auto has_landed = hn::Lt(hn::Abs(load(approach.steps_m, i)), all(kLongestLastStepM));
    store(hn::IfThenElse(has_landed, load(rays.ranges_m, i), all(reach.hides_m)), touch[kRangeM],
          i);
    store(descent, touch[kDescent], i);
    store(hn::Div(all(1.0), hn::Max(descent, all(kLeastDescent))), touch[kRangePerDepth], i);
    if (!terrain.kerbs.empty()) measure_kerbs(terrain, rays, i, touch);
  }
}

/// All is road, at the height that the rays are followed to. `measure` adds any kerbs.
Touch without_kerbs() {
  Touch touch{};
  touch[kBeyondKerbM].fill(static_cast<float>(-KerbMap::kFarthestM));
  return touch;
}

/// Where rays end: on the verge, the kerb's face or the road. `of` gives each of their measures.
/// A ray that meets nothing gets a range of 0.
template <typename Measures>
HWY_INLINE Floats land(GroundReach reach, Measures of, Floats& intensity) {
  const Floats top_m = of(kBeyondKerbM);
  const auto is_road = hn::Lt(top_m, all(0.0));
  const Floats face_m = hn::Div(hn::Neg(top_m), hn::Max(of(kBeyondPerDepth), all(1e-6)));
  const Floats depth_m =
      hn::IfThenElse(is_road, hn::Min(of(kRoadDepthM), face_m), of(kVergeDepthM));
  const Floats range_m = along(of(kRangeM), of(kRangePerDepth), depth_m);
  const Floats descent = of(kDescent);
  const auto returns = hn::And(hn::Gt(descent, all(kLeastDescent)),
                               hn::Lt(range_m, all(std::min(reach.returns_m, reach.hides_m))));
  intensity = hn::IfThenElseZero(
      returns, hn::Mul(hn::IfThenElse(is_road, all(kTarmacIntensity), all(kVergeIntensity)),
                       hn::Min(hn::Mul(descent, all(1.0 / kGrazingDescent)), all(1.0))));
  return hn::IfThenElseZero(hn::Lt(range_m, all(reach.hides_m)), range_m);
}

HWY_INLINE bool has_settled(const Approach& approach) {
  Floats longest_m = all(0.0);
  for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(FloatTag()))
    longest_m = hn::Max(longest_m, hn::Abs(load(approach.steps_m, i)));
  return hn::AllTrue(FloatTag(), hn::Lt(longest_m, all(kSettledStepM)));
}

HWY_INLINE void solve(const LocalTerrain& terrain, GroundReach reach, RayBundle& rays,
                      Approach& approach) {
  rays.ranges_m.fill(0.0F);
  for (int step = 0; step < kNewtonSteps; ++step) {
    newton_step(terrain, step < kNearSteps ? reach.returns_m : reach.hides_m, rays, approach);
    if (has_settled(approach)) return;
  }
}

void cast_bundles(const LocalTerrain& terrain, GroundReach reach, std::span<RayBundle> bundles) {
  Approach approach;
  Touch touch = without_kerbs();
  for (RayBundle& rays : bundles) {
    solve(terrain, reach, rays, approach);
    measure(terrain, reach, approach, rays, touch);
    for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(FloatTag())) {
      Floats intensity;
      const auto of = [&](Measure which) HWY_ATTR { return load(touch[which], i); };
      store(land(reach, of, intensity), rays.ranges_m, i);
      store(intensity, rays.intensities, i);
    }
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

/// Measures the ground for one firing in every `kKeyFirings`, and for the last. The steps are
/// separate loops because one long chain of them would leave the CPU waiting.
HWY_NOINLINE void measure_keys(const LocalTerrain& terrain, GroundReach reach,
                               const FiringBank& bank, std::size_t first_firing,
                               std::span<Touch, kKeysAtOnce> touches) {
  std::array<RayBundle, kKeysAtOnce> bundles;
  HWY_ALIGN std::array<Approach, kKeysAtOnce> approaches;
  for (std::size_t i = 0; i < kKeysAtOnce; ++i)
    aim(bank, std::min(first_firing + i * kKeyFirings, bank.firings->per_turn - 1), bundles[i]);
  constexpr std::size_t kMiddle = kKeysAtOnce / 2;
  solve(terrain, reach, bundles[kMiddle], approaches[kMiddle]);
  for (std::size_t i = 0; i < kKeysAtOnce; ++i) {
    if (i == kMiddle) continue;
    bundles[i].ranges_m = bundles[kMiddle].ranges_m;
    newton_step(terrain, reach.hides_m, bundles[i], approaches[i]);
  }
  for (std::size_t i = 0; i < kKeysAtOnce; ++i)
    measure(terrain, reach, approaches[i], bundles[i], touches[i]);
}

/// Nothing changes for a laser that goes over a crest between the two.
HWY_INLINE void find_change(const Touch& from, const Touch& to, Touch& change) {
  for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(FloatTag())) {
    const Floats from_m = load(from[kRangeM], i);
    const Floats to_m = load(to[kRangeM], i);
    const auto is_same_ground =
        hn::Lt(hn::Max(from_m, to_m), hn::Mul(hn::Min(from_m, to_m), all(kMostRangeRatio)));
#pragma GCC unroll 7
    for (std::size_t which = 0; which < kMeasures; ++which) {
      store(hn::IfThenElseZero(is_same_ground, hn::Sub(load(to[which], i), load(from[which], i))),
            change[which], i);
    }
  }
}

HWY_INLINE void record(Floats raw, Floats intensity, std::size_t slot, hal::VelodyneBlock& block) {
  const hn::Rebind<std::uint16_t, FloatTag> words;
  const hn::Rebind<std::uint8_t, FloatTag> bytes;
  hn::StoreU(hn::DemoteTo(words, rounded(raw)), words, &block.ranges[slot]);
  hn::StoreU(hn::DemoteTo(bytes, rounded(intensity)), bytes, &block.intensities[slot]);
}

/// Lands the firings after the key `from`, which is firing `key`, up to and with the next key.
HWY_NOINLINE void land_between(GroundReach reach, const FiringBank& bank, std::size_t key,
                               const Touch& from, const Touch& to,
                               std::span<hal::VelodyneBlock> blocks) {
  HWY_ALIGN Touch change;
  find_change(from, to, change);
  const std::uint16_t* const places = bank.firings->blocks.data();
  const float* const corrections_m = &bank.fan->range_corrections_m[bank.first_laser];
  const Floats units_per_m = all(1.0 / bank.fan->range_unit_m);
  const std::size_t last = std::min(key + kKeyFirings, bank.firings->per_turn - 1);
  const int first_azimuth = blocks[places[key]].azimuth;
  const float per_azimuth = 1.0F / static_cast<float>(blocks[places[last]].azimuth - first_azimuth);
  // Every key but the first was landed with the firings before it.
  for (std::size_t firing = key == 0 ? 0 : key + 1; firing <= last; ++firing) {
    hal::VelodyneBlock& block = blocks[places[firing]];
    const Floats share = all(static_cast<float>(block.azimuth - first_azimuth) * per_azimuth);
    for (std::size_t i = 0; i < hal::kLasersPerBank; i += hn::Lanes(FloatTag())) {
      const auto of = [&](Measure which) HWY_ATTR {
        return along(load(from[which], i), load(change[which], i), share);
      };
      Floats intensity;
      const Floats range_m = land(reach, of, intensity);
      const Floats raw_m = hn::Sub(range_m, hn::LoadU(FloatTag(), &corrections_m[i]));
      record(hn::IfThenElse(hn::Gt(range_m, all(0.0)),
                            hn::Max(hn::Mul(raw_m, units_per_m), all(0.0)), all(kNothingYet)),
             intensity, i, block);
    }
  }
}

void cast_bank(const LocalTerrain& terrain, GroundReach reach, const FiringBank& bank,
               std::span<hal::VelodyneBlock> blocks) {
  // The first is the last of the keys before.
  HWY_ALIGN std::array<Touch, 1 + kKeysAtOnce> touches;
  touches.fill(without_kerbs());
  const std::size_t last = bank.firings->per_turn - 1;
  for (std::size_t first = 0; first < last + kKeyFirings; first += kKeysAtOnce * kKeyFirings) {
    touches.front() = touches.back();
    measure_keys(terrain, reach, bank, first, std::span(touches).subspan<1>());
    for (std::size_t i = first == 0 ? 1 : 0; i < kKeysAtOnce; ++i) {
      const std::size_t key = first + i * kKeyFirings - kKeyFirings;
      if (key < last) land_between(reach, bank, key, touches[i], touches[i + 1], blocks);
    }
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
