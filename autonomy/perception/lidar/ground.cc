#include "autonomy/perception/lidar/ground.h"

#include <bit>
#include <cstdint>
#include <utility>
#include "common/math/units.h"

namespace fourway::autonomy {
namespace {

using Ring = Ground::Ring;
constexpr std::size_t kSectors = GroundSamples::kSectors;
constexpr std::size_t kRings = GroundSamples::kRings;

/// Under the car. The mount may be off, and the car may be at the foot of a hill.
constexpr float kFirstSigmaM = 0.05F;
constexpr float kFirstGradeSigma = 0.03F;
/// How much height and grade wander over a metre; it grows with the root of the distance.
constexpr float kRoughnessM = 0.05F;
constexpr float kBendingSigma = 0.02F;
/// A grade is not carried on for ever without evidence.
constexpr float kGradeLastsM = 40.0F;
constexpr float kReturnSigmaM = 0.03F;
constexpr float kCrossGradeSigma = 0.1F;
/// A return is ground up to this far above what is expected, plus so many sigmas. Nothing stands
/// under the ground, so the gate is wider below.
constexpr float kGateM = 0.1F;
constexpr float kGateSigmas = 2.0F;
constexpr float kWidestGateM = 0.8F;
constexpr float kBelowGateM = 0.6F;
constexpr float kReflectionM = 0.3F;
/// The returns of a bin with nothing upright in it span less than this, plus this grade over its
/// depth.
constexpr float kUprightM = 0.2F;
constexpr float kSteepestGrade = 0.15F;
constexpr float kUnderUprightM = 0.05F;
/// Ground that is nearer than this to the plane of the wheels is in it.
constexpr float kLevelWithinM = 0.05F;
/// A patch is two sectors by two rings that are out of it. A pallet, or far cars that only one beam
/// meets, make a few.
constexpr int kLeastPatchesOfHill = 16;

constexpr float range_of_m(std::size_t ring) {
  const float root = (static_cast<float>(ring) + 0.5F) / GroundSamples::kRingsPerRootM;
  return root * root;
}

/// The filters of all sectors at one ring. Each step is the same sums for every sector, so that the
/// compiler can do several at once.
struct Front {
  Ring height_m{};
  Ring grade{};
  /// The covariance of those two.
  Ring height_m2{};
  Ring shared_m{};
  Ring grade_2{};

  void advance(float step_m) {
    const float kept = kGradeLastsM / (kGradeLastsM + step_m);
    for (std::size_t i = 0; i < kSectors; ++i) {
      height_m[i] += grade[i] * step_m;
      grade[i] *= kept;
      height_m2[i] +=
          step_m * (2.0F * shared_m[i] + step_m * grade_2[i] + kRoughnessM * kRoughnessM);
      shared_m[i] = kept * (shared_m[i] + step_m * grade_2[i]);
      grade_2[i] = kept * kept * grade_2[i] + step_m * kBendingSigma * kBendingSigma;
    }
  }

