// Vector code that turns the light in a row of pixels into levels. Highway compiles it once for
// each instruction set, which is why it has this guard.
#if defined(FOURWAY_LEVEL_LANES_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FOURWAY_LEVEL_LANES_H
#undef FOURWAY_LEVEL_LANES_H
#else
#define FOURWAY_LEVEL_LANES_H
#endif

#include <cstring>

#include "common/math/rng.h"
#include "sim/sensors/camera/row_lanes.h"

HWY_BEFORE_NAMESPACE();
namespace fourway::sim::HWY_NAMESPACE {

inline constexpr Vec3 kHaze{0.55, 0.62, 0.7};
inline constexpr Vec3 kZenith{0.16, 0.32, 0.7};
/// The sky has its full blue from this rise up.
inline constexpr double kZenithRise = 0.5;
inline constexpr double kWhiteLevel = 255.0;
inline constexpr double kNoiseLevels = 6.0;

/// Finds what the haze adds and what it lets through.
HWY_NOINLINE HWY_FLATTEN inline void expose(Edges edges, const Row row) {
  for (int cell = 0; cell * Lens::kCellWidthPx < row.width; ++cell) {
    for_each_vector_of(cell, [&](int x) HWY_ATTR {
      const Floats gain = hn::Mul(edges.between(Shot::kGain, cell, x), all(square(kWhiteLevel)));
      const Floats haze = hn::Mul(
          hn::Min(hn::Mul(row.get(Row::kDepth, x), all(1.0 / kVisibilityM)), all(1.0)), gain);
      row.set(Row::kGreyHaze, x, haze);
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
HWY_NOINLINE inline void develop(const Row row, const float* noises, std::int32_t* words) {
  for (int x = 0; x < row.width; x += lanes()) {
    const auto level = [&](int channel) HWY_ATTR {
      const double bluer = (part(kZenith, channel) - part(kHaze, channel)) / kZenithRise;
      const Floats sky = along(hn::Mul(all(part(kHaze, channel)), row.get(Row::kGreyHaze, x)),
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
inline void pack(const std::int32_t* words, std::span<Rgb> pixels) {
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

}  // namespace fourway::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
