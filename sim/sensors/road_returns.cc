#include "sim/sensors/road_returns.h"

#include <algorithm>
#include <bit>

#include "sim/sensors/solid.h"

namespace fourway::sim {
namespace {

/// Fractions, either way.
constexpr double kGainError = 0.2;
constexpr float kSpeckle = 0.35F;
constexpr float kSpecklePerDraw = kSpeckle / 128.0F;
constexpr int kBrightest = 255;
/// The lower bank meets a level road within this distance.
constexpr int kReachM = 16;

/// Which decals may lie in each square metre round the sensor.
class DecalGrid {
 public:
  DecalGrid(const RoadSurface& surface, Vec2 sensor) : corner_(sensor - Vec2{kReachM, kReachM}) {
    for (const Decal* decal : surface.near(sensor, kReachM)) {
      const Vec2 reach{decal->area.reach_along_m({1.0, 0.0}),
                       decal->area.reach_along_m({0.0, 1.0})};
      const Vec2 low = decal->area.centre.position - reach - corner_;
      const Vec2 high = decal->area.centre.position + reach - corner_;
      if (std::min(high.x, high.y) < 0.0 || std::max(low.x, low.y) >= kSide) continue;
      for (int y = clamped(low.y); y <= clamped(high.y); ++y) {
        for (int x = clamped(low.x); x <= clamped(high.x); ++x)
          candidates_.at(x, y) |= std::uint64_t{1} << (decals_.size() % kBits);
      }
      decals_.push_back(decal);
    }
  }

  [[nodiscard]] Vec2 corner() const { return corner_; }
  /// That of the uppermost decal at a place that is measured from the corner.
  [[nodiscard]] float gain_at(float east_m, float north_m) const {
    std::uint64_t bits = candidates_.at(clamped(east_m), clamped(north_m));
    std::size_t uppermost = 0;
    for (; bits != 0; bits &= bits - 1) {
      for (auto i = static_cast<std::size_t>(std::countr_zero(bits)); i < decals_.size();
           i += kBits) {
        if (decals_[i]->area.contains(corner_ + Vec2{east_m, north_m}))
          uppermost = std::max(uppermost, i + 1);
      }
    }
    return uppermost == 0 ? 1.0F : static_cast<float>(decals_[uppermost - 1]->lidar_gain());
  }

 private:
  static constexpr int kSide = 2 * kReachM;
  /// Each bit of a square stands for every 64th decal.
  static constexpr std::size_t kBits = 64;

  static int clamped(double along_m) { return std::clamp(static_cast<int>(along_m), 0, kSide - 1); }

  Vec2 corner_;
  std::vector<const Decal*> decals_;
  Image<std::uint64_t> candidates_{kSide, kSide};
};

}  // namespace

RoadReturns::RoadReturns(Rng rng) : rng_(rng) {
  for (float& gain : gains_)
    gain = static_cast<float>(rng_.uniform(1.0 - kGainError, 1.0 + kGainError));
}

void RoadReturns::shade(const RoadSurface& surface, const hal::SweepPlacer& placer, Vec2 sensor,
                        hal::VelodyneSweep& sweep) {
  const DecalGrid grid(surface, sensor);
  for (hal::VelodyneBlock& block : sweep) {
    if (block.bank != hal::Bank::kLower) continue;
    const hal::SweepPlacer::Head head = placer.head_at(block);
    std::array<std::uint64_t, hal::kLasersPerBank / sizeof(std::uint64_t)> words{};
    for (std::uint64_t& word : words) word = rng_.next();
    const auto draws = std::bit_cast<std::array<std::int8_t, hal::kLasersPerBank>>(words);
    const auto easts_m = placer.along(0, head, block, grid.corner());
    const auto norths_m = placer.along(1, head, block, grid.corner());
    std::array<float, hal::kLasersPerBank> gains = gains_;
    for (std::size_t slot = 0; slot < hal::kLasersPerBank; ++slot) {
      if (block.intensities[slot] == kTarmacIntensity)
        gains[slot] *= grid.gain_at(easts_m[slot], norths_m[slot]);
    }
    for (std::size_t slot = 0; slot < hal::kLasersPerBank; ++slot) {
      std::uint8_t& intensity = block.intensities[slot];
      const float gain = gains[slot] * (1.0F + kSpecklePerDraw * static_cast<float>(draws[slot]));
      intensity = static_cast<std::uint8_t>(
          std::min(static_cast<int>(gain * static_cast<float>(intensity)), kBrightest));
    }
  }
}

}  // namespace fourway::sim
