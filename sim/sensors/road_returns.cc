#include "sim/sensors/road_returns.h"

#include <algorithm>
#include <bit>

#include "sim/sensors/solid.h"

namespace fourway::sim {
namespace {

/// Fractions, either way.
constexpr double kGainError = 0.2;
constexpr float kSpeckle = 0.35F;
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

  /// That of the uppermost.
  [[nodiscard]] double gain_at(Vec2 place) const {
    std::size_t uppermost = 0;
    for (std::uint64_t bits =
             candidates_.at(clamped(place.x - corner_.x), clamped(place.y - corner_.y));
         bits != 0; bits &= bits - 1) {
      for (auto i = static_cast<std::size_t>(std::countr_zero(bits)); i < decals_.size();
           i += kBits) {
        if (decals_[i]->area.contains(place)) uppermost = std::max(uppermost, i + 1);
      }
    }
    return uppermost == 0 ? 1.0 : decals_[uppermost - 1]->lidar_gain();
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
    for (std::size_t slot = 0; slot < hal::kLasersPerBank; ++slot) {
      std::uint8_t& intensity = block.intensities[slot];
      if (block.ranges[slot] == 0) continue;
      float gain = gains_[slot] * (1.0F + kSpeckle / 128.0F * draws[slot]);
      if (intensity == kTarmacIntensity)
        gain *= static_cast<float>(grid.gain_at(placer.point(head, block, slot).flat()));
      intensity = static_cast<std::uint8_t>(std::min(gain * intensity + 0.5F, 255.0F));
    }
  }
}

}  // namespace fourway::sim
