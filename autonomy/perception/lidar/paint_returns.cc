#include "autonomy/perception/lidar/paint_returns.h"

#include <algorithm>
#include <span>

namespace fourway::autonomy {
namespace {

/// Of the angle from straight ahead within which the road's brightness is sampled.
constexpr double kAheadSine = 0.3;
constexpr std::size_t kLeastRoadReturns = 20;
/// Of the road's brightness. One return is too noisy to tell by, so two together must be as bright
/// as the first. Grass, cars and signs are brighter than the second.
constexpr double kPaintRatio = 1.4;
constexpr double kBrightestRatio = 2.0;
/// So many returns on each side of paint are no brighter than this, on average.
constexpr std::size_t kFlankReturns = 6;
constexpr double kFlankRatio = 1.2;
/// A ring may lie along a stop line for this far.
constexpr double kLongestRunM = 5.0;
constexpr double kPointEveryM = 0.4;
constexpr double kOnGroundM = 0.15;

struct Firing {
  const hal::VelodyneBlock* block;
  hal::SweepPlacer::Head head;
  double left_sine;
};

/// One laser's returns, from right to left.
class LaserRing {
 public:
  LaserRing(std::span<const Firing> firings, std::size_t slot) : slot_(slot) {
    std::vector<std::uint8_t> road;
    for (const Firing& firing : firings) {
      if (firing.block->ranges[slot] == 0) continue;
      firings_.push_back(&firing);
      if (std::abs(firing.left_sine) < kAheadSine) road.push_back(firing.block->intensities[slot]);
    }
    if (road.size() < kLeastRoadReturns) return;
    const auto median = road.begin() + std::ssize(road) / 2;
    std::nth_element(road.begin(), median, road.end());
    if (*median > 0) road_ = *median;
  }

  void append_paint(const hal::SweepPlacer& placer, const SweptGround& ground,
                    std::vector<Vec2>& paint) const {
    for (std::size_t first = kFlankReturns; first + kFlankReturns < firings_.size(); ++first) {
      if (!is_bright(first) || is_bright(first - 1)) continue;
      std::size_t last = first + 1;
      while (last + 1 < firings_.size() && is_bright(last)) ++last;
      if (last + kFlankReturns < firings_.size() && mean_ratio(first, last) < kBrightestRatio &&
          mean_ratio(first - kFlankReturns, first - 1) < kFlankRatio &&
          mean_ratio(last + 1, last + kFlankReturns) < kFlankRatio)
        append_run(point(placer, first), point(placer, last), ground, paint);
    }
  }

 private:
  [[nodiscard]] double mean_ratio(std::size_t first, std::size_t last) const {
    int sum = 0;
    for (std::size_t i = first; i <= last; ++i) sum += firings_[i]->block->intensities[slot_];
    return sum / (road_ * static_cast<double>(last + 1 - first));
  }
  /// With the next.
  [[nodiscard]] bool is_bright(std::size_t i) const {
    return firings_[i]->block->intensities[slot_] + firings_[i + 1]->block->intensities[slot_] >=
           2.0 * kPaintRatio * road_;
  }
  [[nodiscard]] Vec3 point(const hal::SweepPlacer& placer, std::size_t i) const {
    return placer.point(firings_[i]->head, *firings_[i]->block, slot_);
  }
  static void append_run(Vec3 from, Vec3 to, const SweptGround& ground, std::vector<Vec2>& paint) {
    const auto is_on_ground = [&](Vec3 end) {
      const double ground_m =
          ground.relief ? ground.relief->height_m(end.flat() - ground.sensor) : 0.0;
      return std::abs(end.z - ground_m) < kOnGroundM;
    };
    const double length_m = distance(from.flat(), to.flat());
    if (length_m > kLongestRunM || !is_on_ground(from) || !is_on_ground(to)) return;
    const int pieces = static_cast<int>(length_m / kPointEveryM) + 1;
    for (int piece = 0; piece < pieces; ++piece)
      paint.push_back(mix(from.flat(), to.flat(), (piece + 0.5) / pieces));
  }

  std::size_t slot_;
  std::vector<const Firing*> firings_;
  double road_ = kInfinity;
};

}  // namespace

std::vector<Vec2> find_paint_returns(const hal::VelodyneSweep& sweep,
                                     const hal::SweepPlacer& placer, Vec2 ahead,
                                     const SweptGround& ground) {
  std::vector<Firing> firings;
  for (const hal::VelodyneBlock& block : sweep) {
    if (block.bank != hal::Bank::kLower) continue;
    const hal::SweepPlacer::Head head = placer.head_at(block);
    const Vec2 facing = placer.facing(head);
    if (dot(facing, ahead) > 0.0) firings.push_back({&block, head, cross(ahead, facing)});
  }
  std::stable_sort(firings.begin(), firings.end(),
                   [](const Firing& a, const Firing& b) { return a.left_sine < b.left_sine; });
  std::vector<Vec2> paint;
  for (std::size_t slot = 0; slot < hal::kLasersPerBank; ++slot)
    LaserRing(firings, slot).append_paint(placer, ground, paint);
  return paint;
}

}  // namespace fourway::autonomy
