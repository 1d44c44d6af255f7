#include "sim/sensors/velodyne.h"

#include <algorithm>
#include "common/math/bearing.h"
#include "common/math/id_vector.h"

namespace fourway::sim {
namespace {

/// The head reports its azimuth in multiples of 0.09 degrees.
constexpr std::size_t kAzimuthStep = 9;
constexpr std::size_t kAzimuthSteps = hal::kAzimuthUnitsPerTurn / kAzimuthStep;
/// For those steps, for the uneven pattern of the banks, and for `coarse_turns`.
constexpr double kBearingSlackRad = radians(0.2);

constexpr std::uint8_t kPavementIntensity = 25;

float single(double value) { return static_cast<float>(value); }

std::uint16_t azimuth_of(std::size_t block) {
  return static_cast<std::uint16_t>(block * kAzimuthSteps / hal::kBlocksPerSweep * kAzimuthStep);
}

hal::Bank bank_of(std::size_t block, std::size_t phase) {
  return (block + phase) % hal::kBlocksPerLowerBlock == 0 ? hal::Bank::kLower : hal::Bank::kUpper;
}

std::uint16_t to_raw(double metres) {
  return static_cast<std::uint16_t>(
      std::clamp(metres / hal::kVelodyneRangeUnitM + 0.5, 0.0, double{kNothingYet}));
}

Firings firings_of(const hal::VelodyneGeometry& geometry, hal::Bank bank, std::size_t phase) {
  Firings firings;
  for (std::size_t i = 0; i < 2 * hal::kBlocksPerSweep + hal::kBlocksPerLowerBlock * kFiringsAtOnce;
       ++i) {
    const std::size_t block = i % hal::kBlocksPerSweep;
    if (bank_of(block, phase) != bank) continue;
    const Vec2 spin = geometry.spin(azimuth_of(block));
    firings.cosines.push_back(single(spin.x));
    firings.sines.push_back(single(spin.y));
    firings.blocks.push_back(static_cast<std::uint16_t>(block));
    if (i == block) ++firings.per_turn;
  }
  return firings;
}

/// How a body looks from the origin.
struct Outline {
  /// Clockwise from ahead, as azimuths run.
  double first_turns = 0.0;
  double width_turns = 1.0;
  /// Of the elevations of its bottom and its top.
  double lowest_sine = 0.0;
  double highest_sine = 0.0;
};

Outline outline_of(const Box& box, double base_m, double top_m) {
  constexpr double kTraceM = 1e-9;
  const std::array<Vec2, 4> corners = box.corners();
  Vec2 leftmost = corners[0];
  Vec2 rightmost = corners[0];
  double far_m2 = 0.0;
  for (const Vec2 corner : corners) {
    if (cross(leftmost, corner) > 0.0) leftmost = corner;
    if (cross(rightmost, corner) < 0.0) rightmost = corner;
    far_m2 = std::max(far_m2, norm_squared(corner));
  }
  const double near_m2 = box.distance_squared_m2({});
  const auto sine = [](double height_m, double away_m2) {
    return height_m / std::sqrt(square(height_m) + away_m2 + kTraceM);
  };
  Outline outline{0.0, 1.0, sine(base_m, base_m < 0.0 ? near_m2 : far_m2),
                  sine(top_m, top_m > 0.0 ? near_m2 : far_m2)};
  if (near_m2 == 0.0) return outline;
  outline.first_turns = -coarse_turns(leftmost);
  outline.width_turns = coarse_turns(unrotate(leftmost, rightmost));
  return outline;
}

}  // namespace

Velodyne::Velodyne(const hal::VehicleProfile::Velodyne& profile)
    : profile_(profile),
      geometry_(profile.calibration, profile.range_scale),
      tilt_rad_(portable::acos(std::min(profile.mount.up.z, 1.0))) {
  fan_ = geometry_.fan(profile.mount);
  cast_level_ground();
  for (std::size_t phase = 0; phase < firings_.size(); ++phase)
    firings_[phase] = {firings_of(geometry_, hal::Bank::kUpper, phase),
                       firings_of(geometry_, hal::Bank::kLower, phase)};
  for (std::size_t number = 0; number < hal::kLasers; ++number) {
    const hal::LaserCalibration& laser = profile.calibration[number];
    // Tilting the sensor swings a steep beam's bearing more than a flat one's.
    const double steepest_rad =
        std::min(std::abs(laser.elevation_rad) + 2.0 * tilt_rad_, kPi / 2.0);
    const double margin_rad =
        std::min(tilt_rad_ * portable::tan(steepest_rad) + kBearingSlackRad, kPi);
    lasers_.push_back({number, portable::sin(laser.elevation_rad),
                       (laser.rotation_rad + profile.mount.flat().heading_rad()) / (2.0 * kPi),
                       margin_rad / (2.0 * kPi)});
  }
  std::stable_sort(lasers_.begin(), lasers_.end(), [](const Laser& a, const Laser& b) {
    return a.elevation_sine < b.elevation_sine;
  });
  Rng rng;
  for (std::size_t i = 0; i < noise_.longer.size(); ++i) {
    const double error_m = rng.normal(profile.range_sigma_m);
    noise_.longer[i] = to_raw(error_m);
    noise_.shorter[i] = to_raw(-error_m);
  }
}

void Velodyne::cast_level_ground() {
  const hal::SpinningVectors& beams = fan_.directions;
  for (const hal::Bank bank : {hal::Bank::kUpper, hal::Bank::kLower}) {
    for (std::size_t i = 0; i < hal::kBlocksPerSweep; ++i) {
      hal::VelodyneBlock block{bank, azimuth_of(i), {}, {}};
      const Vec2 spin = geometry_.spin(block.azimuth);
      for (std::size_t slot = 0; slot < hal::kLasersPerBank; ++slot) {
        const std::size_t laser = slot + block.first_laser();
        const double rise =
            beams.cosine[2][laser] * spin.x + beams.sine[2][laser] * spin.y + beams.fixed[2][laser];
        const double range_m = rise < 0.0 ? profile_.mount.origin.z / -rise : kInfinity;
        const bool returns = range_m >= profile_.nearest_m &&
                             range_m < std::min(profile_.farthest_pavement_m, profile_.farthest_m);
        block.ranges[slot] =
            returns ? to_raw((range_m - fan_.range_corrections_m[laser]) / profile_.range_scale)
                    : kNothingYet;
        block.intensities[slot] = returns ? kPavementIntensity : 0;
      }
      ground_[index_of(bank)].push_back(block);
    }
  }
}

void Velodyne::cast(const Target& target, const Banks& banks, std::vector<Stroke>& strokes,
                    hal::VelodyneSweep& blocks) const {
  // What the tilt does to a beam is worked out for the body's middle; this share covers the rest.
  constexpr double kTiltSlack = 0.35;
  const Box& box = target.footprint;
  const Frame3& mount = profile_.mount;
  const Outline outline = outline_of(box, target.base_m, target.top_m);
  const double raised = -dot(mount.up.flat(), unit(box.centre.position));
  const double slack =
      tilt_rad_ * (std::min(2.0 * kPi * outline.width_turns, 2.0) + kTiltSlack + 2.0 * tilt_rad_) +
      1e-4;
  strokes.clear();
  const hal::SpinningVectors& beams = fan_.directions;
  auto laser = std::partition_point(lasers_.begin(), lasers_.end(), [&](const Laser& one) {
    return one.elevation_sine + raised + slack < outline.lowest_sine;
  });
  for (; laser != lasers_.end() && laser->elevation_sine + raised - slack <= outline.highest_sine;
       ++laser) {
    const std::size_t n = laser->number;
    const auto slab_axis = [&](const Target::Slab& slab) {
      const auto along = [&](const hal::SpinningVectors::Rows& rows) {
        return single(dot(slab.axis, {rows[0][n], rows[1][n], rows[2][n]}));
      };
      return SlabAxis{single(slab.low_m), single(slab.high_m), along(beams.cosine),
                      along(beams.sine),  along(beams.fixed),  single(slab.drift_m)};
    };
    const Firings& firings = banks[n / hal::kLasersPerBank];
    const auto per_turn = static_cast<double>(firings.per_turn);
    // Whole turns are added so that it is never negative.
    const double first_turns =
        3.0 + outline.first_turns + laser->rotation_turns - laser->margin_turns;
    strokes.push_back(
        {{slab_axis(target.slabs[0]), slab_axis(target.slabs[1]), slab_axis(target.slabs[2])},
         fan_.range_corrections_m[n],
         &firings,
         static_cast<std::uint32_t>(first_turns * per_turn) %
             static_cast<std::uint32_t>(firings.per_turn),
         static_cast<std::uint32_t>(std::min(
             (outline.width_turns + 2.0 * laser->margin_turns) * per_turn + 2.0, per_turn)),
         static_cast<std::uint8_t>(n % hal::kLasersPerBank),
         target.intensity});
  }
  cast_strokes(
      strokes,
      {single(profile_.nearest_m), single(profile_.farthest_m), single(1.0 / fan_.range_unit_m)},
      blocks);
}

hal::VelodyneSweep Velodyne::level_ground(std::size_t phase) const {
  hal::VelodyneSweep blocks = ground_[index_of(hal::Bank::kUpper)];
  const Firings& lower = firings_[phase][index_of(hal::Bank::kLower)];
  for (const std::size_t i : std::span(lower.blocks).first(lower.per_turn))
    blocks[i] = ground_[index_of(hal::Bank::kLower)][i];
  return blocks;
}

hal::VelodyneSweep Velodyne::sweep(const Pose& pose, std::span<const Body> bodies, Rng& rng) const {
  // The firing pattern is not locked to the spin, so each revolution starts at another point in it.
  const std::size_t phase = rng.index(hal::kBlocksPerLowerBlock);
  hal::VelodyneSweep blocks = level_ground(phase);
  const Pose sensor{pose.to_world(profile_.mount.origin.flat()), pose.direction};
  std::vector<Stroke> strokes;
  for (const Body& body : bodies) {
    Box box = body.footprint;
    if (box.distance_squared_m2(sensor.position) > square(profile_.farthest_m)) continue;
    box.centre = sensor.to_local(box.centre);
    const Vec2 from = box.centre.to_local(Vec2{});
    const Frame3 axes = Frame3::on_ground(box.centre);
    const double base_m = body.base_m - profile_.mount.origin.z;
    const double top_m = body.top_m - profile_.mount.origin.z;
    cast({box,
          base_m,
          top_m,
          {{{axes.forward, -box.half_length_m - from.x, box.half_length_m - from.x},
            {axes.left, -box.half_width_m - from.y, box.half_width_m - from.y},
            {axes.up, base_m, top_m}}},
          intensity_of(body.kind)},
         firings_[phase], strokes, blocks);
  }
  finish_ranges(noise_, rng, blocks);
  return blocks;
}

}  // namespace fourway::sim