  void correct(const Ring& surprise_m, const Ring& variance_m2) {
    for (std::size_t i = 0; i < kSectors; ++i) {
      const float weight = 1.0F / (height_m2[i] + variance_m2[i]);
      const float height_gain = height_m2[i] * weight;
      const float grade_gain = shared_m[i] * weight;
      height_m[i] += height_gain * surprise_m[i];
      grade[i] += grade_gain * surprise_m[i];
      grade_2[i] -= grade_gain * shared_m[i];
      shared_m[i] -= height_gain * shared_m[i];
      height_m2[i] -= height_gain * height_m2[i];
    }
  }
};

/// The variance of a measurement that is not one.
constexpr float kIgnoredM2 = 1e8F;

/// Returns one bit for each sector whose return was taken, and is off the plane of the wheels.
std::uint64_t take_returns(const GroundSamples& samples, std::size_t ring, Front& front) {
  const float range_m = range_of_m(ring);
  const float flat_m = kUprightM + kSteepestGrade * (range_of_m(ring + 1) - range_m);
  Ring surprise_m{};
  Ring variance_m2{};
  variance_m2.fill(kIgnoredM2);
  std::uint64_t off_plane = 0;
  for (std::size_t i = 0; i < kSectors; ++i) {
    const GroundSamples::Bin& bin = samples.bins[ring * kSectors + i];
    if (bin.highest_m < bin.lowest_m) continue;
    const float expected_m = front.height_m[i] + front.grade[i] * (bin.range_m - range_m);
    const bool is_reflection =
        bin.lowest_m < expected_m - kReflectionM && bin.next_lowest_m > bin.lowest_m + kReflectionM;
    const float lowest_m = is_reflection ? bin.next_lowest_m : bin.lowest_m;
    const float gate_m =
        std::min(kGateM + kGateSigmas * std::sqrt(front.height_m2[i]), kWidestGateM);
    const bool is_upright = bin.highest_m - lowest_m > flat_m;
    const float above_m = lowest_m - expected_m;
    if (above_m > (is_upright ? kUnderUprightM : gate_m) || above_m < -gate_m - kBelowGateM)
      continue;
    surprise_m[i] = above_m;
    variance_m2[i] = kReturnSigmaM * kReturnSigmaM;
    if (std::abs(lowest_m) > kLevelWithinM) off_plane |= std::uint64_t{1} << i;
  }
  front.correct(surprise_m, variance_m2);
  return off_plane;
}

void lean_on_neighbours(float range_m, Front& front) {
  const float apart_m = kCrossGradeSigma * range_m * static_cast<float>(2.0 * kPi / kSectors);
  std::array<float, kSectors + 2> height_m{};
  std::array<float, kSectors + 2> weight{};
  for (std::size_t i = 0; i < kSectors; ++i) {
    height_m[i + 1] = front.height_m[i];
    weight[i + 1] = 1.0F / (front.height_m2[i] + apart_m * apart_m + kRoughnessM * kRoughnessM);
  }
  for (auto* padded : {&height_m, &weight}) {
    padded->front() = (*padded)[kSectors];
    padded->back() = (*padded)[1];
  }
  for (std::size_t i = 0; i < kSectors; ++i) {
    // The neighbours have leant on this sector before, so they cannot make it surer than they are.
    const float theirs = weight[i] + weight[i + 2];
    const float mean_m = (weight[i] * height_m[i] + weight[i + 2] * height_m[i + 2]) / theirs;
    const float their_m2 = 2.0F / theirs;
    const float gain = front.height_m2[i] / (front.height_m2[i] + their_m2);
    const float surprise_m = mean_m - front.height_m[i];
    front.grade[i] += gain * surprise_m * front.shared_m[i] / front.height_m2[i];
    front.height_m[i] += gain * surprise_m;
    const float surer = std::min(their_m2 / front.height_m2[i], 1.0F);
    front.height_m2[i] *= surer;
    front.shared_m[i] *= surer;
  }
}

/// From the middle of the first sector, and of the first ring. A whole turn is added.
inline float sectors_to(float x_m, float y_m) {
  const float rise = y_m / std::max(std::abs(x_m) + std::abs(y_m), 1e-6F);
  const float quarters = 2.0F - std::copysign(1.0F - rise, x_m);
  return quarters * (kSectors / 4.0F) + (kSectors - 0.5F);
}
inline float rings_to(float x_m, float y_m) {
  const float rings = std::sqrt(std::sqrt(x_m * x_m + y_m * y_m)) * GroundSamples::kRingsPerRootM;
  return std::min(std::max(rings - 0.5F, 0.0F), kRings - 1.001F);
}

inline float between(const std::array<Ring, kRings>& heights_m, float sectors, float rings) {
  const auto sector = static_cast<std::uint32_t>(static_cast<std::int32_t>(sectors));
  const auto ring = static_cast<std::uint32_t>(static_cast<std::int32_t>(rings));
  const auto along = [&](const Ring& ring_m) {
    const float first_m = ring_m[sector % kSectors];
    return first_m +
           (ring_m[(sector + 1) % kSectors] - first_m) * (sectors - static_cast<float>(sector));
  };
  const float inner_m = along(heights_m[ring]);
  return inner_m + (along(heights_m[ring + 1]) - inner_m) * (rings - static_cast<float>(ring));
}

}  // namespace

std::size_t GroundSamples::bin_of(Vec2 from_sensor) {
  const auto x_m = static_cast<float>(from_sensor.x);
  const auto y_m = static_cast<float>(from_sensor.y);
  const auto nearest = [](float steps) { return static_cast<std::size_t>(std::lround(steps)); };
  return nearest(rings_to(x_m, y_m)) * kSectors + nearest(sectors_to(x_m, y_m)) % kSectors;
}

Ground::Ground(const GroundSamples& samples) {
  Front front;
  front.height_m2.fill(kFirstSigmaM * kFirstSigmaM);
  front.grade_2.fill(kFirstGradeSigma * kFirstGradeSigma);
  // For the pass inwards: what each ring expected of the next, and how much it yields to it.
  std::array<Ring, kRings> expected_m{};
  std::array<Ring, kRings> yielding{};
  std::uint64_t inner_pairs = 0;
  std::uint64_t second_pairs = 0;
  int patches = 0;
  for (std::size_t ring = 0; ring < kRings; ++ring) {
    const std::uint64_t off_plane = take_returns(samples, ring, front);
    const std::uint64_t pairs = off_plane & std::rotl(off_plane, 1);
    patches += std::popcount(pairs & (inner_pairs | second_pairs));
    second_pairs = std::exchange(inner_pairs, pairs);
    lean_on_neighbours(range_of_m(ring), front);
    heights_m_[ring] = front.height_m;
    const float step_m = range_of_m(ring + 1) - range_of_m(ring);
    for (std::size_t i = 0; i < kSectors; ++i)
      yielding[ring][i] = front.height_m2[i] + step_m * front.shared_m[i];
    front.advance(step_m);
    expected_m[ring] = front.height_m;
    for (std::size_t i = 0; i < kSectors; ++i) yielding[ring][i] /= front.height_m2[i];
  }
  is_level_ = patches < kLeastPatchesOfHill;
  if (is_level_) return;
  for (std::size_t ring = kRings - 1; ring-- > 0;) {
    for (std::size_t i = 0; i < kSectors; ++i)
      heights_m_[ring][i] += yielding[ring][i] * (heights_m_[ring + 1][i] - expected_m[ring][i]);
  }
}

double Ground::height_m(Vec2 from_sensor) const {
  if (is_level_) return 0.0;
  const auto x_m = static_cast<float>(from_sensor.x);
  const auto y_m = static_cast<float>(from_sensor.y);
  return between(heights_m_, sectors_to(x_m, y_m), rings_to(x_m, y_m));
}

Ground::Row Ground::heights_m(Vec2 first, double step_m) const {
  const auto y_m = static_cast<float>(first.y);
  Row sectors{};
  Row rings{};
  for (std::int32_t i = 0; i < std::int32_t{kRowPlaces}; ++i) {
    const float x_m =
        static_cast<float>(first.x) + static_cast<float>(step_m) * static_cast<float>(i);
    sectors[static_cast<std::size_t>(i)] = sectors_to(x_m, y_m);
    rings[static_cast<std::size_t>(i)] = rings_to(x_m, y_m);
  }
  Row row_m{};
  for (std::size_t i = 0; i < kRowPlaces; ++i) row_m[i] = between(heights_m_, sectors[i], rings[i]);
  return row_m;
}

}  // namespace fourway::autonomy
