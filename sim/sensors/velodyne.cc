#include "sim/sensors/velodyne.h"

#include <numeric>

#include "common/math/bearing.h"
#include "sim/sensors/ray_kernel.h"

namespace fourway::sim {
namespace {

constexpr std::size_t kNoiseTableSize = 4096;
/// The head reports its azimuth in multiples of 0.09 degrees.
constexpr std::size_t kAzimuthStep = 9;
constexpr std::size_t kAzimuthSteps = hal::kAzimuthUnitsPerTurn / kAzimuthStep;
/// Bodies are sorted into this many sectors of azimuth, for each bank.
constexpr int kSectors = 180;
constexpr float kPavementIntensity = 25.0F;
constexpr float kConeIntensity = 200.0F;
constexpr float kPaintIntensity = 110.0F;
constexpr float kConcreteIntensity = 60.0F;

float intensity_of(BodyKind kind) {
  if (kind == BodyKind::kCone || kind == BodyKind::kGateArm) return kConeIntensity;
  return kind == BodyKind::kBarrier || kind == BodyKind::kWall ? kConcreteIntensity
                                                               : kPaintIntensity;
}

Slab slab_of(const Body& body, Vec3 sensor) {
  const Box& box = body.footprint;
  const Vec2 origin = box.centre.to_local(sensor.flat());
  const auto single = [](double value) { return static_cast<float>(value); };
  return {single(box.centre.direction.x),
          single(box.centre.direction.y),
          single(-box.half_length_m - origin.x),
          single(box.half_length_m - origin.x),
          single(-box.half_width_m - origin.y),
          single(box.half_width_m - origin.y),
          single(body.base_m - sensor.z),
          single(body.top_m - sensor.z),
          intensity_of(body.kind)};
}

/// The sectors, first to last and wrapping round, from which some beam may meet a body.
struct Sighting {
  Slab slab;
  int first;
  int last;
  bool is_near;
};

std::pair<int, int> sectors_of(const Box& box, const Pose& sensor, double margin_rad) {
  if (box.contains(sensor.position)) return {0, kSectors - 1};
  const auto corners = box.corners();
  Vec2 leftmost = sensor.to_local(corners[0]);
  Vec2 rightmost = leftmost;
  for (const Vec2 corner : corners) {
    const Vec2 ray = sensor.to_local(corner);
    if (cross(leftmost, ray) > 0.0) leftmost = ray;
    if (cross(rightmost, ray) < 0.0) rightmost = ray;
  }
  // Azimuth runs clockwise.
  const double margin_turns = margin_rad / (2.0 * kPi);
  const auto sector = [](double turns) { return static_cast<int>(turns * kSectors); };
  const int first = sector(2.0 - coarse_turns(leftmost) - margin_turns);
  const int last = sector(3.0 - coarse_turns(rightmost) + margin_turns);
  return {first, first + (last - first) % kSectors};
}

/// For each bank and sector, the slabs that its beams have to be tested against.
class SectorLists {
 public:
  explicit SectorLists(const std::vector<Sighting>& sightings) : ends_(2 * kSectors + 1, 0) {
    for_each_list(sightings, [&](std::size_t list, const Slab&) { ++ends_[list + 1]; });
    std::partial_sum(ends_.begin(), ends_.end(), ends_.begin());
    slabs_.resize(ends_.back());
    std::vector<std::size_t> next = ends_;
    for_each_list(sightings,
                  [&](std::size_t list, const Slab& slab) { slabs_[next[list]++] = slab; });
  }

  [[nodiscard]] std::span<const Slab> for_block(const hal::VelodyneBlock& block) const {
    const std::size_t list =
        list_of(block.bank, block.azimuth * kSectors / hal::kAzimuthUnitsPerTurn);
    return std::span(slabs_).subspan(ends_[list], ends_[list + 1] - ends_[list]);
  }

 private:
  static std::size_t list_of(hal::Bank bank, int sector) {
    return 2 * static_cast<std::size_t>(sector % kSectors) + (bank == hal::Bank::kLower ? 1 : 0);
  }

  template <typename Visit>
  static void for_each_list(const std::vector<Sighting>& sightings, Visit visit) {
    for (const Sighting& sighting : sightings) {
      for (int sector = sighting.first; sector <= sighting.last; ++sector) {
        visit(list_of(hal::Bank::kUpper, sector), sighting.slab);
        if (sighting.is_near) visit(list_of(hal::Bank::kLower, sector), sighting.slab);
      }
    }
  }

  std::vector<std::size_t> ends_;
  std::vector<Slab> slabs_;
};

}  // namespace

Velodyne::Velodyne(const hal::VehicleProfile::Velodyne& profile)
    : profile_(profile), geometry_(profile.calibration) {
  Rng rng;
  noise_m_.resize(kNoiseTableSize + hal::kLasersPerBank);
  for (float& error_m : noise_m_) error_m = static_cast<float>(rng.normal(profile.range_sigma_m));

  const double tilt_rad = portable::acos(std::min(profile.mount.up.z, 1.0));
  // Tilting the sensor swings a beam's bearing by less than the tilt, for beams as flat as these.
  constexpr double kBearingErrorRad = radians(0.05);
  bearing_margin_rad_ = geometry_.widest_rotation_rad() + tilt_rad + kBearingErrorRad;
  double flattest_rad = -kPi;
  for (std::size_t laser = hal::kLasersPerBank; laser < hal::kLasers; ++laser) {
    flattest_rad = std::max(flattest_rad, profile.calibration[laser].elevation_rad + tilt_rad);
  }
  lower_bank_reach_m_ =
      flattest_rad < 0.0 ? profile.mount.origin.z / portable::tan(-flattest_rad) : kInfinity;
}

hal::VelodyneSweep Velodyne::sweep(const Pose& pose, std::span<const Body> bodies, Rng& rng) const {
  const Frame3 sensor = Frame3::on_ground(pose).to_parent(profile_.mount);
  const Pose flat = sensor.flat();
  std::vector<Sighting> sightings;
  for (const Body& body : bodies) {
    const double range_m = body.footprint.distance_m(flat.position);
    if (range_m > profile_.farthest_m) continue;
    const auto [first, last] = sectors_of(body.footprint, flat, bearing_margin_rad_);
    sightings.push_back(
        {slab_of(body, sensor.origin), first, last, range_m <= lower_bank_reach_m_});
  }
  const SectorLists lists(sightings);

  hal::VelodyneSweep blocks(hal::kBlocksPerSweep);
  std::vector<Firing> firings(hal::kBlocksPerSweep);
  // The firing pattern is not locked to the spin, so each revolution starts at another point in it.
  const std::size_t phase = rng.index(hal::kBlocksPerLowerBlock);
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    hal::VelodyneBlock& block = blocks[i];
    block.bank =
        (i + phase) % hal::kBlocksPerLowerBlock == 0 ? hal::Bank::kLower : hal::Bank::kUpper;
    block.azimuth =
        static_cast<std::uint16_t>(i * kAzimuthSteps / hal::kBlocksPerSweep * kAzimuthStep);
    const Vec2 spin = geometry_.spin(block.azimuth);
    firings[i] = {static_cast<float>(spin.x), static_cast<float>(spin.y),
                  &noise_m_[rng.next() % kNoiseTableSize], lists.for_block(block)};
  }
  const RayLimits limits{static_cast<float>(sensor.origin.z),
                         static_cast<float>(profile_.nearest_m),
                         static_cast<float>(profile_.farthest_m),
                         static_cast<float>(profile_.farthest_pavement_m), kPavementIntensity};
  cast_rays(geometry_.fan(sensor), limits, firings, blocks);
  return blocks;
}

}  // namespace fourway::sim
